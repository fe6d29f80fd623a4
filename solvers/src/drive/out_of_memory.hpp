#pragma once

#include <memory>
#include <new>
#include <string>

#include "sincconv/internal/system.hpp"
#include "sincconv/options.hpp"

namespace sincconv::internal {

/// Says what is large in a solve that ran out of memory. It is made after the solve has given its memory back.
class OutOfMemory final : public std::bad_alloc {
 public:
  OutOfMemory(const System& system, const Options& options);
  [[nodiscard]] const char* what() const noexcept override { return message_->c_str(); }

 private:
  std::shared_ptr<const std::string> message_;  ///< shared, since copying an exception must not throw
};

}  // namespace sincconv::internal
