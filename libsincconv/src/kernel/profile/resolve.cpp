#include "kernel/profile/resolve.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>

#include "kernel/profile/witnesses.hpp"
#include "sincconv/internal/text.hpp"
#include "sincconv/kernel.hpp"

namespace sincconv::internal {
namespace {

struct Variant {
  std::size_t nodes;
  double cut;  ///< where a piece is divided: never at a round lag, where a kink could hide between two pieces
  std::size_t spare_rungs;  ///< left unused where the kernel must be extrapolated, so that the error of that shows
};
constexpr std::array<Variant, 2> variants = {{{24, 0.4937, 1}, {22, 0.5113, 0}}};

/// What lies below this lag is extrapolated.
constexpr double least_lag = 1e-290;

/// Pieces tried, beyond a few for each breakpoint. It allows for about 100,000 periods of an oscillation.
constexpr std::size_t max_attempts = 400'000;

/// Errors below this share of the integral so far do not count.
constexpr double negligible = 1e-20;

/// How much larger the kernel may be on a piece than before it. Errors at small lags grow with the solution.
constexpr double max_growth = 8;

[[noreturn]] void refuse(const std::string& what, double lag, const std::string& advice = "") {
  throw KernelError("the kernel " + what + " lag " + to_text(lag) + advice);
}

class Resolver {
 public:
  Resolver(const KernelSource& source, double length, int variant)
      : source_(source),
        length_(length),
        variant_(variants.at(static_cast<std::size_t>(variant))),
        rule_(gauss_rule(variant_.nodes)),
        attempts_left_(max_attempts + 4 * source.breakpoints.size()),
        witnesses_(length) {}

  ResolvedKernel run() {
    constexpr double distinct = 1 + 64 * epsilon;
    std::vector<double> edges = {0};
    for (const double lag : source_.breakpoints) {
      if (lag > edges.back() * distinct && lag * distinct < length_) edges.push_back(lag);
    }
    edges.push_back(length_);
    call_witnesses(edges[1]);
    for (std::size_t i = 0; i + 1 < edges.size(); ++i) {
      from_ = edges[i];
      to_ = edges[i + 1];
      const std::size_t first = result_.pieces.size();
      if (i == 0) {
        grade({}, to_);
      } else {
        cover({.approach = {}, .near = from_, .far = to_});
        result_.pieces[first].after_breakpoint = true;
      }
    }
    return std::move(result_);
  }

 private:
  void call_witnesses(double first_edge) {
    constexpr int even = 300;
    constexpr int geometric = 150;
    constexpr double ratio = 0.9;  // with the count, down to 1e-7 of the first edge
    // Each sample of an inverse transform is dear, and its integral tells whether one is lacking.
    if (source_.inverted) return witnesses_.add(sample(source_.waypoints));
    std::vector<double> lags;
    lags.reserve(even + geometric + source_.waypoints.size());
    for (int i = 0; i < even; ++i) lags.push_back(length_ * (i + variant_.cut) / even);
    double lag = first_edge * variant_.cut;
    for (int i = 0; i < geometric; ++i) lags.push_back(lag *= ratio);
    std::copy_if(source_.waypoints.begin(), source_.waypoints.end(), std::back_inserter(lags),
                 [&](double waypoint) { return waypoint > 0 && waypoint < length_; });
    const std::vector<Sample> samples = sample(lags);
    witnesses_.add(samples);
    // An underflow inside the expression leaves a coarse staircase, which must not be resolved.
    constexpr double far_below_peak = 1e-100;
    double peak = 0;
    for (const Sample& s : samples) peak = std::isfinite(s.value) ? std::max(peak, std::abs(s.value)) : peak;
    least_value_ = std::max(least_value_, far_below_peak * std::min(peak, far_below_peak));
  }

  [[nodiscard]] std::vector<Sample> sample(std::span<const double> lags) const {
    std::vector<double> values(lags.size());
    std::vector<double> noise(lags.size());
    source_.sample(lags, values, noise);
    std::vector<Sample> samples(lags.size());
    for (std::size_t i = 0; i < lags.size(); ++i) samples[i] = {lags[i], values[i], noise[i]};
    return samples;
  }

