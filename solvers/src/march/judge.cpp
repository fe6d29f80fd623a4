#include "march/judge.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "march/global_error.hpp"
#include "simd.hpp"

namespace sincconv::internal {
namespace {

// No mesh reaches all the way into a singularity. These are the shares of the interval, next to a breakpoint at t = 0,
// inside which the tolerance does not hold: for an unbounded output, and for a bounded one.
constexpr double blind_if_unbounded = 1e-40;
constexpr double blind_if_bounded = 1e-250;
constexpr double least_blind = 1e-265;

/// An integrand's finest detail mostly cancels in the integral.
constexpr double surviving_share = 0.1;

/// Across a jump both tracks err alike, and the errors of many jumps add up. So each must be far inside the tolerance.
constexpr double jump_margin = 10;

bool has_jump(const Track& track, std::size_t column) {
  if (!(track.detail(column) > 1e-3 * track.magnitude(column))) return false;
  const double* const values = track.values().column(column);
  double largest = 0;
  double total = 0;
  for (std::size_t i = 1; i < track.values().rows(); ++i) {
    largest = std::max(largest, std::abs(values[i] - values[i - 1]));
    total += std::abs(values[i] - values[i - 1]);
  }
  return largest > 0.9 * total;
}

double half_spacing(double time) { return epsilon / 4 * std::abs(time); }

}  // namespace

Judge::Judge(const Context& context, double reliance, bool foresight)
    : context_(context),
      layout_(context.layout),
      reliance_(reliance),
      foresight_(foresight),
      peaks_(layout_.columns()),
      masses_(layout_.columns()),
      last_details_(layout_.columns()),
      expected_(layout_.columns()),
      expected_masses_(layout_.columns()),
      noise_(layout_.columns()),
      discounts_(layout_.columns()),
      usual_noise_(layout_.columns()),
      floors_(layout_.states),
      spoiled_(layout_.terms),
      growth_(layout_.outputs) {}

void Judge::follow_dips(double tolerance, bool to_the_end) {
  dip_factor_ = 1e-2 / tolerance;
  dip_floor_ = to_the_end ? 0 : 1e-12;
}

void Judge::place(const Placement& placement, bool switching) {
  switching_ = switching;
  placement_ = placement;
  offset_ = placement.offset();
  first_ = offset_ == 0;
  const auto [time, excess] = placement.start;
  const bool holds_a_time = excess <= 0 && excess + placement.length >= 0 && !placement.reaches_next;
  const bool near_origin = time == placement.origin;
  between_times_ = holds_a_time || near_origin ? 1 : std::min(1.0, placement.length / half_spacing(time));
}

double Judge::visible_share(double blind) const {
  return std::min(between_times_, (offset_ + placement_.length) / std::max(blind, least_blind));
}

bool Judge::soars(std::size_t output, const Track& track) const {
  constexpr double least_growth =
      1.9;  // a logarithm doubles between a short panel and one below the spacing of doubles
  return placement_.reaches_next && between_times_ < 1 &&
         track.magnitude(layout_.output(output)) > least_growth * growth_[output].before_shrinking;
}

double Judge::visibility(std::size_t output, const Track& track) const {
  if (switching_) return 0;
  const Growth& growth = growth_[output];
  const bool unbounded = growth.unbounded || (first_ && growth.diverging);
  // The value at a breakpoint or at the end must come from this panel, unless it is known or infinite.
  if (!unbounded && !std::isfinite(track.left_end()[layout_.output(output)])) return 1;
  if (placement_.reaches_next && placement_.next == context_.interval().end && !soars(output, track)) return 1;
  const double blind = (unbounded ? blind_if_unbounded : blind_if_bounded) * context_.interval().length();
  return visible_share(std::max(blind, half_spacing(placement_.origin)));
}

double Judge::scale(std::size_t output, const Track& track, double reliance) const {
  const auto own = [&](std::size_t j) {
    const std::size_t c = layout_.output(j);
    const double elsewhere = growth_[j].unbounded ? share_of_mean * mean(c) : std::max(peaks_[c], expected_[c]);
    return std::max(track.magnitude(c), reliance * elsewhere);
  };
  const Options& options = context_.options;
  const double size = layout_.system.complex ? std::max(own(output), own(output ^ 1U)) : own(output);
  constexpr double reachable = 1e-14;  // panels aim no lower, however small the relative tolerance is
  return std::max(size + reliance * options.absolute_tolerance / std::max(options.tolerance, reachable), least_scale);
}

double Judge::local_scale(std::size_t output, const Track& track) const {
  const double usual = scale(output, track, reliance_);
  const std::size_t c = layout_.output(output);
  // What rises from nothing has no digits to lose.
  const bool dipping = track.magnitude(c) < peaks_[c] && std::abs(track.left_end()[c]) > 1e-3 * track.magnitude(c);
  if (dip_factor_ == 0 || first_ || !dipping) return usual;
  return std::min(usual, dip_factor_ * std::max({track.magnitude(c), dip_floor_ * peaks_[c], least_scale}));
}

double Judge::noise_level(std::size_t column, const Track& track) const {
  return 12 * epsilon * track.magnitude(column) + 10 * discounts_[column];
}

double Judge::left_miss(std::size_t column, const Track& track) const {
  const double miss = std::abs(track.functionals()(Rule::left_value, column) - track.left_end()[column]);
  if (!std::isfinite(miss)) return 0;
  // Inside a stretch, the last panel's own error is part of the miss. It only has to reveal a kink before the first
  // node.
  constexpr double inner_share = 0.1;
  return std::max(0.0, (first_ ? miss : inner_share * miss - last_details_[column]) - 2 * noise_level(column, track));
}

double Judge::hidden_error(std::size_t output, const Track& track) const {
  const std::size_t c = layout_.output(output);
  const double detail = std::max(0.0, track.detail(c) - noise_level(c, track));
  if (!first_ || std::isfinite(track.left_end()[c])) return std::max(detail, left_miss(c, track));
  // The Legendre coefficients of t^p add up at t = 0 to about n/(2p) times the last one; this covers p ≥ 0.1.
  return 5 * static_cast<double>(track.values().rows()) * detail;
}

/// A delay, or a kernel that peaks at a later lag, brings an integrand's error back when it is too late to refine.
double Judge::later_share(std::size_t group, const Track& track) const {
  const Memory& memory = track.memory();
  if (memory.has_impulse(group)) return 1;
  if (memory.is_power(group)) return 0;
  constexpr double narrowest_peak = 1e-6;  // of the interval
  const double ratio = std::min(1.0, placement_.length / (narrowest_peak * context_.interval().length()));
  return surviving_share * std::pow(ratio, std::min(1.0, memory.convolution(group).singular_exponent()));
}

double Judge::memory_scale(std::size_t term, const Track& track) const {
  const std::size_t v = layout_.memory(term);
  const double elsewhere = any_unbounded_ ? floors_[v] : std::max(floors_[v], reliance_ * peaks_[v]);
  return std::max({track.magnitude(v), elsewhere, least_scale});
}

LocalError Judge::assess(Track& track, double matters) {
  LocalError error;
  // A miss that has outlasted this much shrinking is the last panel's error, or a jump right at its end.
  const bool miss_counts = placement_.length > 1e-17 * offset_;
  const auto interior = [&](std::size_t c) { return std::max(0.0, track.detail(c) - noise_level(c, track)); };
  const auto count = [&](std::size_t column, double inside, double weight) {
    const double miss = miss_counts ? left_miss(column, track) : 0;
    const double worst = std::max(inside, miss);
    error.left_end = std::max(error.left_end, weight * miss);
    if (!(weight * worst > error.total)) return;
    error.total = weight * worst;
    error.own_measure = worst / std::max(track.magnitude(column), peaks_[column]);
    error.noisy = worst < 4 * noise_[column];
  };
  for (std::size_t j = 0; j < layout_.outputs; ++j) {
    const std::size_t c = layout_.output(j);
    count(c, miss_counts ? hidden_error(j, track) : interior(c), visibility(j, track) / local_scale(j, track));
  }

  // Where an integrand may be unbounded, most of what a panel misses of its integral escapes the global estimate too.
  constexpr double mass_margin = 100;
  const double visible =
      visible_share(std::max(blind_if_unbounded * context_.interval().length(), half_spacing(placement_.origin)));

  for (const auto& [group, first, end] : layout_.runs) {
    const double later = visible * later_share(group, track);
    for (std::size_t c = layout_.integrand(first); c < layout_.integrand(end); ++c) {
      const double own = track.magnitude(c);
      double weight = later / std::max({own, reliance_ * mean(c), reliance_ * expected_[c], least_scale});
      if (visible < 1 || (first_ && !std::isfinite(track.left_end()[c]))) {
        const double mass = std::max({own * placement_.length, masses_[c], expected_masses_[c], least_scale});
        weight = std::max(weight, (first_ ? mass_margin : 1) * placement_.length / mass);
      }
      if (weight > 0) count(c, interior(c), weight);
    }
  }

  const LocalError direct = error;
  for (const auto& [group, first, end] : layout_.runs) {
    const double gain = track.memory_at_nodes().gain(group);
    for (std::size_t k = first; k < end; ++k) {
      const std::size_t c = layout_.integrand(k);
      const double weight = visible * gain * (!first_ && has_jump(track, c) ? jump_margin : surviving_share);
      spoiled_[k] = weight * std::max(interior(c), left_miss(c, track));
      count(c, interior(c), weight / std::max(memory_scale(k, track), gain * track.magnitude(c)));
    }
  }
  // Stiff equations damp the errors of their memory terms. Finding by how much takes a linear solve.
  constexpr double worth_a_solve = 4;
  if (error.total > worth_a_solve * direct.total && error.total > matters) {
    const auto responses = track.respond(spoiled_);
    double damped = direct.total;
    for (std::size_t k = 0; k < layout_.terms; ++k) damped = std::max(damped, responses[k] / memory_scale(k, track));
    if (damped < error.total) error.total = damped;
  }

  const auto inner_errors = track.inner_errors();
  for (std::size_t k = 0; k < inner_errors.size(); ++k) {
    const double scale = std::max(memory_scale(k, track), reliance_ * expected_[layout_.memory(k)]);
    error.total = std::max(error.total, visible * surviving_share * inner_errors[k] / scale);
  }

  const auto violations = track.newton().violations();
  for (std::size_t s = 0; s < violations.size(); ++s) {
    error.total = std::max(error.total, violations[s] / std::max({track.magnitude(s), floors_[s], least_scale}));
  }
  return error;
}

void Judge::measure_noise(Track& track, int setbacks) {
  track.measure_noise(noise_);
  const double plausible = 1e-12 * std::pow(1e4, std::clamp(setbacks, 1, convincing_setbacks) - 1);
  for (std::size_t c = 0; c < noise_.size(); ++c) {
    discounts_[c] =
        std::min(noise_[c], std::max(8 * usual_noise_[c], plausible * std::max(track.magnitude(c), peaks_[c])));
  }
  knows_noise_ = true;
}

bool Judge::noise_exceeds(double share, const Track& track) const {
  for (std::size_t c = 0; c < noise_.size(); ++c) {
    const bool residual = c >= layout_.residual(0) && c < layout_.integrand(0);
    if (!residual && noise_[c] > share * track.magnitude(c)) return true;
  }
  return false;
}

void Judge::forget_noise() {
  if (!knows_noise_) return;
  std::fill(noise_.begin(), noise_.end(), 0.0);
  std::fill(discounts_.begin(), discounts_.end(), 0.0);
  knows_noise_ = false;
}

void Judge::watch(const Track& track) {
  if (!first_ || !track.panel().rule->is_polynomial()) return;
  const double step = std::log(watched_length_ / placement_.length);
  for (std::size_t j = 0; j < layout_.outputs; ++j) {
    Growth& growth = growth_[j];
    const std::size_t c = layout_.output(j);
    // Towards a finite limit the slope falls. For a logarithm it stays, and for a negative power it rises.
    const double slope = step > 0 ? (track.magnitude(c) - growth.magnitude) / step : 0;
    growth.diverging = !std::isfinite(track.left_end()[c]) && growth.slope > 0 && slope > 0.9 * growth.slope &&
                       slope > 1e-4 * track.magnitude(c);
    constexpr double least_power = 2e-3;  // a tenth of the lowest order
    const double miss = left_miss(c, track);
    growth.jumping = track.left_end()[c] != 0 && miss > 1e-3 * std::abs(track.left_end()[c]) && step > 0 &&
                     std::abs(std::log(growth.miss / miss)) < least_power * step;
    growth.miss = miss;
    growth.magnitude = track.magnitude(c);
    growth.slope = slope;
  }
  if (step > 1 || watched_length_ == 0) weigh_singularities(track);
  watched_length_ = placement_.length;
}

void Judge::weigh_singularities(const Track& track) {
  // Where shrinking leaves an integrand's shape as it was, it is a power, and its mass can be read off the panel.
  last_shapes_.resize(layout_.terms);
  for (std::size_t k = 0; k < layout_.terms; ++k) {
    const std::size_t c = layout_.integrand(k);
    const double shape = track.detail(c) / track.magnitude(c);
    if (std::abs(std::exchange(last_shapes_[k], shape) - shape) < 0.01 * shape) {
      expected_masses_[c] = std::max(expected_masses_[c], 0.01 * track.magnitude(c) * placement_.length);
    }
  }
}

void Judge::look_ahead(const Track& track) {
  if (!std::exchange(looked_ahead_, true)) take_sizes(track, placement_.length, first_);
}

void Judge::take_sizes(const Track& track, double length, bool trusted) {
  if (!foresight_ || !track.newton().violations().empty()) return;
  // A panel that is far from resolved gets sizes wrong by orders of magnitude.
  constexpr double resolved = 0.03;
  constexpr double doubt = 1e-4;
  for (std::size_t c = 0; c < expected_.size(); ++c) {
    // The last node may sit on a singularity.
    double size = 0;
    simd::column_magnitudes(track.values().rows() - 1, 1, track.values().column(c), &size);
    const double trust = trusted && track.detail(c) < resolved * size ? 1 : doubt;
    expected_[c] = std::max(expected_[c], trust * size);
    expected_masses_[c] = std::max(expected_masses_[c], 0.01 * trust * size * length);
  }
  update_floors();
}

void Judge::accept(const Track& track, const Track& crudest, double tolerance) {
  for (std::size_t j = 0; j < layout_.outputs; ++j) {
    Growth& growth = growth_[j];
    const std::size_t c = layout_.output(j);
    constexpr double short_panel = 1e-8;  // of the interval
    if (placement_.length > short_panel * context_.interval().length()) {
      growth.before_shrinking = std::max(track.magnitude(c), mean(c));
    }
    if (placement_.length > 1e-4 * elapsed_) growth.before_collapse = std::max(track.magnitude(c), peaks_[c]);
    const bool unresolved = track.detail(c) > tolerance * track.magnitude(c);
    growth.diverging = first_ && growth.diverging && unresolved;
    growth.unbounded = growth.unbounded || growth.diverging || (soars(j, track) && unresolved);
    growth.slope = 0;
    any_unbounded_ = any_unbounded_ || growth.unbounded;
  }
  for (std::size_t c = 0; c < peaks_.size(); ++c) {
    peaks_[c] = std::max(peaks_[c], track.magnitude(c));
    last_details_[c] = crudest.detail(c);
    usual_noise_[c] = std::max(usual_noise_[c] / 2, discounts_[c]);
    masses_[c] += track.magnitude(c) * placement_.length;
  }
  elapsed_ += placement_.length;
  watched_length_ = 0;
  looked_ahead_ = false;
  update_floors();
}

void Judge::update_floors() {
  for (std::size_t s = 0; s < layout_.states; ++s) floors_[s] = reliance_ * std::max(mean(s), expected_[s]);
}

double Judge::overrating() const {
  double largest = 0;
  for (std::size_t s = 0; s < layout_.states; ++s) {
    if (peaks_[s] > 0) largest = std::max(largest, reliance_ * expected_[s] / peaks_[s]);
  }
  return largest;
}

bool Judge::jumping() const {
  return std::any_of(growth_.begin(), growth_.end(), [](const Growth& growth) { return growth.jumping; });
}

bool Judge::exploding(const Track& track) const {
  for (std::size_t j = 0; j < layout_.outputs; ++j) {
    const std::size_t c = layout_.output(j);
    const double now = std::abs(track.left_end()[c]);
    // The second test is for growth as slow as a logarithm's.
    if (now > 0.9 * peaks_[c] && (now > 5 * mean(c) || now > 1.3 * growth_[j].before_collapse)) return true;
  }
  return false;
}

}  // namespace sincconv::internal
