#include "derive/conditions.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "derive/expand.hpp"
#include "derive/sensitivities.hpp"
#include "sincconv/internal/text.hpp"
#include "sincconv/problem_file.hpp"

namespace sincconv::reader {
namespace {

using namespace formulas;
using internal::Matrix;
using internal::to_text;
using Kind = Definition::Kind;

/// Enough to find the size of a column within a small factor.
constexpr int grid_steps = 128;

/// The document's bodies, with numbers for some parameters.
struct Values {
  Values(const Document& document, std::span<const std::size_t> parameters, std::span<const double> values)
      : bodies(bodies_of(document)) {
    numbers.reserve(values.size());
    for (std::size_t k = 0; k < values.size(); ++k) {
      bodies[parameters[k]] = &numbers.emplace_back(number(values[k], document.definitions[parameters[k]].place));
    }
  }

  std::vector<Syntax> numbers;
  Bodies bodies;
};

// A parameter for each part of a value.
Syntax add_value(Draft& draft, Complex value, Place place, std::vector<std::size_t>& parameters) {
  Syntax whole = draft.add(Kind::parameter, "value", number(value.real(), place));
  parameters.push_back(whole.index);
  if (!draft.is_complex()) return whole;
  Syntax imaginary = draft.add(Kind::parameter, "value", number(value.imag(), place));
  parameters.push_back(imaginary.index);
  return std::move(whole) + number({0, 1}, place) * std::move(imaginary);
}

void find_samples(const Draft& draft, Syntax& syntax, std::vector<Syntax*>& samples) {
  if (is_sample(draft, syntax)) return samples.push_back(&syntax);
  if (draft.names(syntax, Kind::unknown) || syntax.meaning == Meaning::time ||
      (syntax.meaning == Meaning::function && !is_call(syntax, Function::Form::plain))) {
    fail(syntax.place, "a condition holds at chosen times, so it cannot use " + quote(syntax.name) + " like this",
         "write y(2) = 1; for a memory term, name it under 'define' and call that name with the time");
  }
  for (Syntax& operand : syntax.operands) find_samples(draft, operand, samples);
}

double time_of(Draft& draft, const Syntax& sample) {
  const Syntax time = expand(draft, sample.operands[0]);
  if (!draft.is_constant(time)) fail(time.place, "the time in a condition must be a constant", "write y(2) = 1");
  const double t = draft.value(time).real();
  const auto [start, end] = draft.interval();
  const double slack = time_resolution * std::max(std::abs(start), std::abs(end));
  if (t < start - slack || t > end + slack) {
    fail(time.place, "the time " + to_text(t, 15) + " is outside the interval", "lengthen the interval");
  }
  return std::clamp(t, start, end);
}

double peak_of(const Matrix& table, std::size_t column, std::size_t parts) {
  double peak = 0;
  for (std::size_t c = column / parts * parts; c < (column / parts + 1) * parts; ++c) {
    for (std::size_t i = 0; i < table.columns(); ++i) {
      if (std::isfinite(table(c, i))) peak = std::max(peak, std::abs(table(c, i)));
    }
  }
  return peak;
}

}  // namespace

/// Each table has a row for each column of the solution, and a column for each time.
struct OpenProblem::Samples {
  Matrix values{};
  std::vector<Matrix> slopes{};  ///< by each missing value
  double error = 0;
  double slope_error = 0;
  bool linear = false;
};

OpenProblem::OpenProblem(const Document& document, const Bodies& bodies, KnownShapes earlier)
    : undecided(document.guess.empty() && std::ranges::none_of(document.definitions, &Definition::hidden)),
      shapes_(std::move(earlier)) {
  Draft draft(document, bodies);
  parts_ = draft.is_complex() ? 2 : 1;
  columns_ = parts_ * columns_of(document).size();
  for (const Assignment& entry : draft.missing_values()) {
    const Complex value = draft.value(entry.value);
    const std::string name =
        primed(document.definitions[entry.column].name, entry.primes) + "(" + to_text(draft.interval().start) + ")";
    draft.document.initial.push_back(
        {entry.column, entry.primes, entry.place, add_value(draft, value, entry.place, missing_)});
    for (std::size_t part = 0; part < parts_; ++part) {
      guess.push_back(part == 0 ? value.real() : value.imag());
      if (document.definitions[entry.column].hidden) continue;
      names.push_back(parts_ == 1 ? name : name + (part == 0 ? ".re" : ".im"));
    }
  }
  for (const Syntax& condition : document.conditions) {
    std::vector<Syntax*> samples;
    find_samples(draft, conditions_.emplace_back(expand_condition(draft, condition)), samples);
    if (samples.empty()) fail(condition.place, "this condition does not depend on the unknowns", "write y(2) = 1");
    for (Syntax* sample : samples) {
      times_.push_back(time_of(draft, *sample));
      draft.add(Kind::output, "reading", sampled(*sample));
      const bool inverted = sample->inverted;
      *sample = add_value(draft, 1, sample->place, read_);
      sample->inverted = inverted;
    }
  }
  const auto [start, end] = draft.interval();
  for (int i = 0; i <= grid_steps; ++i) times_.push_back(std::lerp(start, end, static_cast<double>(i) / grid_steps));

  // No unknown was added, so the definitions keep their numbers.
  draft.document.conditions.clear();
  draft.document.guess.clear();
  draft.document.exact.clear();
  sampled_ = std::move(draft).finish();
  const auto plain = std::make_shared<Document>(*sampled_);
  plain->outputs = document.outputs;
  plain_ = plain;
  lower(*sampled_, bodies_of(*sampled_), &shapes_);  // for its messages on the readings
}

std::shared_ptr<const internal::System> OpenProblem::closed(std::span<const double> values) const {
  return lower(*plain_, Values(*plain_, missing_, values).bodies, &shapes_).system;
}

std::optional<OpenProblem::Samples> OpenProblem::sample(std::span<const double> values, bool derivatives,
                                                        const Solver& solver, double tolerance) const {
  const Values given(*sampled_, missing_, values);
  std::shared_ptr<const internal::System> system;
  try {
    const auto derived =
        derivatives ? with_sensitivities(*sampled_, given.bodies, missing_, columns_of(*sampled_)).document : nullptr;
    system =
        (derived ? lower(*derived, bodies_of(*derived), &shapes_) : lower(*sampled_, given.bodies, &shapes_)).system;
  } catch (const InputError&) {
    return {};
  }
  const auto solution = solver(*system);
  if (!solution) return {};
  // After an event has stopped the solve, its last values hold.
  std::vector<double> times = times_;
  for (double& t : times) t = std::min(t, solution->interval().end);
  const std::vector<double> rows = solution->sample(times);
  const std::size_t width = columns_ + read_.size();
  const double error = std::isnan(solution->error_estimate()) ? tolerance : solution->error_estimate();
  Samples samples{Matrix(width, times.size()), {}, error, error, system->linear};
  samples.slopes.resize(derivatives ? missing_.size() : 0, samples.values);
  for (std::size_t i = 0; i < times.size(); ++i) {
    const double* const row = &rows[i * solution->size()];
    for (std::size_t c = 0; c < width; ++c) {
      samples.values(c, i) = row[c];
      for (std::size_t j = 0; j < samples.slopes.size(); ++j) {
        samples.slopes[j](c, i) = row[width + (c / parts_ * missing_.size() + j) * parts_ + c % parts_];
      }
    }
  }
  return samples;
}

std::optional<OpenProblem::Samples> OpenProblem::by_differences(std::span<const double> values, const Solver& solver,
                                                                double tolerance) const {
  auto samples = sample(values, false, solver, tolerance);
  if (!samples) return {};
  const double share = samples->linear ? 1 : std::sqrt(tolerance);
  samples->slope_error = samples->linear ? 4 * tolerance : 2 * share;
  for (std::size_t j = 0; j < values.size(); ++j) {
    std::vector<double> moved(values.begin(), values.end());
    const double size = std::max(std::abs(values[j]), std::abs(guess[j]));
    const double step = share * (size > 0 ? size : 1);
    moved[j] += step;
    const auto other = sample(moved, false, solver, tolerance);
    if (!other) return {};
    Matrix& slopes = samples->slopes.emplace_back(other->values);
    for (std::size_t e = 0; e < slopes.size(); ++e)
      slopes.data()[e] = (slopes.data()[e] - samples->values.data()[e]) / step;
  }
  return samples;
}

std::vector<double> OpenProblem::mismatch(std::span<const double> readings) const {
  const Values given(*sampled_, read_, readings);
  Graph graph(parts_ == 2);
  Translator translator(*sampled_, given.bodies, graph);
  std::vector<double> result;
  for (const Syntax& condition : conditions_) {
    const Complex value = translator.constant(condition, "a condition");
    result.push_back(value.real());
    if (parts_ == 2) result.push_back(value.imag());
  }
  return result;
}

std::optional<Shot> OpenProblem::shoot(std::span<const double> values, const Solver& solver, double tolerance) const
    try {
  auto samples = sample(values, true, solver, tolerance);
  if (!samples) samples = by_differences(values, solver, tolerance);
  if (!samples) return {};
  const std::size_t count = values.size();
  constexpr double rounding = 4 * std::numeric_limits<double>::epsilon();
  std::vector<double> readings(read_.size());
  for (std::size_t k = 0; k < readings.size(); ++k) readings[k] = samples->values(columns_ + k, k / parts_);
  Shot shot{{values.begin(), values.end()},
            mismatch(readings),
            std::vector<double>(count),
            Matrix(count, count),
            Matrix(count, count),
            samples->slope_error,
            {},
            Matrix(columns_, count),
            samples->linear};

  // Conditions are short formulas, and nearly always linear, so differences serve for their slopes.
  for (std::size_t k = 0; k < readings.size(); ++k) {
    const double peak = peak_of(samples->values, columns_ + k, parts_);
    const double step = 1e-3 * (peak > 0 ? peak : 1);
    const auto beside = [&](double by) {
      std::vector<double> moved = readings;
      moved[k] += by;
      return mismatch(moved);
    };
    const std::vector<double> above = beside(step);
    const std::vector<double> below = beside(-step);
    for (std::size_t i = 0; i < count; ++i) {
      const double slope = (above[i] - below[i]) / (2 * step);
      const double bend = std::abs(above[i] + below[i] - 2 * shot.mismatch[i]);
      shot.linear = shot.linear && bend <= 1e3 * rounding * (std::abs(slope) * peak + std::abs(above[i]));
      shot.mismatch_error[i] += std::abs(slope) * peak * std::max(samples->error, rounding);
      for (std::size_t j = 0; j < count; ++j) {
        shot.jacobian(i, j) += slope * samples->slopes[j](columns_ + k, k / parts_);
        shot.magnitudes(i, j) += std::abs(slope) * peak_of(samples->slopes[j], columns_ + k, parts_);
      }
    }
  }
  shot.jacobian_error = std::max(shot.jacobian_error, 1e3 * rounding);
  for (std::size_t c = 0; c < columns_; ++c) {
    shot.peaks.push_back(peak_of(samples->values, c, parts_));
    for (std::size_t j = 0; j < count; ++j) shot.influence(c, j) = peak_of(samples->slopes[j], c, parts_);
  }
  if (!std::ranges::all_of(shot.jacobian.all(), [](double x) { return std::isfinite(x); })) return {};
  return shot;
} catch (const InputError&) {
  return {};
}

}  // namespace sincconv::reader
