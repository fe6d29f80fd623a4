#include "records/response.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "sincconv/internal/legendre.hpp"
#include "sincconv/internal/simd.hpp"

namespace sincconv::internal {
namespace {

/// As many as the largest Radau panel has, and enough for a power over an octave.
constexpr std::size_t terms = 24;

/// The ends of the pieces: those of the panels, and on one that is no polynomial, octaves towards its breakpoint.
std::vector<double> cuts_of(const Trajectory& trajectory, Interval lags) {
  constexpr double resolution = 0x1p-40;  // of a lag; the rounding of the nodes would spoil a shorter piece
  std::vector<double> cuts{lags.start};
  const auto add = [&](double lag) {
    if (lag > cuts.back() * (1 + resolution) && lag < lags.end * (1 - resolution)) cuts.push_back(lag);
  };
  for (std::size_t p = 0; p < trajectory.panels(); ++p) {
    const Panel& panel = trajectory.panel(p);
    add(panel.start.high);
    if (panel.rule->is_polynomial()) continue;
    const double offset = panel.start - Instant{panel.origin};
    const double reach = offset + panel.length;
    constexpr double least_piece = 1.2;  // the ratio of its ends
    const double shortest = std::max({lags.start, resolution * panel.origin, least_piece * offset});
    for (int octave = std::ilogb(shortest) - std::ilogb(reach); octave < 0; ++octave) {
      if (std::ldexp(reach, octave) > least_piece * offset) add(panel.origin + std::ldexp(reach, octave));
    }
  }
  cuts.push_back(lags.end);
  return cuts;
}

double end_value(const double* series, double side) {
  double value = 0;
  for (std::size_t k = terms; k-- > 0;) value = value * side + series[k];
  return value;
}

}  // namespace

void differentiate_series(double* coefficients, std::size_t count, std::size_t stride, double length) {
  std::array<double, 2> sums{};  // of the later coefficients of even and of odd degree
  for (std::size_t k = count; k-- > 0;) {
    sums[k % 2] += coefficients[k * stride];
    coefficients[k * stride] = static_cast<double>(4 * k + 2) / length * sums[(k + 1) % 2];
  }
}

Response::Response(std::span<const std::shared_ptr<const Result>> solves, double shortest, double tolerance)
    : innermost_(solves.front()),
      at_zero_(innermost_->trajectory.outputs()),
      peaks_(at_zero_.size()),
      flaws_(at_zero_.size()) {
  innermost_->trajectory.evaluate(0.0, at_zero_);
  for (const auto& solve : solves) {
    const std::size_t first = pieces_.size();
    const Interval lags{first == 0 ? shortest : pieces_.back().lags.end, solve->interval.end};
    const std::vector<double> cuts = cuts_of(solve->trajectory, lags);
    for (std::size_t k = 0; k + 1 < cuts.size(); ++k) add_piece(solve->trajectory, {cuts[k], cuts[k + 1]});
    judge_pieces(first, tolerance);
  }
}

void Response::add_piece(const Trajectory& trajectory, Interval lags) {
  const GaussRule& rule = gauss_rule(terms);
  const std::size_t count = columns();
  std::array<double, terms> nodes{};
  for (std::size_t q = 0; q < terms; ++q) nodes[q] = lags.start + lags.length() * rule.positions[q];
  std::vector<double> rows(terms * count);
  trajectory.evaluate(nodes, rows);

  Piece piece{lags, Matrix(terms, count), Matrix(count, terms), Matrix(count, Signal::most_terms), {}, {}};
  for (std::size_t c = 0; c < count; ++c) {
    const double level = rows[c];  // taken out, or its rounding would enter the slope
    std::array<double, terms> change{};
    double variation = pieces_.empty() ? std::abs(level) : pieces_.back().variation[c];
    for (std::size_t q = 0; q < terms; ++q) {
      change[q] = rows[q * count + c] - level;
      if (q > 0) variation += std::abs(change[q] - change[q - 1]);
      peaks_[c] = std::max(peaks_[c], std::abs(rows[q * count + c]));
    }
    piece.variation.push_back(variation);
    rule.coefficients(change, {piece.series.column(c), terms});
    piece.series(0, c) += level;
    for (std::size_t k = 0; k < terms; ++k) piece.slope(c, k) = piece.series(k, c);
    differentiate_series(&piece.slope(c, 0), terms, count, lags.length());
  }

  if (!pieces_.empty()) {
    const Piece& last = pieces_.back();
    std::array<double, terms> weights{};
    for (std::size_t q = 0; q < terms; ++q) weights[q] = last.lags.length() * rule.weights[q];
    double shrink = 1;
    for (std::size_t k = 1; k < Signal::most_terms; ++k) {
      shrink *= last.lags.start / lags.start;
      for (std::size_t q = 0; q < terms; ++q) {
        weights[q] *= (last.lags.start + last.lags.length() * rule.positions[q]) / lags.start;
      }
      std::array<double, terms> moments{};
      add_legendre_moments(rule.nodes, weights, moments);
      for (std::size_t c = 0; c < count; ++c) piece.before(c, k) = shrink * last.before(c, k);
      simd::multiply(count, terms, 1, last.slope.data(), count, moments.data(), terms, piece.before.column(k), count,
                     true);
    }
  }
  trajectory.evaluate(lags.start, {piece.before.column(0), count});
  pieces_.push_back(std::move(piece));
}

// The gaps between pieces show the noise of the solve, even in a column that is nothing else. One that stands out of
// them is a jump, or a singularity that the last piece before it did not resolve.
void Response::judge_pieces(std::size_t first, double tolerance) {
  constexpr double standing_out = 16;
  for (std::size_t c = 0; c < columns(); ++c) {
    std::vector<double> gaps{0};
    for (std::size_t p = first + 1; p < pieces_.size(); ++p) {
      gaps.push_back(
          std::abs(end_value(pieces_[p].series.column(c), -1) - end_value(pieces_[p - 1].series.column(c), 1)));
    }
    std::vector<double> sorted = gaps;
    std::ranges::sort(sorted);
    constexpr std::size_t telling = 8;  // among fewer, most gaps could be jumps
    const double usual = gaps.size() < telling ? 0 : sorted[gaps.size() / 2];
    const double noise = std::max(tolerance * peaks_[c], standing_out * usual);
    for (const double gap : gaps) flaws_[c] += gap > noise ? gap : usual;
    for (std::size_t p = first; p < pieces_.size(); ++p) pieces_[p].noise.push_back(noise);
  }
}

std::size_t Response::locate(double lag) const {
  const auto has_begun = [lag](const Piece& piece) { return piece.lags.start <= lag; };
  return static_cast<std::size_t>(std::partition_point(pieces_.begin() + 1, pieces_.end(), has_begun) -
                                  pieces_.begin()) -
         1;
}

void Response::values(std::span<const double> lags, Matrix& out) const {
  out.reshape(lags.size(), columns());
  std::vector<double> x;
  for (std::size_t first = 0; first < lags.size(); first += x.size()) {
    const Piece& piece = pieces_[locate(lags[first])];
    x.clear();
    for (std::size_t i = first; i < lags.size(); ++i) {
      if (i > first && (lags[i] < piece.lags.start || lags[i] > piece.lags.end)) break;
      x.push_back(2 * (lags[i] - piece.lags.start) / piece.lags.length() - 1);
    }
    for (std::size_t c = 0; c < columns(); ++c) {
      legendre_series({piece.series.column(c), terms}, x, {&out(first, c), x.size()});
    }
  }
}

double Response::finest_piece(Interval lags) const {
  if (lags.start < pieces_.front().lags.start || lags.end > pieces_.back().lags.end) return 0;
  double finest = INFINITY;
  for (std::size_t p = locate(lags.start); p < pieces_.size() && pieces_[p].lags.start < lags.end; ++p) {
    finest = std::min(finest, pieces_[p].lags.length());
  }
  return finest;
}

// While u is one polynomial, the moments of dS stand for all the pieces. Returns the lag that they reach.
double Response::convolve_nearest(const Signal& u, double t, double farthest, double* out) const {
  const std::size_t count = columns();
  std::size_t row = u.locate(t);
  if (const double age = t - u.edge(row); age < pieces_.front().lags.start) {
    // The row has only just begun, so it is the one before and a step.
    const double step = u.looking_back(row, t, 0)[0] - (row == 0 ? 0 : u.looking_back(row - 1, t, 0)[0]);
    std::vector<double> later(age > 0 ? count : 0);
    if (age > 0) innermost_->trajectory.evaluate(age, later);
    for (std::size_t c = 0; c < count; ++c) out[c] += step * (age > 0 ? later[c] : at_zero_[c]);
    if (row-- == 0) return farthest;
  }
  const Piece& piece = pieces_[locate(std::min(t - u.edge(row), farthest))];
  const Signal::Polynomial powers = u.looking_back(row, t, piece.lags.start);
  simd::multiply(count, powers.size(), 1, piece.before.data(), count, powers.data(), powers.size(), out, count, true);
  return piece.lags.start;
}

void Response::convolve(const Signal& u, double t, Interval lags, double* out) const {
  if (lags.start <= 0) lags.start = convolve_nearest(u, t, lags.end, out);
  for (std::size_t p = locate(lags.start); p < pieces_.size() && pieces_[p].lags.start < lags.end; ++p) {
    const Piece& piece = pieces_[p];
    std::array<double, terms> moments{};
    u.add_moments(t, {std::max(lags.start, piece.lags.start), std::min(lags.end, piece.lags.end)}, piece.lags, moments);
    simd::multiply(columns(), terms, 1, piece.slope.data(), columns(), moments.data(), terms, out, columns(), true);
  }
}

}  // namespace sincconv::internal
