// Sinc nodes and their basis on the unit interval, free of Eigen. Grid scales them to any interval.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "sincconv/export.hpp"
#include "sincconv/types.hpp"

namespace sincconv::internal {

class KernelProfile;
enum class InstructionSet;

/// What the functions on a set of nodes are known to be like. It sizes the quadrature of the product weights.
struct Resolution {
  double tolerance = 1e-17;   ///< the error of interpolation
  double left_exponent = 0;   ///< 0 if unknown
  double right_exponent = 0;  ///< 0 if unknown
};

/// φ = ψ⁻¹ at a point given by its distances to both ends.
SINCCONV_API double inverse_map(Map map, double left, double right);

/// The nodes xⱼ = ψ(jh), j = −below … above, in (0, 1). Matrices are column-major, without padding.
class SINCCONV_API SincNodes {
 public:
  /// No node comes nearer to an end than this, which leaves room for quadrature points below it.
  static constexpr double min_distance = 1e-290;

  /// `below` and `above` are cut down to the nodes that keep min_distance.
  SincNodes(Map map, double step, int below, int above);

  /// DE nodes that interpolate, to about `tolerance`, functions that depart from their end values like x^left_exponent
  /// and (1 − x)^right_exponent.
  static SincNodes for_tolerance(double tolerance, double left_exponent, double right_exponent);

  /// The same nodes, computing with one instruction set or, given none, with the plain scalar formulas.
  [[nodiscard]] SincNodes computing_with(std::optional<InstructionSet> set) const;

  [[nodiscard]] std::size_t size() const { return left_.size(); }
  [[nodiscard]] Map map() const { return map_; }
  [[nodiscard]] double step() const { return step_; }
  [[nodiscard]] int below() const { return below_; }
  [[nodiscard]] int above() const { return above_; }
  [[nodiscard]] const Resolution& resolution() const { return resolution_; }

  [[nodiscard]] std::span<const double> left() const { return left_; }        ///< xⱼ
  [[nodiscard]] std::span<const double> right() const { return right_; }      ///< 1 − xⱼ, without cancellation
  [[nodiscard]] std::span<const double> weights() const { return weights_; }  ///< h ψ′(jh)

  /// out(p, j) = ωⱼ at the point p, which is given by its distances to both ends; either may be 0.
  void basis(std::span<const double> left, std::span<const double> right, std::span<double> out) const;

  /// out(i, j) = Σₚ weights[p]·ωⱼ(point p) over p = i, i + rows, i + 2·rows, …
  void basis_sums(std::size_t rows, std::span<const double> left, std::span<const double> right,
                  std::span<const double> weights, std::span<double> out) const;

  /// Product weights of t^(order−1)/Γ(order), order > 0, on the unit interval.
  void power_weights(double order, std::span<double> out) const;

  /// Product weights of any kernel on an interval of the given length.
  void product_weights(const KernelProfile& kernel, double length, std::span<double> out) const;

  /// The same two with a row for each of the given points of [0, 1] in place of the nodes.
  void power_weights_at(double order, std::span<const double> left, std::span<const double> right,
                        std::span<double> out) const;
  void product_weights_at(const KernelProfile& kernel, double length, std::span<const double> left,
                          std::span<const double> right, std::span<double> out) const;

 private:
  Map map_;
  double step_;
  int below_;
  int above_;
  Resolution resolution_;
  std::optional<InstructionSet> instruction_set_;
  std::vector<double> left_;
  std::vector<double> right_;
  std::vector<double> weights_;
};

}  // namespace sincconv::internal
