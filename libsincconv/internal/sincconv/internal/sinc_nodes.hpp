// Sinc nodes and their basis on the unit interval, free of Eigen. Grid scales them to any interval.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "sincconv/export.hpp"
#include "sincconv/types.hpp"

namespace sincconv::internal {

class KernelProfile;

/// The nodes xⱼ = ψ(jh), j = −below … above, in (0, 1). Matrices are column-major, without padding.
class SINCCONV_API SincNodes {
 public:
  SincNodes(Map map, double step, int below, int above);

  /// DE nodes that interpolate, to about `tolerance`, functions that depart from their end values like x^left_exponent
  /// and (1 − x)^right_exponent. No node comes nearer to an end than 1e-290.
  static SincNodes for_tolerance(double tolerance, double left_exponent, double right_exponent);

  [[nodiscard]] std::size_t size() const { return left_.size(); }
  [[nodiscard]] Map map() const { return map_; }
  [[nodiscard]] double step() const { return step_; }
  [[nodiscard]] int below() const { return below_; }
  [[nodiscard]] int above() const { return above_; }

  [[nodiscard]] std::span<const double> left() const { return left_; }        ///< xⱼ
  [[nodiscard]] std::span<const double> right() const { return right_; }      ///< 1 − xⱼ, without cancellation
  [[nodiscard]] std::span<const double> weights() const { return weights_; }  ///< h ψ′(jh)

  /// out(p, j) = ωⱼ at the point p, which is given by its distances to both ends; either may be 0.
  void basis(std::span<const double> left, std::span<const double> right, std::span<double> out) const;

  /// Product weights of t^(order−1)/Γ(order), order > 0, on the unit interval.
  void power_weights(double order, std::span<double> out) const;

  /// Product weights of any kernel on an interval of the given length.
  void product_weights(const KernelProfile& kernel, double length, std::span<double> out) const;

 private:
  Map map_;
  double step_;
  int below_;
  int above_;
  std::vector<double> left_;
  std::vector<double> right_;
  std::vector<double> weights_;
};

}  // namespace sincconv::internal