  /// Divides the samples by the piece's envelope, which for a logarithmic piece is chosen here.
  void normalise(ProfilePiece& piece, Interpolant& fit) const {
    constexpr double steepest = 4;
    const std::size_t last = rule_.size() - 1;
    if (piece.logarithmic) {
      const double power =
          power_between(piece.approach, {fit.x[0], fit.values()[0]}, {fit.x[last], fit.values()[last]});
      piece.power = std::isnan(power) ? 0 : std::clamp(power, -steepest, steepest);
    }
    if (piece.power == 0) return;
    Interpolant::Values factors{};
    for (std::size_t j = 0; j <= last; ++j) factors[j] = piece.envelope(piece.approach.distance(fit.x[j]));
    fit.divide(factors);
  }

  /// Whether errors relative to the series' largest value are small everywhere on the piece.
  [[nodiscard]] bool is_level(const ProfilePiece& piece, const Interpolant& fit, double largest, double earlier) const {
    if (piece.near == 0 && piece.power > 0 && fit.scale() > max_growth * largest + least_value_) return false;
    const std::size_t third = rule_.size() / 3;
    const double start = largest_magnitude(fit.values().first(third));
    const double noise = largest_magnitude(fit.noise().first(third)) + least_value_;
    return fit.scale() <= max_growth * std::max({start, earlier, noise / (4 * epsilon)});
  }

  /// A jump or the flank of a peak could lie between the outermost node and the end.
  [[nodiscard]] bool holds_at_ends(const ProfilePiece& piece, double allowance) const {
    if (source_.inverted && source_.waypoints.empty()) return true;
    const auto inside = [&](double distance, double direction) {
      const double lag = piece.approach.at(distance);
      return sample_at(source_.sample, lag + direction * piece.approach.side * 4 * epsilon * lag);
    };
    const std::array<Sample, 2> ends = {inside(piece.far, -1), piece.near > 0 ? inside(piece.near, 1) : Sample{}};
    return agrees(piece, allowance, std::span(ends).first(piece.near > 0 ? 2 : 1), source_.sample);
  }

  /// An error that cannot matter. A power of the lag keeps its relative accuracy towards 0, as first-kind equations
  /// need; the foot of a peak does not.
  [[nodiscard]] double error_floor(const ProfilePiece& piece) const {
    constexpr double clear_of_zero = 1e-3;
    const bool is_foot = flat_at_zero_ || piece.from() > clear_of_zero * length_;
    const double mass = witnesses_.mass(piece.from()) + (is_foot ? witnesses_.later_mass(piece.from()) : 0);
    return negligible * mass / piece.to() + least_value_;
  }

  /// The piece with its series, if that resolves the kernel.
  std::optional<ProfilePiece> attempt(ProfilePiece piece) {
    if (attempts_left_-- == 0) refuse("cannot be resolved: it varies too fast or is too noisy near", piece.from());
    Interpolant fit(rule_);
    for (std::size_t j = 0; j < rule_.size(); ++j) fit.x[j] = piece.approach.at(piece.distance_at(rule_.positions[j]));
    if (const double* lag = fit.sample(source_.sample)) {
      if (piece.near == 0) return std::nullopt;
      refuse("is not finite at", *lag);
    }
    const double largest = largest_magnitude(fit.values());
    normalise(piece, fit);
    const double earlier = witnesses_.mass(piece.from()) / piece.to();
    const double reach = piece.logarithmic ? std::max(1.0, piece.envelope(piece.near)) : 1;
    const double floor = error_floor(piece) / reach;
    constexpr double of_an_inversion = 64 * epsilon;  // a sum of a dozen terms, each with a few roundings
    const bool converges = fit.converges(source_.sample, floor, source_.inverted ? of_an_inversion : 0);
    const double width = piece.far - piece.near;
    // Narrow pieces close in on a jump or a singularity that was not listed. Rounding of the lags excuses any series
    // there, so what it leaves open must be too small to matter.
    constexpr double narrow = 1e-9;
    constexpr double harmless = 1e-10;
    const bool is_singular = piece.approach.origin == 0 && width < narrow * piece.to() &&
                             fit.tail() * width > harmless * witnesses_.mass(length_) + least_value_;
    constexpr double narrowest = 512 * epsilon;
    if (piece.near > 0 && width <= narrowest * piece.to()) {
      if (is_singular) {
        refuse("is not integrable, or has a singularity that is not among its breakpoints, at", piece.from());
      }
      piece.coefficients = {fit.values()[rule_.size() / 2]};
      return piece;
    }
    if (!converges || is_singular ||
        !is_level(piece, fit, largest, std::max(piece.logarithmic ? 0 : earlier, floor / epsilon)))
      return std::nullopt;
    piece.coefficients = fit.series();
    const auto inside = witnesses_.between(piece.from(), piece.to());
    if (!agrees(piece, fit.allowance(), inside, source_.sample)) return std::nullopt;
    if (!holds_at_ends(piece, fit.allowance())) return std::nullopt;
    return piece;
  }

