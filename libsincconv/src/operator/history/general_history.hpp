// The history under a kernel that has no closed form.
#pragma once

#include <cstddef>
#include <memory>
#include <span>

#include "operator/history/history.hpp"
#include "sincconv/internal/kernel_profile.hpp"

namespace sincconv::internal {

/// The real part of a sum of undelayed terms, none of them an impulse, prepared for marching over lags up to `length`.
/// Immutable and safe to share between threads.
class SINCCONV_API GeneralKernel {
 public:
  /// `whole` is the profile of the terms for that length and variant. `tolerance` is the relative error that
  /// compressing the past may add. Throws KernelError.
  GeneralKernel(std::span<const KernelTerm> terms, const KernelProfile& whole, double length, int variant,
                double tolerance);

  /// An empty past for so many integrands. It may outlive this object.
  [[nodiscard]] std::unique_ptr<History> history(std::size_t columns) const;

 private:
  struct Data;
  std::shared_ptr<const Data> data_;
};

}  // namespace sincconv::internal
