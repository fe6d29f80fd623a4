// Kernels with closed forms for their values and integrals, and the error of a profile against them.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>

#include "sincconv/internal/kernel_profile.hpp"

namespace kernel_cases {

using Function = std::function<double(double)>;

inline sincconv::internal::KernelProfile profile_of(const sincconv::Kernel& kernel, double length, int variant = 0) {
  return {sincconv::internal::KernelAccess::terms(kernel), length, variant};
}

inline double value_at(const sincconv::internal::KernelProfile& profile, double lag) {
  double value = 0;
  profile.values({&lag, 1}, {&value, 1});
  return value;
}

/// The largest error of `computed` on lags over twelve decades, relative to the largest `exact` value up to each.
inline double running_error(const Function& computed, const Function& exact, double length, double from = 1e-12) {
  double largest = 0;
  double worst = 0;
  for (double lag = from * length; lag <= length; lag = std::min(1.17 * lag, lag + length / 97)) {
    largest = std::max(largest, std::abs(exact(lag)));
    const double error = std::abs(computed(lag) - exact(lag));
    if (!(error <= worst * largest)) worst = error / largest;
  }
  return worst;
}

inline double integral_error(const sincconv::internal::KernelProfile& profile, const Function& exact, double length,
                             double from = 1e-12) {
  return running_error([&](double lag) { return profile.integral(lag); }, exact, length, from);
}

}  // namespace kernel_cases
