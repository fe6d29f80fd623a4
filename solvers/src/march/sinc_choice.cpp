#include "march/sinc_choice.hpp"

#include <algorithm>
#include <cmath>

#include "sinc_rule.hpp"

namespace sincconv::internal {
namespace {

constexpr double finest_coarse = 1e-15;
constexpr double loosest_coarse = 3e-5;
constexpr double fine_over_coarse = 1e-4;

double fine_tolerance(double coarse) { return std::max(coarse * fine_over_coarse, 1e-17); }

}  // namespace

SincChoice::SincChoice(const Context& context, double tolerance, const Memory& memory)
    : context_(context), exponent_(0.5), tolerance_(std::clamp(0.3 * tolerance, finest_coarse, loosest_coarse)) {
  for (std::size_t g = 0; g < context.layout.groups.size(); ++g) {
    const double exponent = memory.convolution(g).singular_exponent();
    singular_kernel_ = singular_kernel_ || std::isfinite(exponent);
    exponent_ = std::min(exponent_, exponent);
  }
}

int SincChoice::smooth_tries(bool at_start) {
  constexpr int retest_every = 8;
  if (singular_streak_ % retest_every != 0) return 0;
  if (!singular_kernel_) return 3;
  return at_start ? 0 : 1;
}

void SincChoice::note_smooth() { singular_streak_ = 0; }

void SincChoice::begin(double planned) {
  if (length == 0) length = planned;
  failures_ = 0;
  last_error_ = INFINITY;
}

bool SincChoice::worth_trying() const {
  constexpr int most_failures = 7;
  // The first node must be near enough to the breakpoint, and its distance must not underflow.
  const double first_node = std::pow(fine_tolerance(tolerance_), 1 / exponent_);
  return failures_ < most_failures && first_node > SincNodes::min_distance && first_node * length > 1e-290;
}

const Rule* SincChoice::rule(double tolerance) {
  used_.push_back(context_.store.get<Rule>({Store::Piece::sinc_rule, {tolerance, exponent_}}, [&] {
    return sinc_rule(SincNodes::for_tolerance(tolerance, exponent_, 1));
  }));
  return used_.back().get();
}

RulePair SincChoice::rules() {
  if (rules_.coarse == nullptr) rules_ = {rule(tolerance_), rule(fine_tolerance(tolerance_))};
  return rules_;
}

void SincChoice::note_success(double tried, bool at_stop) {
  ++singular_streak_;
  if (failures_ > 0 || !at_stop) length = failures_ == 0 ? 1.5 * tried : tried;
}

void SincChoice::note_failure(const Trial& trial, double tried) {
  constexpr int most_refinements = 2;
  constexpr double refinement = 1e-2;
  constexpr double least_exponent = 0.06;
  ++failures_;
  const bool close = trial.error * tolerance_ < 1e-4;
  if (trial.misses_left_end && close && exponent_ > least_exponent) {
    exponent_ = std::max(exponent_ / 2, least_exponent);
    rules_ = {};
  } else if (close && trial.error > last_error_ / 4 && refinements_ < most_refinements && tolerance_ > finest_coarse) {
    tolerance_ = std::max(tolerance_ * refinement, finest_coarse);
    ++refinements_;
    rules_ = {};
  } else {
    length = tried * std::clamp(0.7 * std::pow(trial.error, -0.2), 0.1, 0.5);
    last_error_ = trial.error;
  }
}

}  // namespace sincconv::internal
