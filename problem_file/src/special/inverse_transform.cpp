#include "special/inverse_transform.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <utility>

namespace sincconv::reader {
namespace {

using internal::KernelProfile;

constexpr double epsilon = std::numeric_limits<double>::epsilon();
constexpr double least_time = 1e-300;
constexpr double shortest_level = 1e-260;  // a profile needs room below it

// A profile holds the values down to this share of its length. Below it, it may only keep their integral.
constexpr double depth = 1e-15;

double value_of(const KernelProfile& profile, double t) {
  double result = 0;
  profile.values({&t, 1}, {&result, 1});
  return result;
}

// That is so for a constant or a power at the start, and not for a logarithm.
bool holds_to_zero(const internal::KernelTerm& term, const KernelProfile& profile, double reach) try {
  const double t = reach * std::pow(depth, 4);
  const double value = value_of(profile, t);
  if (profile.smooth_at_zero() || value == 0) return true;
  const double closer = value_of(KernelProfile({&term, 1}, 2 * t, 0), t);
  return std::abs(value - closer) <=
         1e3 * epsilon * std::abs(closer) + epsilon * std::abs(profile.integral(reach)) / reach;
} catch (const KernelError&) {
  return false;
}

}  // namespace

InverseTransform::InverseTransform(const internal::KernelTerm& term, double reach) : reach_(reach) {
  const auto add_level = [&](double length) {
    levels_.push_back({depth * length, {KernelProfile({&term, 1}, length, 0), KernelProfile({&term, 1}, length, 1)}});
  };
  add_level(reach);
  const KernelProfile whole = levels_[0].variants[0];
  joints_ = whole.joints();
  joints_.push_back(reach);
  double mass = 0;
  double before = 0;
  for (const double joint : joints_) {
    const double width = joint - std::exchange(before, joint);
    masses_.push_back(mass += width * std::abs(value_of(whole, joint - width / 2)));
  }
  if (holds_to_zero(term, whole, reach)) {
    levels_[0].least = 0;
    return;
  }
  try {
    while (levels_.back().least > shortest_level) add_level(levels_.back().least);
    levels_.back().least = 0;
  } catch (const KernelError&) {
    return;  // the transform overflows, and there are no values nearer to 0
  }
}

double InverseTransform::value(double t, std::size_t variant) const {
  const auto level = std::ranges::find_if(levels_, [t](const Level& each) { return t >= each.least; });
  if (level == levels_.end() || t > reach_) return std::numeric_limits<double>::quiet_NaN();
  return value_of(level->variants.at(variant), std::max(t, least_time));
}

// At 0 it is infinite if it still grows there, and unknown if it has yet to settle.
double InverseTransform::operator()(double t) const {
  if (t != 0) return value(t, 0);
  constexpr double growth = 1.01;  // a logarithm grows by a twentieth
  constexpr double settled = 1e-12;
  const double nearest = std::max(levels_.back().least, shortest_level);
  const double last = value(nearest, 0);
  const double before = value(nearest / depth, 0);
  if (std::abs(last) > growth * std::abs(before)) return std::copysign(std::numeric_limits<double>::infinity(), last);
  const double scale = std::max(std::abs(last), masses_.back() / reach_);
  return std::abs(last - before) <= settled * scale ? last : std::numeric_limits<double>::quiet_NaN();
}

double InverseTransform::error(double t) const {
  const double distance = std::abs(value(t, 0) - value(t, 1));
  if (!std::isfinite(distance)) return 0;
  const auto passed = static_cast<std::size_t>(std::ranges::lower_bound(joints_, t) - joints_.begin());
  return 2 * distance + (passed == 0 ? 0 : epsilon * masses_[passed - 1] / t);
}

// Towards a singularity at 0 the pieces are about as long as their lags, and the solver finds that by itself.
std::vector<double> InverseTransform::waypoints() const {
  constexpr double narrow = 1.0 / 8;
  std::vector<double> times;
  for (std::size_t k = 0; k + 2 < joints_.size(); ++k) {
    if (joints_[k + 1] - joints_[k] < narrow * joints_[k]) times.insert(times.end(), {joints_[k], joints_[k + 1]});
  }
  return times;
}

}  // namespace sincconv::reader
