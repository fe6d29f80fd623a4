#include "march/global_error.hpp"

#include <algorithm>
#include <cmath>

namespace sincconv::internal {

GlobalError::GlobalError(const Context& context) : context_(context), outputs_(context.layout.outputs) {}

void GlobalError::add(Sample sample, double length, bool unbounded) {
  const std::size_t j = samples_.size() % outputs_.size();
  Output& output = outputs_[j];
  output.mass += sample.magnitude * length;
  output.uncertain_mass += std::max(sample.error, sample.noise) * length;
  output.noise = std::max(output.noise, sample.noise);
  output.unbounded = output.unbounded || unbounded;
  if (j == 0) length_ += length;
  samples_.push_back(sample);
}

std::vector<double> GlobalError::running() const {
  constexpr double rounding_floor = 4 * epsilon;
  constexpr double zero_within = 300;  // times its noise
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
    double peak = 0;
    for (std::size_t p = 0; p < errors.size(); ++p) peak = std::max(peak, magnitude(p));
    // An output that is zero up to rounding is measured against the terms that cancel in it. A burst of noise in one
    // that is resolved elsewhere does not make it so.
    const Output& output = outputs_[j];
    const bool zero = peak <= zero_within * output.noise && output.mass <= zero_within * output.uncertain_mass;
    peak = zero ? output.noise / epsilon : 0;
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
