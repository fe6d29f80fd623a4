#include "mesh/sinc_choice.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "sincconv/internal/graded_rule.hpp"
#include "sincconv/internal/sinc_rule.hpp"

namespace sincconv::internal {
namespace {

// The tolerances for which nodes are made. The coarse ones lie between rounding and the fewest nodes whose tail still
// tells their error, and the fine ones gain four digits on them.
constexpr double finest_coarse = 1e-15;
constexpr double loosest_coarse = 3e-5;
constexpr double fine_over_coarse = 1e-4;
constexpr double finest_fine = 1e-17;
constexpr double coarse_share = 0.3;  // of the panel's tolerance

/// The nodes allow for a square root at least, which data bring even where no kernel does.
constexpr double usual_exponent = 0.5;

double fine_tolerance(double coarse) { return std::max(coarse * fine_over_coarse, finest_fine); }

/// A graded panel saves about as much as this many cost that fail.
constexpr int graded_saving = 2;
constexpr int most_credit = 8;

/// As many nodes as pass on nearly all rows of a noisy record with uneven times.
std::size_t nodes_on_a_row(double tolerance) {
  return tolerance > 1e-5 ? 12 : tolerance > 1e-7 ? 16 : tolerance > 1e-9 ? 20 : tolerance > 1e-11 ? 24 : 28;
}

/// After a kink, the solution holds powers above 1, for which the fourth root converges fastest.
constexpr double power_on_a_row = 0.25;

}  // namespace

SincChoice::SincChoice(double tolerance, double singular_exponent, Series series, bool is_record, Store& store)
    : store_(store),
      singular_kernel_(std::isfinite(singular_exponent)),
      exponent_(std::min(usual_exponent, singular_exponent)),
      tolerance_(std::clamp(coarse_share * tolerance, finest_coarse, loosest_coarse)),
      series_(series, tolerance),
      graded_nodes_(is_record && singular_kernel_ ? nodes_on_a_row(tolerance) : 0) {}

int SincChoice::smooth_tries(bool at_start, double planned) const {
  const int retest_every = singular_streak_ < 32 ? 8 : 32;  // singular breakpoints in a row; rarer on a long record
  constexpr int to_reveal_a_power = 3;                      // see Opening
  // A stiff equation keeps Sinc panels so short that climbing back from one costs far more than these tries.
  constexpr double far_shorter = 1e-6;
  if (!at_start && length > 0 && length < far_shorter * planned) return to_reveal_a_power;
  if (singular_streak_ % retest_every != 0) return 0;
  if (!singular_kernel_) return to_reveal_a_power;
  return at_start ? 0 : 1;
}

void SincChoice::note_smooth() { singular_streak_ = 0; }

void SincChoice::begin(double planned, bool at_start) {
  if (length == 0) length = planned;
  grading_ = graded_nodes_ > 0 && !at_start && credit_ >= 0;
  in_series_ = !grading_ && series_.begin(at_start);
  length_before_series_ = length;
  if (credit_ < 0) ++credit_;
  // One row that needed a short Sinc panel says little about the next.
  if (grading_) length = std::max(length, graded_length_);
  failures_ = 0;
  last_error_ = INFINITY;
}

bool SincChoice::worth_trying() const {
  constexpr int most_failures = 7;  // by then graded Radau panels are cheaper
  // The first node must be near enough to the breakpoint, and its distance must not underflow.
  const double first_node = std::pow(fine_tolerance(tolerance_), 1 / exponent_);
  constexpr double first_root = 5e-4;  // of a polynomial rule, at least
  if (in_series_) return length * std::pow(first_root, 1 / series_.power()) > SincNodes::min_distance;
  return grading_ || (failures_ < most_failures && first_node > SincNodes::min_distance &&
                      first_node * length > SincNodes::min_distance);
}

const Rule* SincChoice::rule(double tolerance) {
  used_.push_back(store_.get<Rule>({Store::Piece::sinc_rule, {tolerance, exponent_}},
                                   [&] { return sinc_rule(SincNodes::for_tolerance(tolerance, exponent_, 1)); }));
  return used_.back().get();
}

const Rule* SincChoice::graded(std::size_t nodes, double power) {
  used_.push_back(store_.get<Rule>({Store::Piece::graded_rule, {power, static_cast<double>(nodes)}},
                                   [&] { return graded_rule(nodes, power); }));
  return used_.back().get();
}

RulePair SincChoice::rules() {
  if (in_series_ && series_rules_.coarse == nullptr) {
    series_rules_ = {graded(series_.coarse_nodes(), series_.power()), graded(series_.fine_nodes(), series_.power())};
  }
  if (grading_ && graded_.coarse == nullptr) {
    constexpr std::size_t extra_nodes = 8;
    graded_ = {graded(graded_nodes_, power_on_a_row), graded(graded_nodes_ + extra_nodes, power_on_a_row)};
  }
  if (is_graded()) return grading_ ? graded_ : series_rules_;
  if (rules_.coarse == nullptr) rules_ = {rule(tolerance_), rule(fine_tolerance(tolerance_))};
  return rules_;
}

void SincChoice::note_success(double tried, bool at_stop) {
  ++singular_streak_;
  constexpr double growth = 1.5;  // slow, since a failed Sinc panel is dear
  if (in_series_ && tried < length_before_series_ && !at_stop) return;
  if (failures_ > 0 || !at_stop) length = failures_ == 0 ? growth * tried : tried;
  if (!grading_) return;
  credit_ = std::min(credit_ + graded_saving, most_credit);
  graded_length_ = length = std::max(length, graded_length_);
}

void SincChoice::note_failure(const Trial& trial, double tried) {
  if (in_series_) {
    length = series_.after_failure(trial, tried);
    in_series_ = length > 0;
    if (!in_series_) length = length_before_series_;
    return;
  }
  if (std::exchange(grading_, false)) {
    if (--credit_ < 0) credit_ = -most_credit;
    graded_length_ /= 2;
    return;
  }
  // If the panel is nearly right, its nodes may be at fault: they start too late, or are too few. Otherwise it is too
  // long.
  constexpr double nearly_right = 1e-4;
  constexpr int most_refinements = 2;
  constexpr double refinement = 1e-2;
  constexpr double least_exponent = 0.06;  // below it the first node would underflow
  constexpr double helped = 4;             // the least by which shortening lowers the error if length is the cause
  ++failures_;
  const bool close = trial.error * tolerance_ < nearly_right;
  if (trial.misses_left_end && close && exponent_ > least_exponent) {
    exponent_ = std::max(exponent_ / 2, least_exponent);
    rules_ = {};
  } else if (close && trial.error > last_error_ / helped && refinements_ < most_refinements &&
             tolerance_ > finest_coarse) {
    tolerance_ = std::max(tolerance_ * refinement, finest_coarse);
    ++refinements_;
    rules_ = {};
  } else {
    // The error falls like about the fifth power of the length.
    length = tried * std::clamp(0.7 * std::pow(trial.error, -0.2), 0.1, 0.5);
    last_error_ = trial.error;
  }
}

}  // namespace sincconv::internal
