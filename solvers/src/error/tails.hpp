// How much of a column's finest detail is an error, and how much is rounding noise that no shorter panel would remove.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include "collocation/solved_panel.hpp"
#include "error/report.hpp"
#include "error/scales.hpp"

namespace sincconv::internal {

class Tails {
 public:
  explicit Tails(const Layout& layout);

  /// After so many setbacks in a row, any noise is believed.
  static constexpr int convincing_setbacks = 5;

  /// Discounts measured noise, one number for each column, until forget_noise(). Noise far above any before may come
  /// from the panel being too long, so it is believed only as `setbacks` show that shortening does not help.
  void discount_noise(std::span<const double> noise, const SolvedPanel& solved, const Scales& scales, int setbacks);
  void forget_noise();
  [[nodiscard]] bool knows_noise() const { return knows_noise_; }

  /// Whether some column is so small beside the others that it may be zero but for their rounding.
  [[nodiscard]] bool has_negligible_column(const SolvedPanel& solved, const Scales& scales) const;

  /// Whether the noise of some column is above this share of it.
  [[nodiscard]] bool noise_exceeds(double share, const SolvedPanel& solved) const;

  [[nodiscard]] ColumnReport report(std::size_t column, const SolvedPanel& solved, const Scales& scales,
                                    bool at_breakpoint) const {
    const double size = solved.magnitude(column);
    const double level = usual_roundings * epsilon * size + noise_margin * discounts_[column];
    double miss = std::abs(solved.functionals(Rule::left_value, column) - solved.start_value(column));
    if (!at_breakpoint) miss = inner_share * miss - last_tails_[column];
    // Extrapolating to the left end about doubles the noise.
    miss = std::isfinite(miss) ? std::max(0.0, miss - 2 * level) : 0;
    return {size, std::max(size, scales.peak(column)), std::max(0.0, solved.tail(column) - level), miss,
            noise_[column]};
  }

  /// `coarse` is the accepted panel on the track with fewer nodes.
  void accept(const SolvedPanel& coarse);

 private:
  /// What the tail of a resolved column holds of rounding, even if no noise is measured.
  static constexpr double usual_roundings = 12;

  /// A tail adds up the noise of all the nodes, with weights above 1.
  static constexpr double noise_margin = 10;

  /// Away from a breakpoint, the last panel's own error is part of the miss. It only has to reveal a kink before the
  /// first node.
  static constexpr double inner_share = 0.1;

  [[nodiscard]] bool is_residual(std::size_t column) const {
    return column >= layout_.residual(0) && column < layout_.integrand(0);
  }

  /// The size below which a column is negligible.
  [[nodiscard]] double negligible(const SolvedPanel& solved) const;

  const Layout& layout_;
  bool knows_noise_ = false;
  std::vector<double> noise_;  ///< these have the columns of Layout
  std::vector<double> discounts_;
  std::vector<double> usual_noise_;  ///< what accepted panels have had discounted lately
  std::vector<double> last_tails_;
};

}  // namespace sincconv::internal
