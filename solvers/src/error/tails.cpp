#include "error/tails.hpp"

namespace sincconv::internal {

Tails::Tails(const Layout& layout)
    : layout_(layout),
      noise_(layout.columns()),
      discounts_(layout.columns()),
      usual_noise_(layout.columns()),
      last_tails_(layout.columns()) {}

void Tails::discount_noise(std::span<const double> noise, const SolvedPanel& solved, const Scales& scales,
                           int setbacks) {
  // The relative noise that is believed rises from a few thousand roundings to the whole value and beyond.
  constexpr double plausible_at_once = 1e-12;
  constexpr double more_for_each_setback = 1e4;
  constexpr double usual_spread = 8;  // between the draws of neighbouring panels
  const double plausible =
      plausible_at_once * std::pow(more_for_each_setback, std::clamp(setbacks, 1, convincing_setbacks) - 1);
  std::ranges::copy(noise, noise_.begin());
  const double least = negligible(solved);
  for (std::size_t c = 0; c < noise_.size(); ++c) {
    const double size = std::max(solved.magnitude(c), scales.peak(c));
    const bool only_noise = size < least && size < noise_margin * noise_[c];
    discounts_[c] =
        only_noise ? noise_[c] : std::min(noise_[c], std::max(usual_spread * usual_noise_[c], plausible * size));
  }
  knows_noise_ = true;
}

double Tails::negligible(const SolvedPanel& solved) const {
  constexpr double roundings = 1e3;  // what a panel's linear system leaves of its largest column in the others
  double largest = 0;
  for (std::size_t s = 0; s < layout_.states; ++s) largest = std::max(largest, solved.magnitude(s));
  return roundings * epsilon * largest;
}

bool Tails::has_negligible_column(const SolvedPanel& solved, const Scales& scales) const {
  const double least = negligible(solved);
  for (std::size_t c = 0; c < noise_.size(); ++c) {
    if (!is_residual(c) && solved.magnitude(c) > 0 && std::max(solved.magnitude(c), scales.peak(c)) < least)
      return true;
  }
  return false;
}

void Tails::forget_noise() {
  if (!knows_noise_) return;
  std::ranges::fill(noise_, 0.0);
  std::ranges::fill(discounts_, 0.0);
  knows_noise_ = false;
}

bool Tails::noise_exceeds(double share, const SolvedPanel& solved) const {
  for (std::size_t c = 0; c < noise_.size(); ++c) {
    if (!is_residual(c) && noise_[c] > share * solved.magnitude(c)) return true;
  }
  return false;
}

void Tails::accept(const SolvedPanel& coarse) {
  for (std::size_t c = 0; c < noise_.size(); ++c) {
    last_tails_[c] = coarse.tail(c);
    usual_noise_[c] = std::max(usual_noise_[c] / 2, discounts_[c]);
  }
}

}  // namespace sincconv::internal
