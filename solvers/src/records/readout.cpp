#include "records/readout.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "sincconv/internal/matrix.hpp"

namespace sincconv::internal {
namespace {

constexpr double roundings = 64 * epsilon;  // allowed between two ways to compute an affine function

bool all_finite(std::span<const double> values) {
  return std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
}

class Inspector {
 public:
  Inspector(const Context& context, const Readout& readout, const Inspection& inspection)
      : context_(context),
        system_(context.system()),
        readout_(readout),
        inspection_(inspection),
        cursor_(readout.sum),
        peaks_(system_.outputs),
        errors_(system_.outputs),
        inside_(system_.outputs),
        at_ends_(system_.outputs),
        pole_signs_(system_.poles) {}

  double run() {
    for (const double t : inspection_.times) {
      if (!look_at(t)) return INFINITY;
    }
    // Outputs that are nonlinear may leave their domain on any row.
    const bool every_row = inspection_.unproven != nullptr || !readout_.system || system_.markers > 0 || outputs_bend();
    const Stretches& stretches = *readout_.stretches;
    double place = 0;
    for (std::size_t k = 0; k < stretches.size(); ++k) {
      stretch_ = stretches[k];
      place += std::numbers::phi - (place + std::numbers::phi < 2 ? 1 : 2);
      const double t = stretch_.start + place * stretch_.length();
      if ((every_row && !look_at(t)) || (readout_.system && !watch_ends(t))) return INFINITY;
    }

    context_.layout.pair_up(peaks_);
    const double absolute = context_.options.absolute_tolerance / context_.options.tolerance;
    double worst = 0;
    for (std::size_t j = 0; j < peaks_.size(); ++j) {
      const double magnified = at_ends_[j] > inside_[j] && errors_[j] > 0 ? at_ends_[j] / inside_[j] : 1;
      const double error = magnified * errors_[j] + 4 * epsilon * peaks_[j];
      if (error > 0) worst = std::max(worst, error / (std::max(peaks_[j] - error, 0.0) + absolute));
    }
    return worst;
  }

 private:
  /// The time `count` times over, for as many different states.
  Times repeated(double t, std::size_t count) {
    offsets_.assign(count, t - stretch_.start);
    context_.stats.evaluations += count;
    return times_in(stretch_, offsets_);
  }

  /// The outputs of the last state inside the stretch and at its ends. An output such as y/t magnifies the errors of
  /// the states without bound towards a breakpoint, where no time that is looked at would show it.
  bool watch_ends(double t) {
    offsets_ = {t - stretch_.start, 0, stretch_.length()};
    states_.reshape(offsets_.size(), state_.size());
    for (std::size_t s = 0; s < state_.size(); ++s) std::fill_n(states_.column(s), offsets_.size(), state_[s]);
    values_.reshape(offsets_.size(), system_.outputs);
    context_.evaluator.outputs(times_in(stretch_, offsets_), states_.data(), values_.data());
    context_.stats.evaluations += offsets_.size();
    for (std::size_t j = 0; j < system_.outputs; ++j) {
      inside_[j] = std::max(inside_[j], std::abs(values_(0, j)));
      at_ends_[j] = std::max({at_ends_[j], std::abs(values_(1, j)), std::abs(values_(2, j))});
    }
    return all_finite(values_.all());
  }

  bool look_at(double t) {
    stretch_ = readout_.stretches->around(t);
    state_ = cursor_.at(t);
    if (!all_finite(state_)) return false;
    if (inspection_.unproven != nullptr && !is_affine(t, &Evaluator::equations, *inspection_.unproven)) return false;
    if (!readout_.system) return is_affine(t, &Evaluator::outputs, readout_.coefficients) && measure_affine(t);
    return measure(t) && meets_no_pole(t);
  }

  /// Compares the functions at the state with their values at zero.
  bool is_affine(double t, void (Evaluator::*function)(const Times&, const double*, double*),
                 const Coefficients& coefficients) {
    const bool equations = &coefficients == inspection_.unproven;
    states_.zero(2, state_.size());
    for (std::size_t s = 0; s < state_.size(); ++s) states_(0, s) = state_[s];
    values_.reshape(2, equations ? system_.states() : system_.outputs);
    (context_.evaluator.*function)(repeated(t, 2), states_.data(), values_.data());
    std::vector<double>& scales = scales_[equations ? 0 : 1];
    scales.resize(values_.columns());
    sizes_.assign(values_.columns(), 0);
    for (const JacobianEntry& entry : coefficients) {
      const double term = entry.constant.value_or(0) * state_[entry.column];
      values_(0, entry.row) -= term;
      sizes_[entry.row] += std::abs(term);
    }
    for (std::size_t r = 0; r < scales.size(); ++r) {
      scales[r] = std::max(scales[r], sizes_[r]);
      if (!(std::abs(values_(0, r) - values_(1, r)) <= roundings * (scales[r] + std::abs(values_(1, r))))) return false;
    }
    return true;
  }

