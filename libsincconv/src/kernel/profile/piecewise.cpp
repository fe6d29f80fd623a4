#include "kernel/profile/piecewise.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace sincconv::internal {
namespace {

constexpr std::size_t moment_count = KernelProfile::max_degree + 1;
constexpr double infinity = std::numeric_limits<double>::infinity();

/// Integrates pieces against the Legendre polynomials of the lags [first, first + width]. Points are carried as
/// offsets from `first`, since the width can be far below its rounding error.
class MomentSum {
 public:
  MomentSum(double first, double width, KernelMoments& moments) : first_(first), width_(width), moments_(moments) {}

  void add_point(double offset, double weight) {
    if (count_ == x_.size()) flush();
    x_[count_] = 2 * (offset / width_) - 1;
    weights_[count_++] = weight;
  }

  /// The part of a piece between two offsets.
  void add_piece(const ProfilePiece& piece, double low, double high) {
    if (piece.coefficients.empty() || high <= low) return;
    if (piece.is_polynomial()) {
      constexpr std::size_t cubic_points = 14;
      const std::size_t terms = piece.coefficients.size() + static_cast<std::size_t>(piece.power);
      return add_linear(piece, low, high, terms <= 5 ? cubic_points : terms <= 25 ? moment_count : max_gauss_points);
    }
    const double nearest = std::max(distance(piece, piece.approach.side > 0 ? low : high), piece.near);
    if (nearest == 0) return add_cap(piece, high - low);
    if (high - low <= nearest) return add_linear(piece, low, high, fine_points);
    // The polynomials vary little over a range that is short beside the width, so the steps in log d can grow.
    constexpr double least_step = 0.8;
    const double longest_step = 16 / (std::abs(piece.power + 1) + 0.25);
    for (double far = nearest + (high - low); far > nearest;) {
      const double step = std::min(std::max(std::log(width_ / far), least_step), longest_step);
      const double near = std::max(far * std::exp(-step), nearest);
      add_logarithmic(piece, near, far);
      far = near;
    }
  }

  void flush() { add_legendre_moments({x_.data(), std::exchange(count_, 0)}, weights_, moments_); }

 private:
  static constexpr std::size_t fine_points = 32;
  using Points = std::array<double, max_gauss_points>;

  [[nodiscard]] double distance(const ProfilePiece& piece, double offset) const {
    return piece.approach.side * ((first_ - piece.approach.origin) + offset);
  }
  [[nodiscard]] double offset(const ProfilePiece& piece, double distance) const {
    return piece.approach.side * distance - (first_ - piece.approach.origin);
  }

  void add_linear(const ProfilePiece& piece, double low, double high, std::size_t count) {
    const GaussRule& rule = gauss_rule(count);
    Points values;
    for (std::size_t j = 0; j < count; ++j) values[j] = distance(piece, low + (high - low) * rule.positions[j]);
    piece.values({values.data(), count}, values);
    for (std::size_t j = 0; j < count; ++j) {
      add_point(low + (high - low) * rule.positions[j], (high - low) * values[j] * rule.weights[j]);
    }
  }

  void add_logarithmic(const ProfilePiece& piece, double near, double far) {
    const GaussRule& rule = gauss_rule(fine_points);
    const double step = std::log(far / near);
    Points distances;
    Points values;
    for (std::size_t j = 0; j < fine_points; ++j) distances[j] = far * std::exp(-step * rule.positions[j]);
    piece.values({distances.data(), fine_points}, values);
    for (std::size_t j = 0; j < fine_points; ++j) {
      add_point(offset(piece, distances[j]), distances[j] * values[j] * step * rule.weights[j]);
    }
  }

  // Product integration with ∫ x^q Pₙ(2x − 1) dx = q(q − 1)…(q − n + 1)/((q + 1)…(q + n + 1)) over [0, 1].
  void add_cap(const ProfilePiece& piece, double extent) {
    const GaussRule& rule = gauss_rule(piece.coefficients.size() == 1 ? moment_count : max_gauss_points);
    const double q = piece.power;
    Points moments{1 / (1 + q)};
    Points weights;
    Points values;
    for (std::size_t n = 1; n < rule.size(); ++n) {
      const auto m = static_cast<double>(n);
      moments[n] = moments[n - 1] * ((q - (m - 1)) / (q + m + 1));
    }
    rule.weights_for({moments.data(), rule.size()}, weights);
    for (std::size_t j = 0; j < rule.size(); ++j) values[j] = 2 * (extent / piece.far) * rule.positions[j] - 1;
    legendre_series(piece.coefficients, {values.data(), rule.size()}, values);
    const double scale = extent * piece.envelope(extent);
    for (std::size_t j = 0; j < rule.size(); ++j) {
      add_point(offset(piece, extent * rule.positions[j]), scale * weights[j] * values[j]);
    }
  }

