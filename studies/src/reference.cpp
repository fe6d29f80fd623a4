#include "sincconv/reference.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "sincconv/internal/text.hpp"

namespace sincconv {
namespace {

constexpr int tightest_digits = 13;  // rounding seldom allows more
constexpr int loosest_reference_digits = 4;
constexpr std::size_t points_for_scale = 201;  // the default number of output times

bool is_fully_exact(const ProblemFile& file) {
  if (!file.has_exact()) return false;
  const std::vector<double> row = file.exact(file.problem().interval().end);
  return std::none_of(row.begin(), row.end(), [](double x) { return std::isnan(x); });
}

}  // namespace

Reference::Reference(const ProblemFile& file, const std::vector<double>& times, std::optional<Solution> tightest)
    : tightest_(std::move(tightest)), times_(times), scales_(file.columns().size()) {
  const auto truth = [&](double t) {
    // An event may have stopped the solution early.
    if (tightest_ && t > tightest_->interval().end) {
      return std::vector<double>(scales_.size(), std::numeric_limits<double>::quiet_NaN());
    }
    std::vector<double> row = tightest_ ? (*tightest_)(t) : file.exact(t);
    if (tightest_ && file.has_exact()) {
      const std::vector<double> exact = file.exact(t);
      for (std::size_t k = 0; k < row.size(); ++k) row[k] = std::isnan(exact[k]) ? row[k] : exact[k];
    }
    for (std::size_t k = 0; k < row.size(); ++k) {
      // The two parts of a complex value share one scale.
      const double size = file.problem().is_complex() ? std::hypot(row[k], row[k ^ 1U]) : std::abs(row[k]);
      if (std::isfinite(size)) scales_[k] = std::max(scales_[k], size);
    }
    return row;
  };
  values_.reserve(times.size() * scales_.size());
  for (const double t : times) {
    const std::vector<double> row = truth(t);
    values_.insert(values_.end(), row.begin(), row.end());
  }
  // The tolerance speaks of the largest magnitude over the whole interval, which a few output times may miss.
  if (times.size() < points_for_scale) {
    for (const double t : file.output_times(points_for_scale)) truth(t);
  }
}

Reference Reference::exact(const ProblemFile& file, const std::vector<double>& times) {
  return {file, times, std::nullopt};
}

Reference Reference::best(const ProblemFile& file, const std::vector<double>& times, Options options) {
  if (is_fully_exact(file)) return exact(file, times);
  options.error_control = ErrorControl::global;
  for (int digits = tightest_digits;; --digits) {
    options.tolerance = std::pow(10.0, -digits);
    const Outcome outcome = solve_with("auto", file.problem(), options, {});
    if (outcome.status == to_string(Status::cancelled)) throw Cancelled();
    if (outcome.ok) return {file, times, outcome.solution};
    if (digits == loosest_reference_digits) {
      throw SolveError("there is no solution to measure errors against: " + outcome.message);
    }
  }
}

double Reference::error_of(const Outcome& outcome, const Options& options) const {
  const std::vector<double> values = padded_values(outcome, times_, scales_.size());
  double largest = 0;
  for (std::size_t i = 0; i < values_.size(); ++i) {
    if (!std::isfinite(values_[i]) || times_[i / scales_.size()] > outcome.time_reached) continue;
    if (!std::isfinite(values[i])) return std::numeric_limits<double>::infinity();
    const double scale = scales_[i % scales_.size()] + options.absolute_tolerance / options.tolerance;
    largest = std::max(largest, std::abs(values[i] - values_[i]) / (scale > 0 ? scale : 1));
  }
  // The tightest solution agrees with itself, which does not make it exact.
  return tightest_ && largest == 0 ? tightest_->error_estimate() : largest;
}

std::string Reference::description() const {
  if (!tightest_) return "the exact solution";
  return "the tightest solution, whose own error is about " + internal::to_text(tightest_->error_estimate(), 2);
}

}  // namespace sincconv