  bool measure_affine(double t) {
    values_.reshape(1, system_.outputs);
    readout_.combine(t, state_, values_.all());
    sizes_.assign(system_.outputs, 0);
    for (const JacobianEntry& entry : readout_.coefficients) {
      sizes_[entry.row] += std::abs(entry.constant.value_or(0)) * inspection_.state_errors[entry.column];
    }
    for (std::size_t j = 0; j < system_.outputs; ++j) {
      for (const auto& input : readout_.feedthrough) sizes_[j] += std::abs(input.shares[j]) * input.misfit;
      note(j, values_(0, j), sizes_[j]);
    }
    return true;
  }

  /// Moves each state in turn by its error.
  bool measure(double t) {
    const std::size_t count = state_.size();
    states_.reshape(count + 1, count);
    for (std::size_t s = 0; s < count; ++s) {
      std::fill_n(states_.column(s), count + 1, state_[s]);
      states_(s + 1, s) += std::copysign(inspection_.state_errors[s], state_[s]);
    }
    values_.reshape(count + 1, system_.outputs);
    context_.evaluator.outputs(repeated(t, count + 1), states_.data(), values_.data());
    for (std::size_t j = 0; j < system_.outputs; ++j) {
      double error = 0;
      for (std::size_t s = 1; s <= count; ++s) error += std::abs(values_(s, j) - values_(0, j));
      note(j, values_(0, j), error);
    }
    return all_finite(values_.all());
  }

  bool outputs_bend() {
    constexpr std::size_t looks = 4;
    for (std::size_t k = 0; k < looks; ++k) {
      const double t = inspection_.times[(2 * k + 1) * inspection_.times.size() / (2 * looks)];
      stretch_ = readout_.stretches->around(t);
      const auto outputs = [&](const double* state, double* out) {
        context_.evaluator.outputs(repeated(t, 1), state, out);
      };
      if (!probe_coefficients(outputs, state_.size(), system_.outputs)) return true;
    }
    return false;
  }

  bool meets_no_pole(double t) {
    if (system_.poles == 0) return true;
    values_.reshape(1, system_.markers);
    context_.evaluator.markers(repeated(t, 1), state_.data(), values_.data());
    for (std::size_t k = 0; k < system_.poles; ++k) {
      if (pole_signs_[k] == 0) pole_signs_[k] = std::copysign(1.0, values_(0, k));
      if (!(pole_signs_[k] * values_(0, k) > 0)) return false;
    }
    return true;
  }

  void note(std::size_t output, double value, double error) {
    peaks_[output] = std::max(peaks_[output], std::abs(value));
    errors_[output] = std::max(errors_[output], error);
  }

  const Context& context_;
  const System& system_;
  const Readout& readout_;
  const Inspection& inspection_;
  Superposition::Cursor cursor_;
  std::vector<double> peaks_;
  std::vector<double> errors_;
  std::vector<double> inside_;  ///< the largest values that watch_ends() has seen
  std::vector<double> at_ends_;
  std::vector<double> pole_signs_;
  std::array<std::vector<double>, 2> scales_;  ///< the largest terms so far, of the equations and of the outputs

  Interval stretch_;
  std::span<const double> state_;
  std::vector<double> offsets_;
  std::vector<double> sizes_;
  Matrix states_;
  Matrix values_;
};

}  // namespace

void Readout::combine(double t, std::span<const double> state, std::span<double> out) const {
  std::ranges::fill(out, 0.0);
  for (const JacobianEntry& entry : coefficients) out[entry.row] += entry.constant.value_or(0) * state[entry.column];
  for (const Feedthrough& input : feedthrough) {
    const double value = input.tree->signal()(t);
    for (std::size_t j = 0; j < outputs; ++j) out[j] += input.shares[j] * value;
  }
}

void Readout::evaluate(std::span<const double> times, std::span<double> out) const {
  Superposition::Cursor cursor(sum);
  const auto evaluator = system ? system->evaluator() : nullptr;
  for (std::size_t i = 0; i < times.size(); ++i) {
    const auto state = cursor.at(times[i]);
    const auto row = out.subspan(i * outputs, outputs);
    if (!evaluator) {
      combine(times[i], state, row);
      continue;
    }
    const Interval stretch = stretches->around(times[i]);
    evaluator->outputs(times_in(stretch, std::array{times[i] - stretch.start}), state.data(), row.data());
  }
}

double inspect(const Context& context, const Readout& readout, const Inspection& inspection) {
  return Inspector(context, readout, inspection).run();
}

}  // namespace sincconv::internal
