// The inverse of a Laplace transform at any lag up to a length.
#pragma once

#include <memory>

#include "kernel/laplace/bromwich_line.hpp"

namespace sincconv::internal {

/// A handle that adds Bromwich lines as lags ask for them, so it is for one thread. A constant in the transform, the
/// image of an impulse, does not show at positive lags.
class Inversion {
 public:
  /// `transform` is that of a real kernel. The variants use different lines and nodes. Throws KernelError.
  Inversion(const Transform& transform, double length, int variant);

  /// Gives NaN at lags so short that the transform cannot be evaluated far enough out.
  [[nodiscard]] Sampler sampler() const;

  /// The inversion of F(s)/s.
  [[nodiscard]] Inversion integral() const;

 private:
  struct Lines;
  explicit Inversion(std::shared_ptr<Lines> lines) : lines_(std::move(lines)) {}

  std::shared_ptr<Lines> lines_;
};

}  // namespace sincconv::internal
