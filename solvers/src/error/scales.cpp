#include "error/scales.hpp"

#include <algorithm>
#include <cmath>

#include "error/global_error.hpp"
#include "sincconv/internal/simd.hpp"

namespace sincconv::internal {
namespace {

/// A column may be large on only a small part of a panel, so this share of size × length is taken for its area.
constexpr double filled_share = 0.01;

}  // namespace

Scales::Scales(const Layout& layout, const Options& options, const ScalePolicy& policy)
    : layout_(layout),
      options_(options),
      policy_(policy),
      peaks_(layout.columns()),
      areas_(layout.columns()),
      foreseen_(layout.columns()),
      foreseen_areas_(layout.columns()),
      ever_foreseen_(layout.states),
      floors_(layout.states),
      unbounded_(layout.outputs) {}

double Scales::of_output(std::size_t output, const SolvedPanel& solved, double reliance) const {
  const auto own = [&](std::size_t j) {
    const std::size_t c = layout_.output(j);
    const double elsewhere = unbounded_[j] ? share_of_mean * mean(c) : std::max(peaks_[c], foreseen_[c]);
    return std::max(solved.magnitude(c), reliance * elsewhere);
  };
  const double size = layout_.system.complex ? std::max(own(output), own(output ^ 1U)) : own(output);
  constexpr double reachable = 1e-14;  // panels aim no lower, however small the relative tolerance is
  return std::max(size + reliance * options_.absolute_tolerance / std::max(options_.tolerance, reachable), least_scale);
}

double Scales::of_output_locally(std::size_t output, const SolvedPanel& solved, bool at_breakpoint) const {
  const double usual = of_output(output, solved, policy_.reliance);
  const std::size_t c = layout_.output(output);
  constexpr double nothing = 1e-3;  // what rises from less than this share of its size has no digits to lose
  const double size = solved.magnitude(c);
  const bool dipping = size < peaks_[c] && std::abs(solved.start_value(c)) > nothing * size;
  if (policy_.dip_factor == 0 || at_breakpoint || !dipping) return usual;
  return std::min(usual, policy_.dip_factor * std::max({size, policy_.dip_floor * peaks_[c], least_scale}));
}

double Scales::of_state(std::size_t state, const SolvedPanel& solved) const {
  return std::max({solved.magnitude(state), floors_[state], least_scale});
}

double Scales::of_memory(std::size_t term, const SolvedPanel& solved) const {
  const std::size_t v = layout_.memory(term);
  return std::max(of_state(v, solved), any_unbounded_ ? 0 : policy_.reliance * peaks_[v]);
}

double Scales::of_integrand(std::size_t column, const SolvedPanel& solved) const {
  return std::max({solved.magnitude(column), policy_.reliance * mean(column), foreseen(column), least_scale});
}

double Scales::of_area(std::size_t column, const SolvedPanel& solved) const {
  const double own = solved.magnitude(column) * solved.panel.length;
  return std::max({own, areas_[column], foreseen_areas_[column], least_scale});
}

double Scales::resolution(std::size_t column) const {
  constexpr double mere_rounding = 1e-11;  // what a few digits of cancellation leave
  return std::max(mere_rounding, options_.tolerance) * foreseen(column);
}

void Scales::foresee(const SolvedPanel& solved, bool trusted) {
  if (!policy_.foresight) return;
  constexpr double slight = 1e-3;  // of a state: where it only grazes the edge of the domain, the sizes are still right
  for (std::size_t s = 0; s < solved.violations.size(); ++s) {
    if (!(solved.violations[s] <= slight * solved.magnitude(s))) return;
  }
  // A panel whose tail is more than a few percent gets sizes wrong by orders of magnitude.
  constexpr double resolved = 0.03;
  constexpr double doubt = 1e-4;
  // Once the march is well past the panel, it knows the true sizes. One that was seen next to a singularity would
  // otherwise dwarf all that follows.
  constexpr double well_past = 4;  // lengths of the panel
  Glimpse& glimpse =
      glimpses_.emplace_back(Glimpse{std::vector<double>(foreseen_.size()), well_past * solved.panel.length});
  for (std::size_t c = 0; c < foreseen_.size(); ++c) {
    // The last node may sit on a singularity.
    double size = 0;
    simd::column_magnitudes(solved.values.rows() - 1, 1, solved.values.column(c), &size);
    const double trust = trusted && solved.tail(c) < resolved * size ? 1 : doubt;
    glimpse.sizes[c] = trust * size;
    foreseen_[c] = std::max(foreseen_[c], trust * size);
    if (c < layout_.states) ever_foreseen_[c] = std::max(ever_foreseen_[c], trust * size);
    foreseen_areas_[c] = std::max(foreseen_areas_[c], filled_share * trust * size * solved.panel.length);
  }
  update_floors();
}

void Scales::foresee_area(std::size_t column, double area) {
  foreseen_areas_[column] = std::max(foreseen_areas_[column], filled_share * area);
}

void Scales::mark_unbounded(std::size_t output) { unbounded_[output] = any_unbounded_ = true; }

void Scales::accept(const SolvedPanel& solved) {
  for (std::size_t c = 0; c < peaks_.size(); ++c) {
    peaks_[c] = std::max(peaks_[c], solved.magnitude(c));
    areas_[c] += solved.magnitude(c) * solved.panel.length;
  }
  elapsed_ += solved.panel.length;
  for (Glimpse& glimpse : glimpses_) glimpse.lifetime -= solved.panel.length;
  if (std::erase_if(glimpses_, [](const Glimpse& glimpse) { return glimpse.lifetime < 0; }) > 0) {
    std::ranges::fill(foreseen_, 0.0);
    for (const Glimpse& glimpse : glimpses_) {
      for (std::size_t c = 0; c < foreseen_.size(); ++c) foreseen_[c] = std::max(foreseen_[c], glimpse.sizes[c]);
    }
  }
  update_floors();
}

void Scales::update_floors() {
  for (std::size_t s = 0; s < layout_.states; ++s) floors_[s] = policy_.reliance * std::max(mean(s), foreseen_[s]);
}

double Scales::overrating() const {
  double largest = 0;
  for (std::size_t s = 0; s < layout_.states; ++s) {
    if (peaks_[s] > 0) largest = std::max(largest, policy_.reliance * ever_foreseen_[s] / peaks_[s]);
  }
  return largest;
}

}  // namespace sincconv::internal