  double first_;
  double width_;
  KernelMoments& moments_;
  std::array<double, 8 * moment_count> x_;
  std::array<double, 8 * moment_count> weights_;
  std::size_t count_ = 0;
};

}  // namespace

Piecewise::Piecewise(std::vector<ProfilePiece> pieces)
    : pieces_(std::move(pieces)), later_spans_(pieces_.size(), infinity) {
  starts_.reserve(pieces_.size());
  for (const ProfilePiece& piece : pieces_) starts_.push_back(piece.from());
  for (std::size_t i = pieces_.size() - 1; i > 0; --i) {
    const ProfilePiece& piece = pieces_[i];
    const bool joint = starts_abruptly(i);
    later_spans_[i - 1] = joint ? 0 : std::min(later_spans_[i], piece.smooth_span(starts_[i]));
    if (joint) last_joint_ = std::max(last_joint_, starts_[i]);
  }
  constexpr double prefix_ratio = 1.3;  // each is made from the one before, so they must be few
  for (std::size_t i = 1; i < pieces_.size(); ++i) {
    if (!prefixes_.empty() && starts_[i] < prefix_ratio * starts_[prefixes_.back().piece]) continue;
    KernelMoments moments{};
    add_moments(0, starts_[i], moments);
    prefixes_.push_back({i, {}});
    gauss_rule(moment_count).weights_for(moments, prefixes_.back().weights);
  }
}

std::size_t Piecewise::locate(double lag) const {
  return static_cast<std::size_t>(std::upper_bound(starts_.begin() + 1, starts_.end(), lag) - starts_.begin()) - 1;
}

bool Piecewise::starts_abruptly(std::size_t index) const {
  return pieces_[index].after_breakpoint &&
         !(pieces_[index].coefficients.empty() && pieces_[index - 1].coefficients.empty());
}

void Piecewise::add_values(std::span<const double> lags, std::span<double> out) const {
  std::array<double, 4 * max_gauss_points> values;
  for (std::size_t first = 0; first < lags.size();) {
    const std::size_t index = locate(lags[first]);
    const ProfilePiece& piece = pieces_[index];
    const double from = starts_[index];
    const double to = index + 1 < starts_.size() ? starts_[index + 1] : HUGE_VAL;
    const std::size_t most = std::min(values.size(), lags.size() - first);
    std::size_t count = 0;
    do {
      values[count] = piece.approach.distance(lags[first + count]);
    } while (++count < most && lags[first + count] >= from && lags[first + count] < to);
    if (!piece.coefficients.empty()) {
      piece.values({values.data(), count}, values);
      for (std::size_t i = 0; i < count; ++i) out[first + i] += values[i];
    }
    first += count;
  }
}

void Piecewise::add_moments(double first, double width, KernelMoments& moments) const {
  MomentSum sum(first, width, moments);
  std::size_t index = locate(first);
  if (first == 0) {
    const auto after = std::partition_point(prefixes_.begin(), prefixes_.end(),
                                            [&](const Prefix& prefix) { return starts_[prefix.piece] <= width; });
    if (after != prefixes_.begin()) {
      const Prefix& prefix = after[-1];
      index = prefix.piece;
      const GaussRule& rule = gauss_rule(moment_count);
      for (std::size_t j = 0; j < moment_count; ++j)
        sum.add_point(starts_[index] * rule.positions[j], prefix.weights[j]);
    }
  }
  for (; index < pieces_.size() && starts_[index] - first < width; ++index) {
    const double end = index + 1 < starts_.size() ? starts_[index + 1] - first : width;
    sum.add_piece(pieces_[index], std::max(starts_[index] - first, 0.0), std::min(end, width));
  }
  sum.flush();
}

bool Piecewise::is_smooth(double from, double to, double width) const {
  std::size_t index = locate(from);
  const auto is_last = [&] { return index + 1 == pieces_.size() || starts_[index + 1] >= to; };
  if (is_last() && !pieces_[index].logarithmic && pieces_[index].power == 0) return true;
  while (width <= pieces_[index].smooth_span(std::max(from, starts_[index]))) {
    if (is_last()) return true;
    if (starts_abruptly(++index)) break;
  }
  return false;
}

double Piecewise::smooth_span(double lag) const {
  if (lag < last_joint_) return 0;
  const std::size_t index = locate(lag);
  const ProfilePiece& piece = pieces_[index];
  if (index + 1 == pieces_.size() && !piece.logarithmic && piece.power == 0) return infinity;
  return std::min(later_spans_[index], piece.smooth_span(lag));
}

}  // namespace sincconv::internal
