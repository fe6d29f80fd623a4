#include "records/forcing.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <utility>

namespace sincconv::internal {
namespace {

constexpr double roundings = 8 * std::numeric_limits<double>::epsilon();

/// Where a piece is sampled, each place as far as can be from those before it (Leja's order). The first four settle a
/// straight line, with two to spare.
constexpr std::array places{0.0, 1.0, 0.4471, 0.7865, 0.1583, 0.9242, 0.0573, 0.6121, 0.2893, 0.9763};
constexpr std::size_t spare_places = 2;
constexpr std::size_t few_places = 4;
using Samples = std::array<double, places.size()>;

/// A pulse that nobody announced must be wider than the gaps between the samples of this many pieces.
constexpr double least_pieces = 512;

struct Fit {
  Signal::Polynomial coefficients{};
  std::size_t terms = 0;
  double misfit = 0;
  double peak = 0;
};

/// The polynomial of least degree through the first samples that is within `bound` of the others, by Newton's scheme.
bool interpolate(std::span<const double> x, const double* values, std::size_t most_terms, double bound, Fit& fit) {
  Samples rest{};
  Samples product{};  // of x − x[k] over the samples that are used
  std::array<double, Signal::most_terms + 1> powers{1};
  std::copy_n(values, x.size(), rest.begin());
  product.fill(1);
  fit.coefficients = {};
  for (std::size_t k = 0; k < most_terms; ++k) {
    const double difference = rest[k] / product[k];
    fit.misfit = 0;
    for (std::size_t i = k + 1; i < x.size(); ++i) {
      rest[i] -= difference * product[i];
      product[i] *= x[i] - x[k];
      fit.misfit = std::max(fit.misfit, std::abs(rest[i]));
    }
    for (std::size_t j = 0; j <= k; ++j) fit.coefficients[j] += difference * powers[j];
    fit.terms = k + 1;
    if (fit.misfit <= bound) return true;
    for (std::size_t j = k + 1; j > 0; --j) powers[j] = powers[j - 1] - x[k] * powers[j];
    powers[0] *= -x[k];
  }
  return false;
}

double largest(const double* values, std::size_t count) {
  double size = 0;
  for (std::size_t i = 0; i < count; ++i) size = std::max(size, std::abs(values[i]));
  return size;
}

class Sampler {
 public:
  Sampler(const ForcingFunction& forcing, const Stretches& stretches, const ForcingRequest& request)
      : forcing_(forcing),
        stretches_(stretches),
        request_(request),
        interval_{stretches[0].start, stretches[stretches.size() - 1].end},
        values_(places.size() * request.columns),
        sizes_(request.columns),
        input_of_(request.columns, none),
        budget_(pieces_per_stretch * (stretches.size() + static_cast<std::size_t>(least_pieces))) {}

  std::optional<std::vector<Input>> run() {
    for (const double place : std::span(places).subspan(2)) {  // for the sizes of columns that start from nothing
      stretch_ = stretches_.around(interval_.start + place * interval_.length());
      if (!sample(stretch_, few_places)) return {};
    }
    auto waypoint = request_.waypoints.begin();
    const double longest = interval_.length() / least_pieces;
    for (std::size_t k = 0; k < stretches_.size(); ++k) {
      stretch_ = stretches_[k];
      for (double start = stretch_.start; start < stretch_.end;) {
        while (waypoint != request_.waypoints.end() && *waypoint <= start) ++waypoint;
        double end = stretch_.end - start > 2 * longest ? start + longest : stretch_.end;
        if (waypoint != request_.waypoints.end()) end = std::min(end, *waypoint);
        if (!(end > start) || !resolve({start, end}, 0)) return {};
        start = end;
      }
    }
    return std::move(inputs_);
  }

 private:
  static constexpr std::size_t none = std::numeric_limits<std::size_t>::max();
  static constexpr std::size_t pieces_per_stretch = 64;  // tried; with more, panels of high degree are cheaper
  static constexpr int deepest = 200;                    // halvings resolve t^0.25 to rounding

  [[nodiscard]] const double* column(std::size_t c) const { return &values_[c * count_]; }

  /// The times are doubles, and the fit takes them as they are, so that their rounding is no noise on a steep row.
  bool sample(Interval piece, std::size_t wanted) {
    const double first = std::max(std::nextafter(piece.start, INFINITY), piece.start + 0x1p-60 * piece.length());
    const double last = std::max(first, std::nextafter(piece.end, -INFINITY));
    Samples offsets{};
    count_ = 0;
    for (std::size_t i = 0; i < wanted; ++i) {
      const double t = std::clamp(piece.start + places[i] * piece.length(), first, last);
      x_[count_] = (t - piece.start) / piece.length();
      offsets[count_] = t - stretch_.start;
      const auto earlier = std::span(x_).first(count_);
      if (std::ranges::find(earlier, x_[count_]) == earlier.end()) ++count_;
    }
    crowded_ = count_ < wanted;
    forcing_(times_in(stretch_, {offsets.data(), count_}), values_.data());
    for (std::size_t c = 0; c < request_.columns; ++c) {
      if (!std::all_of(column(c), column(c) + count_, [](double value) { return std::isfinite(value); })) return false;
      sizes_[c] = std::max(sizes_[c], largest(column(c), count_));
    }
    return true;
  }

  [[nodiscard]] bool is_multiple(std::size_t c, double share, std::size_t of) const {
    const double bound = roundings * largest(column(c), count_);
    for (std::size_t i = 0; i < count_; ++i) {
      if (!(std::abs(column(c)[i] - share * column(of)[i]) <= bound)) return false;
    }
    return true;
  }

