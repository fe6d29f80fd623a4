#include "history/general_table.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

namespace sincconv::internal {
namespace {

/// Block::antiderivatives holds the series of A_d₊₁/w^(d+1), and below it Aₘ₊₁(w)/w^(m+1) for m = 0 … 3.
constexpr std::size_t max_terms = block_nodes + 4;

constexpr std::array<double, 4> factorials = {1, 1, 2, 6};

}  // namespace

TableRows::TableRows(const Table& table, double factor)
    : degree(table.interpolation() == Interpolation::cubic    ? 3
             : table.interpolation() == Interpolation::linear ? 1
                                                              : 0) {
  const auto times = table.times();
  double mass = 0;
  for (std::size_t row = 0; row + 1 < times.size(); ++row) {
    auto piece = table.piece(row);
    for (double& coefficient : piece) coefficient *= factor;
    jumps.push_back(row == 0 ? 0 : factorials[degree] * (piece[degree] - pieces.back()[degree]));
    lags.push_back(times[row]);
    pieces.push_back(piece);
    const double width = times[row + 1] - times[row];
    mass += (std::abs(piece[0]) + std::abs(piece[1]) * width / 2) * width;
    levels.push_back(mass / (times[row + 1] - times[0]));
  }
  lags.push_back(std::numeric_limits<double>::infinity());
}

TableSums::TableSums(std::shared_ptr<const TableRows> rows, KernelProfile kernel, double tolerance)
    : rows_(std::move(rows)), kernel_(std::move(kernel)), tolerance_(tolerance) {}

// ∫ Pₙ = (Pₙ₊₁ − Pₙ₋₁)/(2n + 1) from −1, except that ∫ P₀ = P₁ + P₀.
void TableSums::integrate(Block& block) const {
  Matrix series;
  to_legendre(block.values, series);
  block.antiderivatives = Matrix(max_terms + factorials.size(), series.columns());
  for (std::size_t c = 0; c < series.columns(); ++c) {
    double* const out = block.antiderivatives.column(c);
    std::copy_n(series.column(c), block_nodes, out);
    for (std::size_t m = 0; m <= rows_->degree; ++m) {
      out[max_terms + m] = out[0];
      std::array<double, max_terms> next{out[0] / 2};
      for (std::size_t n = 0; n < block_nodes + m; ++n) {
        const double share = out[n] / static_cast<double>(4 * n + 2);
        next[n + 1] += share;
        if (n > 0) next[n - 1] -= share;
      }
      std::copy(next.begin(), next.end(), out);
    }
  }
}

void TableSums::add_directly(const Block& block, double first, std::size_t target, Matrix& out) {
  kernel_.quadrature(first, block.width, rule_);
  for (std::size_t c = 0; c < out.columns(); ++c) {
    out(target, c) += std::inner_product(rule_.weights.begin(), rule_.weights.end(), block.values.column(c), 0.0);
  }
}

void TableSums::add(Block& block, double distance, const Targets& targets, Matrix& out) {
  if (block.antiderivatives.size() == 0) integrate(block);
  const auto& [degree, lags, pieces, jumps, levels] = *rows_;
  const double w = block.width;
  const double stretch = 2 / w;
  const double jump_scale = degree == 0 ? -w : degree == 1 ? w * w : w * w * w * w;
  const double rounding_share = std::numeric_limits<double>::epsilon() / factorials[degree] / 2;
  const std::size_t count = targets.positions.size();
  last_rows_.resize(std::max(last_rows_.size(), count));
  ends_.resize(count);
  x_.clear();
  weights_.clear();
  for (std::size_t i = 0; i < count; ++i) {
    const double first = distance + targets.length * targets.positions[i];
    std::size_t row = last_rows_[i];
    while (row > 0 && lags[row] > first) --row;
    while (lags[row + 1] <= first) ++row;
    const std::size_t begin = x_.size();
    double cancelled = 0;
    while (lags[row + 1] - first < w) {
      ++row;
      x_.push_back((lags[row] - first) * stretch - 1);
      weights_.push_back(jump_scale * jumps[row]);
      cancelled += std::abs(weights_.back());
    }
    last_rows_[i] = row;
    if (rounding_share * cancelled > tolerance_ * levels[row] * w) {
      x_.resize(begin);
      weights_.resize(begin);
      add_directly(block, first, i, out);
    } else {
      const auto& p = pieces[row];
      const double y = (first - lags[row]) + w;
      const double value = p[0] + y * (p[1] + y * (p[2] + y * p[3]));
      const double slope = p[1] + y * (2 * p[2] + y * 3 * p[3]);
      for (std::size_t c = 0; c < out.columns(); ++c) {
        const double* a = block.antiderivatives.column(c) + max_terms;
        out(i, c) +=
            w * (value * a[0] - w * (slope * a[1] - w * ((2 * p[2] + 6 * p[3] * y) * a[2] - w * 6 * p[3] * a[3])));
      }
    }
    ends_[i] = x_.size();
  }
  values_.resize(x_.size());
  for (std::size_t c = 0; c < out.columns() && !x_.empty(); ++c) {
    legendre_series({block.antiderivatives.column(c), block_nodes + degree + 1}, x_, values_);
    for (std::size_t i = 0, k = 0; i < count; ++i) {
      double sum = 0;
      for (; k < ends_[i]; ++k) sum += weights_[k] * values_[k];
      out(i, c) += sum;
    }
  }
}

}  // namespace sincconv::internal
