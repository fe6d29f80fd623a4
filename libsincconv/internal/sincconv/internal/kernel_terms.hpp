// What a Kernel is made of: a sum of scaled and delayed shapes.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <variant>
#include <vector>

#include "sincconv/kernel.hpp"

namespace sincconv::internal {

/// exp(−rate·t) t^(order−1)/Γ(order).
struct PowerShape {
  double order = 1;
  Complex rate = 0;
  bool operator==(const PowerShape&) const = default;
};

/// δ(t).
struct ImpulseShape {
  bool operator==(const ImpulseShape&) const = default;
};

/// A function of the lag, evaluated at many lags at a time.
struct LagFunction {
  std::function<void(std::span<const double> lags, std::span<Complex> values)> evaluate;
  std::vector<double> breakpoints;  ///< sorted lags of jumps and kinks
  std::vector<double> waypoints;    ///< sorted lags of narrow but smooth features, which sampling must not miss
  bool real = true;

  /// If it is set, it also bounds the errors of those values that have lost most of their digits.
  std::function<void(std::span<const double> lags, std::span<Complex> values, std::span<double> errors)> with_errors{};
};

/// A Laplace transform without delay factors, evaluated at many points at a time.
struct Transform {
  std::function<void(std::span<const Complex> s, std::span<Complex> values)> evaluate;
  bool real = true;  ///< whether its inverse is
};

using Shape = std::variant<PowerShape, ImpulseShape, std::shared_ptr<const LagFunction>,
                           std::shared_ptr<const Transform>, std::shared_ptr<const Table>>;

/// factor · shape(t − delay).
struct KernelTerm {
  Shape shape;
  Complex factor = 1;
  double delay = 0;
  bool operator==(const KernelTerm&) const = default;
};

struct SINCCONV_API KernelAccess {
  static std::span<const KernelTerm> terms(const Kernel& kernel);
  static Kernel make(std::vector<KernelTerm> terms);
};

}  // namespace sincconv::internal
