#include "march/global_error.hpp"

#include <algorithm>
#include <cmath>

namespace sincconv::internal {

namespace {

constexpr double clear = 300;  // times a noise

}  // namespace

GlobalError::GlobalError(const Context& context) : context_(context), outputs_(context.layout.outputs) {}

void GlobalError::add(Sample sample, double length, bool unbounded) {
  const std::size_t j = samples_.size() % outputs_.size();
  Output& output = outputs_[j];
  output.mass += sample.magnitude * length;
  if (sample.magnitude > clear * std::max(sample.error, sample.noise)) {
    output.clear_length += length;
    output.clear_peak = std::max(output.clear_peak, sample.magnitude);
  }
  output.peak = std::max({output.peak, sample.magnitude, sample.error / 100});  // of either track
  output.noise = std::max(output.noise, sample.noise);
  output.unbounded = output.unbounded || unbounded;
  if (j == 0) length_ += length;
  samples_.push_back(sample);
}

bool GlobalError::is_lasting(const Output& output) const {
  return output.clear_length > 0.01 * context_.interval().length();
}

bool GlobalError::all_non_zero() const {
  return std::all_of(outputs_.begin(), outputs_.end(), [&](const Output& output) { return is_lasting(output); });
}

double GlobalError::deepest_dip() const {
  std::vector<double> peaks(outputs_.size());
  double deepest = 1;
  for (std::size_t e = 0; e < samples_.size(); ++e) {
    double& peak = peaks[e % peaks.size()];
    peak = std::max(peak, samples_[e].magnitude);
    if (peak > 0 && !outputs_[e % peaks.size()].unbounded) deepest = std::min(deepest, samples_[e].magnitude / peak);
  }
  return deepest;
}

std::vector<double> GlobalError::running() const {
  constexpr double rounding_floor = 4 * epsilon;

  const std::size_t count = outputs_.size();
  const bool complex = context_.system().complex;
  const double absolute = context_.options.absolute_tolerance / context_.options.tolerance;
  std::vector<double> errors(samples_.size() / count);
  for (std::size_t j = 0; j < count; ++j) {
    const std::size_t partner = complex ? j ^ 1U : j;
    const auto magnitude = [&](std::size_t p) {
      return std::max(samples_[p * count + j].magnitude, samples_[p * count + partner].magnitude);
    };
    const bool unbounded = outputs_[j].unbounded || outputs_[partner].unbounded;
    const double least_local = share_of_mean * std::max(outputs_[j].mass, outputs_[partner].mass) / length_;
    // An output that is zero up to rounding is measured against the terms that cancel in it.
    const auto is_zero = [&](const Output& output) {
      return !is_lasting(output) && output.clear_peak <= clear * output.noise &&
             output.peak <= clear * clear * output.noise;
    };
    double peak = is_zero(outputs_[j]) && is_zero(outputs_[partner]) ? outputs_[j].noise / epsilon : 0;
    double worst = 0;
    for (std::size_t p = 0; p < errors.size(); ++p) {
      const Sample& sample = samples_[p * count + j];
      const double error = sample.visibility * sample.error + rounding_floor * magnitude(p);
      peak = std::max(peak, magnitude(p) - sample.error);
      worst = std::max(worst, unbounded ? error / (std::max(magnitude(p), least_local) + absolute) : error);
      if (worst != 0) errors[p] = std::max(errors[p], unbounded ? worst : worst / (peak + absolute));
    }
  }
  return errors;
}

}  // namespace sincconv::internal