  /// Appends pieces for a range of distances that does not reach the origin, in the order of the distances.
  void cover(ProfilePiece range) {
    constexpr double octave = 2.3;
    // Logarithmic pieces are few but slow to evaluate, so they are kept to lags that marching rarely sees.
    constexpr double far_down = 1e-5;
    const Approach approach = range.approach;
    const bool wide = range.far > octave * range.near;
    range.logarithmic = wide && range.far < far_down * (to_ - from_);
    if (range.logarithmic || !wide || range.near == from_) {
      if (auto piece = attempt(range)) {
        result_.pieces.push_back(std::move(*piece));
        return;
      }
    }
    constexpr double stubborn = 1.0 / 100;  // of the stretch between two breakpoints
    if (approach.origin == 0 && range.far - range.near < stubborn * (to_ - from_) && !source_.inverted) {
      if (range.near == from_) return grade({from_, 1}, range.far - from_);
      if (range.far == to_) return grade({to_, -1}, to_ - range.near);
    }
    const double cut = approach.exact(wide ? range.far * std::pow(range.near / range.far, 1 - variant_.cut)
                                           : range.near + variant_.cut * (range.far - range.near));
    cover({.approach = approach, .near = range.near, .far = cut});
    cover({.approach = approach, .near = cut, .far = range.far});
  }

  /// Nearly the longest cap that resolves the kernel, by bisection in the logarithm of its length.
  std::optional<ProfilePiece> find_cap(Approach approach, double extent, double least, double power) {
    const auto cap_at = [&](double depth) {
      const double far = depth == 0 ? extent : approach.exact(extent * std::exp(-depth));
      return attempt({.approach = approach, .far = far, .power = power});
    };
    constexpr double room = 4;  // a cap that ends just above the last rung would have no witnesses
    const double deepest = std::log(extent) - std::log(least) - room;
    const double step = -2 * std::log(variant_.cut);
    double failed = 0;
    double depth = 0;
    std::optional<ProfilePiece> cap;
    while (!(cap = cap_at(depth))) {
      if (depth >= deepest) return std::nullopt;
      failed = depth;
      depth = std::min(std::max(2 * depth, step), deepest);
    }
    while (depth - failed > std::max(1.5 * step, cap->coefficients.size() > 2 ? 0 : depth / 4)) {
      const double middle = (depth + failed) / 2;
      auto longer = cap_at(middle);
      (longer ? depth : failed) = middle;
      if (longer) cap = std::move(longer);
    }
    return cap;
  }

  /// A bare power law below the last rung, where the kernel has no form that a cap could take.
  [[nodiscard]] ProfilePiece extrapolate(Approach approach, double extent, const Ladder& ladder) const {
    constexpr double acceptable = 1e-6;  // smaller errors show as the difference of the variants
    const Sample& last = ladder.rungs.rbegin()[static_cast<std::ptrdiff_t>(variant_.spare_rungs)];
    const double far = approach.distance(last.x);
    const auto above = [&](double ratio) {
      return sample_at(source_.sample, approach.at(std::min(ratio * far, extent)));
    };
    const Sample next = above(3);
    const double local = power_between(approach, last, next);
    const double drift = std::abs(local - power_between(approach, next, above(9)));
    const bool follows = local > -1 && drift < 1;
    const double power = !follows ? 0 : ladder.steady && std::abs(local - ladder.power) < 1e-5 ? ladder.power : local;
    double error = std::abs(last.value) * far / (1 + power) * (follows ? drift / std::pow(1 + power, 2) : 1);
    if (source_.inverted) error *= far / extent;  // the transform gives the cap's integral, so only its shape is open
    if (error > acceptable * witnesses_.mass(length_)) {
      if (ladder.failed) refuse("is not finite just beyond", last.x);
      refuse("is not integrable, or too singular to be resolved in double precision, at", approach.origin);
    }
    return {.approach = approach, .far = far, .power = power, .coefficients = {last.value}};
  }

