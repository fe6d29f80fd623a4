#include "operator/history/table_lattice.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>

#include "sincconv/internal/simd.hpp"

namespace sincconv::internal {
namespace {

/// Coefficients are convolved in groups. Cells are short, so most problems need only the first two.
constexpr std::size_t group = 4;

/// A cell costs about as much as passing its row this many times in a block. So tables with fewer rows gain nothing,
/// and neither do panels of which fewer fill the interval.
constexpr double break_even = 64;

using Series = std::array<double, block_nodes + 4>;

/// Replaces a Legendre series on [0, 1] by that of its integral from 0.
void integrate(Series& series) {
  Series next{series[0] / 2};
  for (std::size_t n = 0; n + 1 < series.size(); ++n) {
    const double share = series[n] / static_cast<double>(4 * n + 2);
    next[n + 1] += share;
    if (n > 0) next[n - 1] -= share;
  }
  series = next;
}

/// The FFT spreads the rounding of lags up to twice the present one over all results.
bool grows_steeply(std::span<const double> values) {
  constexpr double harmless = 100;
  constexpr std::size_t summed_directly = 256;
  std::vector<double> peaks;
  for (const double value : values) peaks.push_back(std::max(std::abs(value), peaks.empty() ? 0 : peaks.back()));
  for (std::size_t m = 2 * summed_directly; m < peaks.size(); ++m) {
    if (peaks[m] > harmless * peaks[m / 2]) return true;
  }
  return false;
}

/// The parts of adjacent blocks between two times, which count from the start of the first. `edges` are theirs.
void slice(std::span<const HistoryBlock> blocks, std::span<const double> edges, double from, double to,
           std::vector<HistoryBlock>& out) {
  for (std::size_t b = 0; b < blocks.size(); ++b) {
    const double start = std::max(from, edges[b]);
    const double end = std::min(to, edges[b + 1]);
    if (start == edges[b] && end == edges[b + 1] && (start < to || to == edges.back())) {
      out.push_back(blocks[b]);
    } else if (start < end) {
      Matrix series;
      to_legendre(blocks[b].values, series);
      out.push_back({end - start, Matrix(block_nodes, series.columns())});
      add_series(series, blocks[b].width, edges[b + 1] - end, end - start, gauss_rule(block_nodes).positions,
                 out.back().values);
    }
  }
}

}  // namespace

std::shared_ptr<const EvenRows> EvenRows::of(const TableRows& rows, double length) {
  const auto count = static_cast<std::size_t>(std::ranges::lower_bound(rows.lags, length) - rows.lags.begin());
  if (static_cast<double>(count) < break_even) return nullptr;
  auto even = std::make_shared<EvenRows>();
  const double step = even->step = rows.lags[count - 1] / static_cast<double>(count - 1);
  even->length = length;
  if (static_cast<double>(count) * step < length - rounding(length)) return nullptr;  // the last row is longer
  for (std::size_t m = 0; m < count; ++m) {
    if (std::abs(rows.lags[m] - static_cast<double>(m) * step) > rounding(rows.lags[m])) return nullptr;
  }

  even->powers.assign(rows.degree + 1, std::vector<double>(count + 1));
  even->jumps.resize(count + 1);
  double mass = 0;
  for (std::size_t m = 1; m <= count; ++m) {
    auto c = rows.pieces[m - 1];
    double scale = step;
    for (std::size_t r = 0; r <= rows.degree; ++r, scale *= step) {  // Taylor's shift to the end of the piece
      for (std::size_t j = rows.degree; j > r; --j) c[j - 1] += step * c[j];
      even->powers[r][m] = c[r] * scale;
    }
    if (m < count) even->jumps[m] = rows.jumps[m] * scale / step;
    even->roughness += std::abs(even->jumps[m]);
    mass += std::abs(even->powers[0][m]);
  }
  even->roughness /= mass;
  return std::isfinite(even->roughness) && !grows_steeply(even->powers[0]) ? even : nullptr;
}

TableLattice::TableLattice(std::shared_ptr<const EvenRows> rows, std::size_t columns, double tolerance)
    : rows_(std::move(rows)), columns_(columns), tolerance_(tolerance) {}

std::size_t TableLattice::take(std::vector<HistoryBlock>& blocks, std::size_t count, Instant now) {
  constexpr std::size_t most_waiting = 32;  // they cannot merge meanwhile
  const double step = rows_->step;
  if (break_even * blocks.back().width > rows_->length + rounding(rows_->length)) return 0;
  const auto offered = std::span(blocks).last(count);
  std::vector<double> edges{0};
  for (const HistoryBlock& block : offered) edges.push_back(edges.back() + block.width);
  const Instant origin = now + -edges.back();
  const auto start_of = [&](std::size_t cell) {
    const double time = static_cast<double>(cell) * step;
    const double offset = Instant{time} - origin;
    const auto near = std::ranges::lower_bound(edges, offset - 2 * rounding(time));
    return near != edges.end() && *near <= offset + 2 * rounding(time) ? *near : offset;
  };

  next_cell_ = std::max(next_cell_, static_cast<std::size_t>(std::max(origin.high, 0.0) / step));
  std::vector<HistoryBlock> left;
  std::vector<HistoryBlock> parts;
  double done = 0;
  for (; start_of(next_cell_ + 1) <= edges.back(); ++next_cell_) {
    const double start = start_of(next_cell_);
    const double end = start_of(next_cell_ + 1);
    if (start < 0) continue;
    parts.clear();
    slice(offered, edges, start, end, parts);
    if (!take_cell(parts, next_cell_)) continue;
    if (done < start) slice(offered, edges, done, start, left);
    left.push_back({.width = end - start, .values = Matrix(block_nodes, columns_), .silent = true});
    done = end;
  }
  const double open = start_of(next_cell_);
  const auto waiting = static_cast<std::size_t>(edges.end() - std::upper_bound(edges.begin() + 1, edges.end(), open));
  if (done > 0) {
    if (done < edges.back()) slice(offered, edges, done, edges.back(), left);
    blocks.resize(blocks.size() - count);
    std::ranges::move(left, std::back_inserter(blocks));
  }
  return open >= 0 && waiting <= most_waiting ? waiting : 0;
}

/// Relative to the integrand. A polynomial piece of the kernel does not see such detail, and a jump sees its
/// (d + 1)-fold integral.
double TableLattice::detail_allowed(std::size_t degree) const {
  constexpr double rounding_of_series = 32 * epsilon;
  const double damping = std::pow(static_cast<double>(degree), static_cast<double>(rows_->powers.size()));
  return std::max(tolerance_ * damping / rows_->roughness, rounding_of_series);
}

bool TableLattice::take_cell(std::span<const HistoryBlock> parts, std::size_t cell) {
  const GaussRule& gauss = gauss_rule(block_nodes);
  HistoryBlock whole{parts.front().width, parts.front().values};
  for (const HistoryBlock& part : parts.subspan(1)) whole = merged(whole, part);
  Matrix series;
  to_legendre(whole.values, series);
  std::vector<double> sizes(columns_);
  simd::column_magnitudes(block_nodes, columns_, whole.values.data(), sizes.data());

  if (parts.size() > 1) {
    std::vector<double> misfits(columns_);
    double lag = whole.width;
    for (const HistoryBlock& part : parts) {
      lag -= part.width;
      row_.zero(block_nodes, columns_);
      add_series(series, whole.width, lag, part.width, gauss.positions, row_);
      for (std::size_t e = 0; e < row_.size(); ++e) {
        const double weight = gauss.weights[e % block_nodes] * part.width / whole.width;
        misfits[e / block_nodes] += weight * std::abs(row_.data()[e] - part.values.data()[e]);
      }
    }
    for (std::size_t c = 0; c < columns_; ++c) {
      if (!(misfits[c] <= detail_allowed(block_nodes) * sizes[c])) return false;
    }
  }

  std::size_t terms = std::max<std::size_t>(by_jumps_.size(), 1) * group;
  for (std::size_t first = terms; first < block_nodes; first += group) {
    const double allowed = detail_allowed(first);
    for (std::size_t e = 0; e < group * columns_; ++e) {
      if (std::abs(series(first + e % group, e / group)) > allowed * sizes[e / group]) terms = first + group;
    }
  }
  for (std::size_t e = 1; e < series.size(); e += 2) series.data()[e] *= -1;  // blocks count backwards
  deposit(series, terms, cell);
  return true;
}

void TableLattice::deposit(const Matrix& series, std::size_t terms, std::size_t cell) {
  const std::size_t powers = rows_->powers.size();
  const auto put = [&](DiscreteConvolution& convolution) {
    convolution.deposit(cell, row_);
    convolution.settle(cell + 1);
  };
  while (by_jumps_.size() * group < terms) by_jumps_.emplace_back(rows_->jumps, group * columns_);
  row_.reshape(1, group * columns_);
  for (std::size_t g = 0; g < by_jumps_.size(); ++g) {
    for (std::size_t e = 0; e < row_.size(); ++e) row_(0, e) = series(g * group + e % group, e / group);
    put(by_jumps_[g]);
  }
  // The moments ∫ (½ − y)ʲ g(y) dy over the cell.
  for (std::size_t r = 0; r < powers; ++r) {
    if (by_powers_.size() == r) by_powers_.emplace_back(rows_->powers[r], (r + 1) * columns_);
    row_.reshape(1, (r + 1) * columns_);
    for (std::size_t c = 0; c < columns_; ++c) {
      const double* const g = series.column(c);
      const std::array moments{g[0], -g[1] / 6, g[0] / 12 + g[2] / 30, -g[1] / 40 - g[3] / 140};
      std::copy_n(moments.begin(), r + 1, row_.column(c * (r + 1)));
    }
    put(by_powers_[r]);
  }
  known_cell_ = 0;
}

// From y in a source to x in the target, ξ = (x − ½) + (½ − y).
void TableLattice::find_series(std::size_t cell) {
  constexpr std::array<std::array<double, 4>, 4> binomial{{{1}, {1, 1}, {1, 2, 1}, {1, 3, 3, 1}}};
  const std::size_t powers = rows_->powers.size();
  series_.zero(by_jumps_.size() * group + powers, columns_);
  for (std::size_t g = 0; g < by_jumps_.size(); ++g) {
    row_.zero(1, group * columns_);
    by_jumps_[g].add(cell, row_);
    for (std::size_t e = 0; e < row_.size(); ++e) series_(g * group + e % group, e / group) = row_(0, e);
  }
  for (std::size_t c = 0; c < columns_; ++c) {
    Series series{};
    std::copy_n(series_.column(c), series_.rows(), series.begin());
    for (std::size_t r = 0; r < powers; ++r) integrate(series);
    std::copy_n(series.begin(), series_.rows(), series_.column(c));
  }
  for (std::size_t r = 0; r < powers; ++r) {
    row_.zero(1, (r + 1) * columns_);
    by_powers_[r].add(cell, row_);
    for (std::size_t c = 0; c < columns_; ++c) {
      std::array<double, 4> p{};  // of the powers of x − ½
      for (std::size_t j = 0; j <= r; ++j) p[r - j] = binomial[r][j] * row_(0, c * (r + 1) + j);
      const std::array legendre{p[0] + p[2] / 12, p[1] / 2 + p[3] * 3 / 40, p[2] / 6, p[3] / 20};
      for (std::size_t n = 0; n < legendre.size(); ++n) series_(n, c) += legendre[n];
    }
  }
  known_cell_ = cell;
}

void TableLattice::add(Instant now, const Targets& targets, Matrix& out) {
  if (by_jumps_.empty()) return;
  const double step = rows_->step;
  const auto cell_of = [&](double position) {
    // The end of a cell counts as its own, so that a panel on one cell needs no other.
    const double time = now.high + targets.length * position;
    const auto cell = static_cast<std::size_t>((time - 2 * rounding(time)) / step);
    return std::min(std::max(cell, next_cell_), rows_->jumps.size() - 1);
  };
  Matrix values;
  for (std::size_t first = 0, end = 0; first < targets.positions.size(); first = end) {
    const std::size_t cell = cell_of(targets.positions[first]);
    while (end < targets.positions.size() && cell_of(targets.positions[end]) == cell) ++end;
    if (cell != known_cell_) find_series(cell);
    values.zero(end - first, columns_);
    add_series(series_, step, now - Instant{static_cast<double>(cell) * step}, targets.length,
               targets.positions.subspan(first, end - first), values);
    for (std::size_t c = 0; c < columns_; ++c) {
      for (std::size_t i = first; i < end; ++i) out(i, c) += values(i - first, c);
    }
  }
}

std::size_t TableLattice::size() const {
  std::size_t total = 0;
  for (const auto* convolutions : {&by_powers_, &by_jumps_}) {
    for (const DiscreteConvolution& convolution : *convolutions) total += convolution.size();
  }
  return total;
}

}  // namespace sincconv::internal
