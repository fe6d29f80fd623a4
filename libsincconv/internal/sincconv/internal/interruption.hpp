// Lets a solver cancel the preparation of a kernel, which can take seconds and lies many calls below it.
#pragma once

#include <functional>

#include "sincconv/export.hpp"

namespace sincconv::internal {

/// While it lives, long work on this thread calls `check` every millisecond or so. That interrupts it by throwing.
class SINCCONV_API Interruption {
 public:
  explicit Interruption(std::function<void()> check);
  Interruption(const Interruption&) = delete;
  Interruption& operator=(const Interruption&) = delete;
  ~Interruption();

  /// For each step of such work that samples a function some dozens of times.
  static void allow();

 private:
  std::function<void()> check_;
  Interruption* outer_;
  unsigned steps_ = 0;
};

}  // namespace sincconv::internal