  /// Appends a cap at the origin and ever longer pieces up to the distance `extent`, in the order of the lags.
  void grade(Approach approach, double extent) {
    constexpr double distinguishable = 4096 * epsilon;
    const double least = std::max(least_lag * std::max(extent, 1.0), distinguishable * approach.origin);
    const std::size_t first = result_.pieces.size();
    if (extent < 64 * least) {
      const double value = sample_at(source_.sample, approach.at(extent / 2)).value;
      if (!std::isfinite(value)) refuse("is not finite at", approach.origin);
      result_.pieces.push_back({.approach = approach, .far = extent, .coefficients = {value}});
      return;
    }
    const Ladder ladder = descend(source_.sample, approach, extent, least, !source_.inverted);
    if (ladder.rungs.size() < 2) refuse("is not finite at", approach.at(extent / 16));
    constexpr double barely_integrable = -1 + 1e-6;
    if (ladder.power < barely_integrable && ladder.steady) {
      refuse(
          "is not integrable at", approach.origin,
          ": it grows like the power " + to_text(ladder.power, 3) + " of the distance, and the power must be above -1");
    }
    const double trusted = ladder.rungs.back().x;
    witnesses_.dismiss(std::min(approach.origin, trusted), std::max(approach.origin, trusted));
    witnesses_.add(ladder.rungs);
    if (approach.origin == 0)
      flat_at_zero_ =
          ladder.power == 0 && std::abs(ladder.rungs.back().value) <= least_value_ + ladder.rungs.back().noise;
    const double last_rung = approach.distance(ladder.rungs.back().x);
    // A ladder that ends early has not shown its power, but the usual ones are worth a try.
    constexpr double early = 1e-8;
    const double power = ladder.steady ? ladder.power : std::max(std::round(2 * ladder.power) / 2, -0.5);
    const auto cap =
        ladder.steady || last_rung > early * extent ? find_cap(approach, extent, last_rung, power) : std::nullopt;
    result_.pieces.push_back(cap ? *cap : extrapolate(approach, extent, ladder));
    if (approach.origin == 0) describe(ladder, cap, extent);

    const double cap_end = result_.pieces.back().far;
    std::vector<double> edges = {extent};
    constexpr double widest = 1e-30;  // keeps the envelope of a logarithmic piece finite
    while (edges.back() > cap_end) {
      const double depth = edges.back() / extent;
      const double next = edges.back() * (depth > 1e-5 ? variant_.cut : std::max(std::pow(depth, 0.4), widest));
      edges.push_back(next * variant_.cut > 0.7 * cap_end ? approach.exact(next) : cap_end);
    }
    for (std::size_t i = edges.size() - 1; i > 0; --i)
      cover({.approach = approach, .near = edges[i], .far = edges[i - 1]});
    if (approach.side < 0)
      std::reverse(result_.pieces.begin() + static_cast<std::ptrdiff_t>(first), result_.pieces.end());
  }

  void describe(const Ladder& ladder, const std::optional<ProfilePiece>& cap, double extent) {
    constexpr double logarithmic_drift = 0.05;
    const double whole = std::round(ladder.power);
    const bool logarithm = !ladder.steady && whole >= 0 && std::abs(ladder.power - whole) < logarithmic_drift;
    result_.exponent = 1 + (logarithm ? whole : result_.pieces.back().power);
    // A weak singularity also admits a polynomial cap, but only one so short that the kernel hardly varies on it.
    constexpr double noticeable = 0.01;
    const auto varies = [&](std::span<const double> c) {
      return c.size() > 1 && largest_magnitude(c.subspan(1)) > noticeable * std::abs(c[0]);
    };
    result_.smooth_at_zero =
        cap && cap->is_polynomial() && (cap->far > noticeable * extent || varies(cap->coefficients));
  }

  const KernelSource& source_;
  double length_;
  Variant variant_;
  const GaussRule& rule_;
  std::size_t attempts_left_;
  double least_value_ = least_trusted_value;
  bool flat_at_zero_ = false;  ///< the kernel vanishes there faster than any power
  double from_ = 0;            ///< the breakpoints around the lags in hand
  double to_ = 0;
  Witnesses witnesses_;
  ResolvedKernel result_;
};

}  // namespace

ResolvedKernel resolve(const KernelSource& source, double length, int variant) {
  return Resolver(source, length, variant).run();
}

}  // namespace sincconv::internal
