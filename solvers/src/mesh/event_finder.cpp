#include "mesh/event_finder.hpp"

#include <algorithm>
#include <array>
#include <boost/math/tools/minima.hpp>
#include <cmath>
#include <numbers>
#include <utility>

namespace sincconv::internal {
namespace {

/// A condition within so many roundings of its terms has no sign.
constexpr double roundings = 30 * epsilon;

/// Crowded towards both ends as the extrema of a polynomial are, at twice the highest degree. Before those, a ladder
/// finds what returns at once after an event, such as the last hops of a ball.
std::vector<double> sample_positions() {
  constexpr int count = 48;
  constexpr int rungs = 8;
  constexpr double rung = 16;
  std::vector<double> positions{0};
  const auto chebyshev = [](int k) { return (1 - std::cos(std::numbers::pi * k / count)) / 2; };
  for (int k = rungs; k > 0; --k) positions.push_back(chebyshev(1) * std::pow(rung, -k));
  for (int k = 1; k <= count; ++k) positions.push_back(chebyshev(k));
  return positions;
}

}  // namespace

EventFinder::EventFinder(const Context& context, double tolerance)
    : context_(context),
      interior_(context),
      tolerance_(tolerance),
      conditions_(context.system().events.size()),
      positions_(sample_positions()) {}

/// From the interpolants of the states, which leaves those in interior_. The conditions need not be smooth.
Times EventFinder::evaluate(const Track& track, std::span<const double> positions, Matrix& out) {
  interior_.enter(track);
  const Times times = interior_.place_states(positions);
  out.zero(positions.size(), conditions_.size());
  context_.evaluator.conditions(times, interior_.states().data(), out.data());
  return times;
}

double EventFinder::value_at(const Track& track, std::size_t event, double position) {
  evaluate(track, {&position, 1}, other_);
  return other_(0, event);
}

void EventFinder::sample(const Track& coarse, const Track& fine) {
  // A condition may jump, and a sample right at the jump must not make the whole panel uncertain.
  const auto usual_gap = [&](std::size_t event) {
    std::vector<double> gaps(samples_.rows());
    for (std::size_t p = 0; p < gaps.size(); ++p)
      gaps[p] = std::fmax(0, std::abs(other_(p, event) - samples_(p, event)));
    const auto upper_quartile = gaps.begin() + std::ssize(gaps) * 3 / 4;
    std::ranges::nth_element(gaps, upper_quartile);
    return 2 * *upper_quartile;
  };
  tried_ = conditions_;
  const Times times = evaluate(fine, positions_, samples_);

  nudge_states(interior_.states(), context_.layout.states);
  other_.zero(samples_.rows(), samples_.columns());
  context_.evaluator.conditions(times, interior_.states().data(), other_.data());
  for (std::size_t e = 0; e < tried_.size(); ++e) tried_[e].terms = usual_gap(e) / nudge;

  evaluate(coarse, positions_, other_);
  for (std::size_t e = 0; e < tried_.size(); ++e) tried_[e].difference = usual_gap(e);
}

/// The states are resolved, but a condition may hold a function of time that is not. It then turns at many samples.
bool EventFinder::varies_too_fast(std::size_t event) const {
  constexpr int most_turns = 8;  // which leaves six samples between two
  const double* const values = samples_.column(event);
  const double noise = roundings * tried_[event].terms + tried_[event].difference;
  int turns = 0;
  double direction = 0;
  for (std::size_t p = 1; p < samples_.rows(); ++p) {
    const double step = values[p] - values[p - 1];
    if (!(std::abs(step) > noise + roundings * std::abs(values[p]))) continue;
    if (step * std::exchange(direction, std::copysign(1.0, step)) < 0) ++turns;
  }
  return turns > most_turns;
}

double EventFinder::bisect(const Track& fine, std::size_t event, double below, double above) {
  if (value_at(fine, event, below) > 0) return below;
  while (above - below > epsilon * above && above > epsilon * epsilon) {
    const double middle = (below + above) / 2;
    (value_at(fine, event, middle) >= 0 ? above : below) = middle;
  }
  return above;
}

/// As a share of the panel, or infinity.
double EventFinder::first_crossing(const Track& fine, std::size_t event) {
  Condition& condition = tried_[event];
  const double* const values = samples_.column(event);
  const double rounding_level = roundings * condition.terms;
  const double uncertainty = rounding_level + 2 * condition.difference;
  // A condition that an event has left at zero is false again once it falls below its own value there.
  const double start =
      std::abs(values[0]) <= uncertainty + std::abs(condition.threshold) ? values[0] : condition.threshold;
  const double cleared =
      (fine.solved().panel.start - Instant{fine.solved().panel.origin} == 0 ? start : 0) - rounding_level;
  std::size_t last_false = 0;
  for (std::size_t p = 0; p < positions_.size(); ++p) {
    if (!condition.armed) {
      condition.armed = values[p] < cleared;
      last_false = p;
      continue;
    }
    if (values[p] > uncertainty) return bisect(fine, event, positions_[last_false], positions_[p]);
    if (values[p] <= 0) last_false = p;

    // It can also rise through zero and fall back between two samples.
    if (p == 0 || p + 1 == positions_.size() || values[p] < values[p - 1] || values[p] <= values[p + 1]) continue;
    const double rise = values[p] - std::min(values[p - 1], values[p + 1]);
    if (rise <= rounding_level || values[p] + 2 * rise < -uncertainty) continue;
    constexpr int bits = 26;  // half the digits of the place give all those of the value
    const auto [where, depth] = boost::math::tools::brent_find_minima(
        [&](double x) { return -value_at(fine, event, x); }, positions_[p - 1], positions_[p + 1], bits);
    const double peak = -depth;
    if (peak > uncertainty) return bisect(fine, event, positions_[std::min(last_false, p - 1)], where);
    doubtful_ = doubtful_ || (peak > -uncertainty && condition.difference > rounding_level);
  }
  return INFINITY;
}

/// Notes the earliest of these crossings, with any that come at the same time, and returns that time.
double EventFinder::expect(const Track& coarse, const Track& fine, std::span<const double> shares) {
  const Panel& panel = fine.solved().panel;
  const double share = std::ranges::min(shares);
  // A difference quotient over this share of a panel keeps five digits, and a Sinc panel may be singular at its start.
  const double reach = std::max(1e-3 * share, panel.rule->is_polynomial() ? 1e-5 : epsilon);
  const std::array ends{std::max(share - reach, 0.0), std::min(share + reach, 1.0)};
  evaluate(fine, ends, other_);
  const double span = (ends[1] - ends[0]) * panel.length;
  const Matrix& states = interior_.states();
  state_slopes_.resize(states.columns());
  for (std::size_t s = 0; s < states.columns(); ++s) state_slopes_[s] = (states(1, s) - states(0, s)) / span;
  time_scale_ = panel.length;

  crossings_.clear();
  for (std::size_t e = 0; e < shares.size(); ++e) {
    const double slope = (other_(1, e) - other_(0, e)) / span;
    const double blur = rounding(panel.start.high) + roundings * tried_[e].terms / std::abs(slope);
    if (shares[e] == share || (shares[e] - share) * panel.length <= std::min(blur, span))
      crossings_.push_back({e, slope});
  }
  // A condition that jumps has no slope to tell how late a track is. The event comes when it has jumped on both.
  constexpr double far_nearer = 1e-3;
  double delay = 0;
  for (Crossing& crossing : crossings_) {
    const double near = far_nearer * reach;
    const double rise = value_at(fine, crossing.event, std::min(share + near, 1.0)) -
                        value_at(fine, crossing.event, std::max(share - near, 0.0));
    if (!(crossing.slope > 0 && rise > crossing.slope * span / 2)) continue;
    crossing.slope = INFINITY;
    crossing.time_error = 2 * std::abs(bisect(coarse, crossing.event, ends[0], ends[1]) - share) * panel.length +
                          4 * rounding(panel.start.high, panel.length);
    delay = std::max(delay, crossing.time_error);
  }
  return (panel.start + (share * panel.length + delay)).high;
}

/// On the panel that ends at the expected time. The longer one that foretold it may have been less accurate there.
std::optional<double> EventFinder::check_arrival(const Track& coarse, const Track& fine) {
  const std::size_t last = positions_.size() - 1;
  const double end = 1;
  evaluate(coarse, {&end, 1}, other_);
  for (Crossing& crossing : crossings_) {
    if (std::isinf(crossing.slope)) continue;
    const double own = -samples_(last, crossing.event) / crossing.slope;
    // A condition that does not rise has no time of crossing.
    crossing.coarse_lateness = crossing.slope > 0 ? -other_(0, crossing.event) / crossing.slope : time_scale_;
    crossing.time_error =
        crossing.slope > 0 ? std::abs(own) + 2 * std::abs(crossing.coarse_lateness - own) : time_scale_;
  }
  constexpr int most_corrections = 3;  // each squares the error, and what is left counts in the estimate
  constexpr double negligible = 1e-3;  // of the tolerance
  const Crossing& first = crossings_.front();
  const double miss = samples_(last, first.event);
  const double corrected = expected_ - miss / first.slope;
  const bool matters = std::abs(miss) > (roundings + negligible * tolerance_) * tried_[first.event].terms &&
                       std::abs(corrected - expected_) > rounding(expected_);
  const bool possible = first.slope > 0 && Instant{corrected} - fine.solved().panel.start > 0;
  if (matters && possible && corrections_++ < most_corrections) return corrected;
  arrived_ = true;
  return std::nullopt;
}

std::optional<double> EventFinder::search(const Track& coarse, const Track& fine) {
  const auto& events = context_.system().events;
  const Panel& panel = fine.solved().panel;
  const Interval interval = context_.interval();
  arrived_ = doubtful_ = rough_ = false;
  sample(coarse, fine);
  std::vector<double> shares(events.size(), INFINITY);
  for (std::size_t e = 0; e < events.size(); ++e) {
    if (!events[e].conditional) continue;
    rough_ = rough_ || (varies_too_fast(e) && panel.length > rounding(panel.start.high, interval.length()));
    shares[e] = first_crossing(fine, e);
  }
  if (rough_) return std::nullopt;

  // The crossings that are expected may show a little early.
  constexpr double early = 1e-3;  // of the panel that foretold them
  const double expected_share = (Instant{expected_} - panel.start) / panel.length;
  const bool arriving =
      !crossings_.empty() && (panel.start + panel.length) - Instant{expected_} >= -rounding(expected_);
  for (const Crossing& crossing : crossings_) {
    double& share = shares[crossing.event];
    if ((expected_share - share) * panel.length < early * time_scale_) share = INFINITY;
  }
  std::optional<double> time;
  const double share = std::ranges::min(shares);
  if (std::isfinite(share) && !(arriving && (1 - share) * panel.length <= rounding(expected_))) {
    time = expect(coarse, fine, shares);
    corrections_ = 0;
  } else if (arriving) {
    time = check_arrival(coarse, fine);
  }
  if (!time) return time;
  // A panel must lie before it.
  const double soonest = panel.start.high + rounding(panel.start.high, epsilon * interval.length());
  expected_ = std::min(std::max(*time, soonest), interval.end);
  return expected_;
}

std::vector<Crossing> EventFinder::accept() {
  conditions_ = tried_;
  in_doubt_ = in_doubt_ || doubtful_;
  for (Condition& condition : conditions_) condition.threshold = 0;
  if (!arrived_) return {};
  for (const Crossing& crossing : crossings_) {
    conditions_[crossing.event].armed = false;
    conditions_[crossing.event].threshold =
        std::isinf(crossing.slope) ? 0 : samples_(positions_.size() - 1, crossing.event);
  }
  expected_ = INFINITY;
  return std::exchange(crossings_, {});
}

std::vector<std::size_t> EventFinder::made_true(const Times& times, const Matrix& states, bool at_start) {
  other_.zero(1, conditions_.size());
  context_.evaluator.conditions(times, states.data(), other_.data());
  std::vector<std::size_t> events;
  for (std::size_t e = 0; e < conditions_.size(); ++e) {
    Condition& condition = conditions_[e];
    if (!context_.system().events[e].conditional) continue;
    const double value = other_(0, e);
    const double uncertainty = roundings * condition.terms + 2 * condition.difference + std::abs(condition.threshold);
    if (at_start) {
      condition.armed = !(value > 0);
    } else if (value < -uncertainty) {
      condition.armed = true;
      condition.threshold = 0;
    } else if (value > uncertainty && std::exchange(condition.armed, false)) {
      events.push_back(e);
    }
  }
  return events;
}

}  // namespace sincconv::internal
