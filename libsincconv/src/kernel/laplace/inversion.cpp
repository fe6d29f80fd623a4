#include "kernel/laplace/inversion.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "kernel/laplace/far_field.hpp"

namespace sincconv::internal {
namespace {

struct Variant {
  double clearance;  ///< of a line from the singularities, times its longest lag; errors grow by its exponential
  std::size_t nodes;
};
constexpr std::array<Variant, 2> variants = {{{1.0317, 24}, {1.2943, 26}}};

/// How far up the first line looks for singularities, in units of 1/length.
constexpr double survey_top = 1e16;

/// exp overflows beyond this.
constexpr double largest_growth = 700;

/// Line n serves the lags from length/4ⁿ down. Every fourth one also serves the lags of the next three, which is as
/// accurate unless the kernel vanishes fast towards 0. Where the kernel is singular, the first line serves as well.
constexpr int levels_shared = 4;

}  // namespace

struct Inversion::Lines {
  Transform transform;
  double length;
  Variant variant;
  double growth = 0;  ///< at least the kernel's rate of exponential growth, or that of its rise at the length
  std::optional<BromwichLine> survey = {};
  std::map<int, BromwichLine> by_level = {};
  std::set<int> no_better = {};  ///< the levels whose own lines have proved no more accurate than the shared ones
  bool survey_serves = false;    ///< whether it did at the last short lag that it reached

  [[nodiscard]] BromwichLine make_survey(double rate, double top) const {
    return {transform, rate + variant.clearance / length, length, top, variant.nodes};
  }

  /// How far up a line must go to serve lags down to `shortest`.
  [[nodiscard]] double top_for(double shortest) const {
    return 4 * std::max(BromwichLine::tail_phase / shortest, survey->last_detail(shortest));
  }

  /// Moves the first line right until it has every singularity on its left, then back as far as it can go.
  void find_growth() {
    const double largest_s = far_field(transform, length).largest_s;
    const Sampler real_axis = on_real_axis(transform);
    const auto clears = [&](double rate) {
      BromwichLine line = make_survey(rate, survey_top / length);
      const bool short_of_tail = line.reach() * length < 4 * BromwichLine::tail_phase;
      if (line.blocked() || short_of_tail || !line.reproduces(real_axis, largest_s)) return false;
      growth = rate;
      survey = std::move(line);
      return true;
    };
    if (clears(0)) return;
    double failed = 0;
    for (double exponent = 1; !clears(exponent / length); exponent = std::min(3 * exponent, largest_growth)) {
      if (exponent == largest_growth) {
        throw KernelError(
            "the kernel's transform cannot be inverted: far into the right half-plane it still has a pole or a branch "
            "cut, is not finite, or is not that of a real kernel");
      }
      failed = exponent / length;
    }
    while ((growth - failed) * length > 1) {
      const double middle = (growth + failed) / 2;
      if (!clears(middle)) failed = middle;
    }
  }

  /// A kernel that is still far below its later values is a small difference on a line near the singularities. The
  /// terms are least, and do not cancel, on the line through the saddle point of exp(s·length)·F(s).
  void seek_saddle() {
    constexpr double ratio = 1.2;
    constexpr double worthwhile = 30;
    const auto terms = [&](double rate) {
      const double abscissa = rate + variant.clearance / length;
      const std::array<Complex, 2> s = {Complex(abscissa, 0), Complex(abscissa, 1 / length)};
      std::array<Complex, 2> values;
      transform.evaluate(s, values);
      const double size = std::abs(values[0]) + std::abs(values[1]);
      return size > least_trusted_value ? std::log(size) + rate * length : NAN;
    };
    double best = growth;
    double least = terms(best);
    const double first = least;
    for (double shift = 1; growth * length + shift < largest_growth; shift *= ratio) {
      const double next = terms(growth + shift / length);
      if (!(next < least)) break;
      least = next;
      best = growth + shift / length;
    }
    if (!(first - least > std::log(worthwhile))) return;
    BromwichLine line = make_survey(best, survey_top / length);
    if (line.blocked() || !(line.invert(length).noise < survey->invert(length).noise)) return;
    growth = best;
    survey = std::move(line);
  }

  const BromwichLine& line(int level) {
    if (level == 0) return *survey;
    const auto known = by_level.find(level);
    if (known != by_level.end()) return known->second;
    const double longest = std::ldexp(length, -2 * level);
    const double shortest = std::ldexp(longest, level % levels_shared == 0 ? -2 * levels_shared : -2);
    const double top = top_for(shortest);
    return by_level.try_emplace(level, transform, growth + variant.clearance / longest, longest, top, variant.nodes)
        .first->second;
  }

  Sample invert(double lag) {
    const int level = std::max((std::ilogb(length) - std::ilogb(lag)) / 2, 0);
    const int own = level > 0 && lag > std::ldexp(length, -2 * level) ? level - 1 : level;
    const double good_enough = 16 * epsilon * (1 + 2 * own);  // the noise of a transform grows like log s
    if (own >= levels_shared) {
      // As long as it serves, a few more octaves of it cost less than new lines.
      constexpr double few_octaves = 0x1p36;
      const double top = 4 * BromwichLine::tail_phase / lag;
      if (survey_serves && top < few_octaves * survey->reach()) survey->extend(transform, top);
      const Sample surveyed = survey->invert(lag);
      const double size = std::abs(surveyed.value);
      const bool serves = size >= survey->magnitude() && surveyed.noise <= good_enough * size;
      if (!std::isnan(size)) survey_serves = serves;
      if (serves) return surveyed;
    }
    const Sample shared = line(own - own % levels_shared).invert(lag);
    if (own % levels_shared == 0 || shared.noise <= good_enough * std::abs(shared.value) || no_better.contains(own))
      return shared;
    const Sample nearer = line(own).invert(lag);
    if (nearer.noise > shared.noise / 2) no_better.insert(own);
    return nearer.noise < shared.noise && std::isfinite(nearer.value) ? nearer : shared;
  }
};

Inversion::Inversion(const Transform& transform, double length, int variant)
    : lines_(std::make_shared<Lines>(Lines{transform, length, variants.at(static_cast<std::size_t>(variant))})) {
  lines_->find_growth();
  lines_->seek_saddle();
}

Sampler Inversion::sampler() const {
  return [lines = lines_](std::span<const double> lags, std::span<double> values, std::span<double> noise) {
    for (std::size_t i = 0; i < lags.size(); ++i) {
      const Sample sample = lines->invert(lags[i]);
      values[i] = sample.value;
      noise[i] = sample.noise;
    }
  };
}

Inversion Inversion::integral() const {
  const Transform divided{[transform = lines_->transform](std::span<const Complex> s, std::span<Complex> values) {
    transform.evaluate(s, values);
    for (std::size_t i = 0; i < s.size(); ++i) values[i] /= s[i];
  }};
  auto lines = std::make_shared<Lines>(Lines{divided, lines_->length, lines_->variant, lines_->growth});
  const double shortest = std::ldexp(lines->length, -2 * levels_shared);
  lines->survey = lines->make_survey(lines->growth, lines_->top_for(shortest));
  return Inversion(std::move(lines));
}

}  // namespace sincconv::internal