  /// Columns stay in one input for as long as they are multiples of its first. Those that part from it together, or
  /// that leave zero together, make a new one, which takes over their past.
  bool regroup(double start) {
    const std::size_t known = inputs_.size();
    std::vector<std::pair<std::size_t, double>> sources;  // of each new input: the old one, and its share of that
    for (std::size_t c = 0; c < request_.columns; ++c) {
      const std::size_t old = input_of_[c];
      const double old_share = old == none ? 0 : inputs_[old].shares[c];
      if (is_multiple(c, old_share, old == none ? c : leaders_[old])) continue;
      if (old != none) inputs_[old].shares[c] = 0;
      const auto top =
          static_cast<std::size_t>(std::max_element(column(c), column(c) + count_,
                                                    [](double a, double b) { return std::abs(a) < std::abs(b); }) -
                                   column(c));
      std::size_t home = known;
      double share = 1;
      for (; home < inputs_.size(); ++home) {
        const auto [source, leading_share] = sources[home - known];
        share = old == none ? column(c)[top] / column(leaders_[home])[top] : old_share / leading_share;
        if (source == old && is_multiple(c, share, leaders_[home])) break;
      }
      if (home == inputs_.size()) {
        if (home == request_.most_inputs) return false;
        inputs_.push_back(old == none ? silent_until(start) : scaled(inputs_[old], old_share));
        inputs_.back().shares.assign(request_.columns, 0);
        leaders_.push_back(c);
        sources.emplace_back(old, old_share);
        share = 1;
      }
      input_of_[c] = home;
      inputs_[home].shares[c] = share;
    }
    return true;
  }

  [[nodiscard]] Input silent_until(double time) const {
    Input input{Signal(interval_.start), {}};
    if (time > interval_.start) input.signal.append(time, std::array{0.0});
    return input;
  }

  static Input scaled(Input input, double factor) {
    input.signal.scale(factor);
    input.peak *= std::abs(factor);
    input.total_misfit *= std::abs(factor);
    for (auto& entry : input.worst_misfit) entry.second *= std::abs(factor);
    return input;
  }

  bool fit_inputs(Interval piece) {
    const std::span x(x_.data(), count_);
    const std::size_t most_terms = crowded_ ? std::min(count_, Signal::most_terms) : count_ - spare_places;
    fits_.resize(inputs_.size());
    for (std::size_t i = 0; i < inputs_.size(); ++i) {
      const double* const values = column(leaders_[i]);
      Fit& fit = fits_[i];
      fit.peak = largest(values, count_);
      if (interpolate(x, values, most_terms, roundings * fit.peak, fit)) continue;
      if (count_ == few_places) return false;
      // An expression that computes with t, as u(t/60) does, turns the rounding of t into noise.
      const auto [low, high] = std::minmax_element(values, values + count_);
      const double jitter = roundings * std::abs(piece.start) * (*high - *low) / piece.length();
      if (!interpolate(x, values, most_terms, jitter + request_.tolerance * sizes_[leaders_[i]], fit)) return false;
    }
    return true;
  }

  bool resolve(Interval piece, int depth) {
    if (budget_-- == 0 || depth > deepest) return false;
    for (const std::size_t wanted : {few_places, places.size()}) {
      if (!sample(piece, wanted) || !regroup(piece.start)) return false;
      if (!fit_inputs(piece)) continue;
      for (std::size_t i = 0; i < inputs_.size(); ++i) keep(piece, fits_[i], inputs_[i]);
      return true;
    }
    const double middle = piece.start + piece.length() / 2;
    return resolve({piece.start, middle}, depth + 1) && resolve({middle, piece.end}, depth + 1);
  }

  static void keep(Interval piece, const Fit& fit, Input& input) {
    input.signal.append(piece.end, std::span(fit.coefficients).first(fit.terms));
    if (fit.peak > input.peak) {
      input.peak = fit.peak;
      input.highest = piece;
    }
    if (fit.misfit == 0) return;
    input.total_misfit += fit.misfit * piece.length();
    double& worst = input.worst_misfit[std::ilogb(piece.length()) + 1];
    worst = std::max(worst, fit.misfit);
  }

  const ForcingFunction& forcing_;
  const Stretches& stretches_;
  ForcingRequest request_;
  Interval interval_;
  Interval stretch_;

  Samples x_{};
  std::size_t count_ = 0;
  bool crowded_ = false;  ///< whether the piece holds so few doubles that some places coincide
  std::vector<double> values_;
  std::vector<double> sizes_;
  std::vector<Fit> fits_;

  std::vector<Input> inputs_;
  std::vector<std::size_t> leaders_;   ///< for each input, the column that it equals
  std::vector<std::size_t> input_of_;  ///< for each column
  std::size_t budget_;
};

}  // namespace

Stretches::Stretches(const System& system) {
  const Interval interval = system.interval;
  edges_.reserve(system.breakpoints.size() + 2);
  edges_.push_back(interval.start);
  for (const double time : system.breakpoints) {
    if (time > interval.start && time < interval.end) edges_.push_back(time);
  }
  edges_.push_back(interval.end);
  if (!std::ranges::is_sorted(edges_)) std::ranges::sort(edges_);
  edges_.erase(std::unique(edges_.begin(), edges_.end()), edges_.end());
}

Interval Stretches::around(double t) const {
  const auto after = std::upper_bound(edges_.begin() + 1, edges_.end() - 1, t);
  return {*(after - 1), *after};
}

std::optional<std::vector<Input>> sample_forcing(const ForcingFunction& forcing, const Stretches& stretches,
                                                 const ForcingRequest& request) {
  return Sampler(forcing, stretches, request).run();
}

}  // namespace sincconv::internal
