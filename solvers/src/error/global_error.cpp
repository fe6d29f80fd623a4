#include "error/global_error.hpp"
#include "sincconv/internal/panel.hpp"

#include <algorithm>
#include <cmath>

namespace sincconv::internal {

namespace {

/// A value stands clear of a noise if it is this many times larger: two digits, and the spread of one draw.
constexpr double clear = 300;

/// So it does if it is this many times larger than both that and its error, over a part of the interval.
constexpr double lastingly_clear = 20;

}  // namespace

double error_from(const TrackGap& gap, const OutputReport& fine, bool first_kind) {
  // The difference is the coarse track's error if the fine one has none, and bounds the fine one's if it has up to
  // two thirds of it.
  constexpr double safety = 2;
  constexpr double safety_at_kink = 5;  // where more nodes gain little
  // In an equation of the first kind the fine track has the larger rounding errors, and the difference is one draw.
  constexpr double safety_in_first_kind = 10;
  constexpr double smooth_gain = 30;  // the least by which the extra nodes shorten the tail of a smooth column
  constexpr double rounding_level = 100 * epsilon;
  const bool kinked = gap.fine_tail > std::max(gap.coarse_tail / smooth_gain, rounding_level * fine.column.magnitude);
  const double factor = first_kind ? safety_in_first_kind : kinked ? safety_at_kink : safety;
  return std::max(factor * gap.difference, fine.column.noise) + fine.hidden_error;
}

GlobalError::GlobalError(const System& system, const Options& options)
    : system_(system), options_(options), outputs_(system.outputs) {}

void GlobalError::add(Sample sample, double length, bool unbounded) {
  const std::size_t j = samples_.size() % outputs_.size();
  Output& output = outputs_[j];
  output.area += sample.magnitude * length;
  const double doubt = std::max(sample.error, sample.noise);
  if (sample.magnitude > lastingly_clear * doubt) {
    output.clear_length += length;
    output.clear_peak = std::max(output.clear_peak, sample.magnitude);
  }
  constexpr double overstatement = 100;  // the most by which the error exceeds the size of the coarse track
  output.peak = std::max({output.peak, sample.magnitude, sample.error / overstatement});
  output.noise = std::max(output.noise, sample.noise);
  output.shaped = output.shaped || sample.shaped;
  output.unbounded = output.unbounded || unbounded;
  if (j == 0) length_ += length;
  samples_.push_back(sample);
}

bool GlobalError::is_lasting(const Output& output) const {
  constexpr double least_share = 0.01;  // noise can stand out by chance on a few short panels
  return output.clear_length > least_share * system_.interval.length();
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
  constexpr double rounding_floor = 4 * epsilon;  // of evaluating the interpolant

  const std::size_t count = outputs_.size();
  const bool complex = system_.complex;
  const double absolute = options_.absolute_tolerance / options_.tolerance;
  std::vector<double> errors(samples_.size() / count);
  for (std::size_t j = 0; j < count; ++j) {
    const std::size_t partner = complex ? j ^ 1U : j;
    const auto magnitude = [&](std::size_t p) {
      return std::max(samples_[p * count + j].magnitude, samples_[p * count + partner].magnitude);
    };
    const bool unbounded = outputs_[j].unbounded || outputs_[partner].unbounded;
    const double least_local = share_of_mean * std::max(outputs_[j].area, outputs_[partner].area) / length_;
    // An output that is zero up to rounding is measured against the terms that cancel in it.
    const auto is_zero = [&](const Output& output) {
      return !output.shaped && !is_lasting(output) && output.clear_peak <= clear * output.noise &&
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
  double worst = 0;
  auto timing = timings_.begin();
  for (std::size_t p = 0; p < errors.size() && !timings_.empty(); ++p) {
    if (timing != timings_.end() && timing->first == p) worst = std::max(worst, (timing++)->second / length_);
    errors[p] = std::max(errors[p], worst);
  }
  return errors;
}

}  // namespace sincconv::internal
