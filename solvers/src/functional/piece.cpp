#include "functional/piece.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <utility>

#include "sincconv/internal/simd.hpp"

namespace sincconv::internal {
namespace {

/// The coefficients of a smooth function that is known to rounding are this small beside its mean.
constexpr double coefficient_noise = 4 * epsilon;

double sum_of_sizes(const double* a, const double* b, std::size_t count) {
  return std::transform_reduce(a, a + count, b, 0.0, std::plus(), [](double x, double y) { return std::abs(x * y); });
}

}  // namespace

void PieceRule::place(Piece& piece, double elapsed) {
  const Segment& segment = piece.segment;
  piece.rule = segment.level != Segment::gauss ? &rules_.tanh_sinh(segment.level, segment.deep)
               : functional_.smooth            ? &rules_.gauss()
                                               : &rules_.guarded();
  piece.coefficients.reshape(0, 0);
  const Quadrature& rule = *piece.rule;
  const std::size_t m = rule.size();
  const double length = segmenter_.distance(segment.from, segment.to);
  piece.weights.resize(m);
  piece.in.reshape(m, time_columns + functional_.inputs());
  std::fill_n(piece.in.data(), m, elapsed);
  double* const s = piece.in.column(1);
  double* const lag = piece.in.column(2);
  const double s_from = segmenter_.elapsed(segment.from);
  const double s_to = segmenter_.elapsed(segment.to);
  const double lag_from = segmenter_.lag(segment.from);
  const double lag_to = segmenter_.lag(segment.to);
  for (std::size_t q = 0; q < m; ++q) {
    // Each point is measured from its nearer end. An infinite range is mapped by x/(1 − x).
    const bool forwards = segment.open == 0 ? 2 * q < m : segment.open > 0;
    const double far = segment.open == 0 ? 1 : forwards ? rule.right[q] : rule.left[q];
    const double step = forwards ? length * rule.left[q] : -length * rule.right[q];
    piece.weights[q] = length * rule.weights[q];
    s[q] = step;
    if (segment.open != 0) {
      piece.weights[q] = length * (rule.weights[q] / far) / far;
      s[q] = step / far;
    }
    lag[q] = (forwards ? lag_from : lag_to) - s[q];
    s[q] += forwards ? s_from : s_to;
  }
  if (segment.source != nullptr) read(piece, false, length);
  if (segment.mirror != nullptr) read(piece, true, length);
}

void PieceRule::read(Piece& piece, bool mirrored, double length) {
  const Segment& segment = piece.segment;
  const Quadrature& rule = *piece.rule;
  const Stretch& stretch = mirrored ? *segment.mirror : *segment.source;
  const std::size_t m = rule.size();
  const std::size_t first = mirrored ? functional_.past.size() : 0;
  const std::size_t count = mirrored ? functional_.lagged.size() : functional_.past.size();
  double* const out = piece.in.column(time_columns + functional_.present.size() + first);
  const double before = std::max(0.0, (mirrored ? segment.to.mirror : segment.from.s) - stretch.start);
  const double after = std::max(0.0, stretch.end - (mirrored ? segment.from.mirror : segment.to.s));
  if (&stretch != &current_ && before == 0 && after == 0) {
    std::copy_n(past_.samples(stretch, rule).column(first), m * count, out);
    for (std::size_t c = 0; mirrored && c < count; ++c) std::reverse(out + c * m, out + (c + 1) * m);
    return;
  }
  left_.resize(m);
  right_.resize(m);
  const double whole = before + length + after;
  const double share = length / whole;
  const double* const inner = (mirrored ? rule.right : rule.left).data();
  const double* const outer = (mirrored ? rule.left : rule.right).data();
  for (std::size_t q = 0; q < m; ++q) {
    left_[q] = before / whole + share * inner[q];
    right_[q] = after / whole + share * outer[q];
  }
  if (&stretch != &current_) return past_.read(stretch, left_, right_, first, count, out);
  Matrix& basis = mirrored ? piece.mirror_basis : piece.source_basis;
  if (!by_series(piece)) return stretch.rule->basis(left_, right_, basis);
  basis.reshape(m, 1);
  std::ranges::transform(left_, right_, basis.data(), std::minus());
}

void PieceRule::load(const Matrix& values) {
  const std::size_t n = values.rows();
  moments_.resize(functional_.inputs());
  for (Matrix& moments : moments_) moments.zero(n, n);
  if (current_.is_sinc()) return;
  if (std::exchange(mapped_, current_.rule) != current_.rule) {
    const std::size_t m = rules_.gauss().size();
    Matrix basis;
    mapped_->basis(rules_.gauss().left, rules_.gauss().right, basis);
    to_series_.reshape(n, n);
    simd::multiply(n, m, n, rules_.legendre().analysis.data(), m, basis.data(), m, to_series_.data(), n, false);
  }
  series_.reshape(n, functional_.inputs());
  std::size_t input = functional_.present.size();
  for (const auto* states : {&functional_.past, &functional_.lagged}) {
    for (const std::size_t state : *states) {
      simd::multiply(n, n, 1, to_series_.data(), n, values.column(state), n, series_.column(input++), n, false);
    }
  }
}

void PieceRule::read_current(Piece& piece, const Matrix& values) const {
  const std::size_t m = piece.weights.size();
  const std::size_t n = values.rows();
  std::size_t column = time_columns;
  for (const std::size_t state : functional_.present)
    std::fill_n(piece.in.column(column++), m, values(piece.node, state));
  const auto interpolate = [&](const std::vector<std::size_t>& states, const Stretch* stretch, const Matrix& basis) {
    for (const std::size_t state : states) {
      double* const out = piece.in.column(column);
      if (stretch == &current_ && by_series(piece)) {
        legendre_series({series_.column(column - time_columns), n}, basis.all(), {out, m});
      } else if (stretch == &current_) {
        simd::multiply(m, n, 1, basis.data(), m, values.column(state), n, out, m, false);
      }
      ++column;
    }
  };
  interpolate(functional_.past, piece.segment.source, piece.source_basis);
  interpolate(functional_.lagged, piece.segment.mirror, piece.mirror_basis);
}

void PieceRule::evaluate_affine(Piece& piece, const Matrix& values) {
  const std::size_t m = piece.weights.size();
  const std::size_t count = functional_.past.size();
  if (piece.coefficients.size() == 0) {
    std::fill_n(piece.in.column(time_columns), m * count, 0.0);
    piece.coefficients.reshape(m, 1 + count);
    function_(m, piece.in.data(), piece.coefficients.data(), true);
  }
  read_current(piece, values);
  std::ranges::copy(piece.coefficients.all(), piece.out.data());
  for (std::size_t c = 0; c < count; ++c) {
    for (std::size_t q = 0; q < m; ++q) piece.out(q, 0) += piece.out(q, 1 + c) * piece.in(q, time_columns + c);
  }
}

/// A block knows only the moments of its states, so the kernel of each must be a polynomial on it.
double PieceRule::block_error(const Piece& piece, double length) {
  const std::size_t m = piece.weights.size();
  const auto rough = [&](const double* values, double mean) {
    return std::max(0.0, rules_.spectrum(values).highest - coefficient_noise * mean);
  };
  double error = 0;
  double terms = sum_of_sizes(piece.rule->weights.data(), piece.out.data(), m);
  left_.assign(piece.out.data(), piece.out.data() + m);
  for (std::size_t c = 0; c < functional_.past.size(); ++c) {
    const std::size_t input = functional_.present.size() + c;
    const double* const kernel = piece.out.column(1 + input);
    const double mean = sum_of_sizes(piece.rule->weights.data(), kernel, m);
    error += rough(kernel, mean) * piece.segment.source->sizes[c];
    terms += mean * piece.segment.source->sizes[c];
    for (std::size_t q = 0; q < m; ++q) left_[q] -= kernel[q] * piece.in(q, time_columns + input);
  }
  return length * (error + rough(left_.data(), terms));
}

/// Close to an end, a singular integrand may overflow, or its argument may round to the singularity.
void PieceRule::estimate_tanh_sinh(Piece& piece, PieceSum& sum) const {
  constexpr double close = 1e-5;
  const std::size_t m = piece.weights.size();
  double* const f = piece.out.data();
  const auto term = [&](std::size_t q) { return piece.weights[q] * f[q]; };
  std::size_t first = 0;
  std::size_t end = m;
  for (std::size_t q = 0; piece.rule->left[q] < close; ++q) {
    if (!std::isfinite(term(q))) first = q + 1;
    if (!std::isfinite(term(m - 1 - q))) end = m - 1 - q;
  }
  for (std::size_t c = 0; c < piece.out.columns() && end - first < m; ++c) {
    std::fill_n(piece.out.column(c), first, 0.0);
    std::fill(piece.out.column(c) + end, piece.out.column(c) + m, 0.0);
  }
  double alternating = 0;
  for (std::size_t q = first; q < end; ++q) {
    sum.value += term(q);
    sum.mass += std::abs(term(q));
    alternating += q % 2 == 0 ? term(q) : -term(q);
  }
  const double at_left = std::abs(term(first));
  const double at_right = std::abs(term(end - 1));
  sum.beyond = at_left + at_right;
  sum.deeper = !piece.segment.deep && (at_left > at_right ? first == 0 : end == m);
  // That is the error with twice the step. Unless there are kinks, halving it nearly doubles the digits.
  const double gain = functional_.smooth ? 0.6 : 0;
  const double difference = std::max(0.0, std::abs(alternating) - sum.beyond);
  sum.error = sum.mass > 0 ? difference * std::pow(difference / sum.mass, gain) : 0;
}

PieceSum PieceRule::integrate(Piece& piece, const Matrix& values) {
  const Segment& segment = piece.segment;
  const std::size_t m = piece.weights.size();
  const bool live = is_live(segment);
  const bool block = segment.source != nullptr && segment.source->is_block();
  piece.out.reshape(m, live || block ? 1 + functional_.inputs() : 1);
  if (live && functional_.affine && functional_.inputs() == functional_.past.size()) {
    evaluate_affine(piece, values);
  } else {
    if (live) read_current(piece, values);
    function_(m, piece.in.data(), piece.out.data(), live || block);
  }

  PieceSum sum;
  if (segment.level == Segment::gauss) {
    const double length = segmenter_.distance(segment.from, segment.to);
    sum.value = std::transform_reduce(piece.weights.begin(), piece.weights.end(), piece.out.data(), 0.0);
    sum.mass = sum_of_sizes(piece.weights.data(), piece.out.data(), m);
    const double* const f = piece.out.data();
    sum.error = block                ? block_error(piece, length)
                : functional_.smooth ? length * rules_.spectrum(f).gauss_error()
                                     : length * (rules_.spectrum(f + 1).gauss_error() + rules_.error_at_ends(f));
  } else {
    estimate_tanh_sinh(piece, sum);
  }
  for (std::size_t c = 1; c < piece.out.columns(); ++c) {
    double* const slope = piece.out.column(c);
    const double* const input = piece.in.column(time_columns + c - 1);
    for (std::size_t q = 0; q < m; ++q) {
      slope[q] = std::isfinite(slope[q]) ? slope[q] * piece.weights[q] : 0;
      sum.rounding += std::abs(slope[q] * input[q]);
    }
  }
  if (!std::isfinite(sum.mass)) sum.value = NAN;
  return sum;
}

void PieceRule::linearise(const Piece& piece, double sign, std::span<Matrix* const> slopes) {
  const std::size_t m = piece.weights.size();
  const std::size_t first_lagged = functional_.present.size() + functional_.past.size();
  for (std::size_t c = 0; c < slopes.size(); ++c) {
    const double* const slope = piece.out.column(1 + c);
    Matrix& out = *slopes[c];
    if (c < functional_.present.size()) {
      out(piece.node, piece.node) += sign * std::reduce(slope, slope + m);
    } else if ((c < first_lagged ? piece.segment.source : piece.segment.mirror) == &current_) {
      const Matrix& basis = c < first_lagged ? piece.source_basis : piece.mirror_basis;
      if (by_series(piece)) {
        left_.resize(m);
        std::transform(slope, slope + m, left_.begin(), [sign](double x) { return sign * x; });
        add_legendre_moments(basis.all(), left_, {moments_[c].column(piece.node), out.columns()});
        continue;
      }
      for (std::size_t j = 0; j < out.columns(); ++j) {
        out(piece.node, j) += sign * std::transform_reduce(slope, slope + m, basis.column(j), 0.0);
      }
    }
  }
}

void PieceRule::add_moments(std::span<Matrix* const> slopes) {
  for (std::size_t c = functional_.present.size(); c < slopes.size() && !current_.is_sinc(); ++c) {
    const std::size_t n = moments_[c].rows();
    for (std::size_t i = 0; i < n; ++i) {
      const double* const moments = moments_[c].column(i);
      for (std::size_t j = 0; j < n; ++j) {
        (*slopes[c])(i, j) += std::transform_reduce(moments, moments + n, to_series_.column(j), 0.0);
      }
    }
    moments_[c].zero(n, n);
  }
}

}  // namespace sincconv::internal
