#include "operator/history/general_table.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

namespace sincconv::internal {
namespace {

/// HistoryBlock::antiderivatives holds the series of A_d₊₁/w^(d+1), and below it Aₘ₊₁(w)/w^(m+1) for m = 0 … 3.
constexpr std::size_t max_terms = block_nodes + 4;

constexpr std::array<double, 4> factorials = {1, 1, 2, 6};

/// About ∫ |k| over the start of a piece.
double mass_of(const std::array<double, 4>& piece, double width) {
  return (std::abs(piece[0]) + std::abs(piece[1]) * width / 2) * width;
}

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
    masses.push_back(mass);
    mass += mass_of(piece, times[row + 1] - times[row]);
  }
  lags.push_back(std::numeric_limits<double>::infinity());
}

TableSums::TableSums(std::shared_ptr<const TableRows> rows, KernelProfile kernel, double tolerance)
    : rows_(std::move(rows)), kernel_(std::move(kernel)), tolerance_(tolerance) {}

// ∫ Pₙ = (Pₙ₊₁ − Pₙ₋₁)/(2n + 1) from −1, except that ∫ P₀ = P₁ + P₀.
void TableSums::integrate(HistoryBlock& block) const {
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

void TableSums::add_directly(const HistoryBlock& block, Matrix& out) {
  for (std::size_t i = 0; i < firsts_.size(); ++i) {
    kernel_.quadrature(firsts_[i], block.width, rule_);
    for (std::size_t c = 0; c < out.columns(); ++c) {
      out(i, c) += std::inner_product(rule_.weights.begin(), rule_.weights.end(), block.values.column(c), 0.0);
    }
  }
}

void TableSums::add_ends(const HistoryBlock& block, std::size_t row, Range targets, Matrix& out) const {
  const auto& p = rows_->pieces[row];
  const double lag = rows_->lags[row];
  const double w = block.width;
  for (std::size_t c = 0; c < out.columns(); ++c) {
    const double* a = block.antiderivatives.column(c) + max_terms;
    const double c0 = w * (p[0] * a[0] - w * (p[1] * a[1] - w * (2 * p[2] * a[2] - w * 6 * p[3] * a[3])));
    const double c1 = w * (p[1] * a[0] - w * (2 * p[2] * a[1] - w * 6 * p[3] * a[2]));
    const double c2 = w * (p[2] * a[0] - w * 3 * p[3] * a[1]);
    const double c3 = w * p[3] * a[0];
    double* const sums = out.column(c);
    for (std::size_t i = targets.begin; i < targets.end; ++i) {
      const double y = (firsts_[i] - lag) + w;
      sums[i] += c0 + y * (c1 + y * (c2 + y * c3));
    }
  }
}

void TableSums::add_crossings(const HistoryBlock& block, Matrix& out) {
  const double stretch = 2 / block.width;
  std::size_t count = 0;
  for (const Crossing& crossing : crossings_) count += crossing.targets.end - crossing.targets.begin;
  if (count == 0) return;
  x_.resize(std::max(x_.size(), count));
  values_.resize(x_.size());
  double* x = x_.data();
  for (const auto [lag, weight, targets] : crossings_) {
    for (std::size_t i = targets.begin; i < targets.end; ++i) *x++ = (lag - firsts_[i]) * stretch - 1;
  }
  for (std::size_t c = 0; c < out.columns(); ++c) {
    legendre_series({block.antiderivatives.column(c), block_nodes + rows_->degree + 1}, {x_.data(), count}, values_);
    const double* value = values_.data();
    double* const sums = out.column(c);
    for (const auto [lag, weight, targets] : crossings_) {
      for (std::size_t i = targets.begin; i < targets.end; ++i) sums[i] += weight * *value++;
    }
  }
}

void TableSums::sweep(double width) {
  const auto& lags = rows_->lags;
  const std::size_t degree = rows_->degree;
  const double jump_scale = degree == 0 ? -width : degree == 1 ? width * width : width * width * width * width;
  while (first_row_ > 0 && lags[first_row_] > firsts_.front()) --first_row_;
  while (lags[first_row_ + 1] <= firsts_.front()) ++first_row_;
  crossings_.clear();
  ends_.clear();
  const std::size_t count = firsts_.size();
  Range crossed;
  for (std::size_t row = first_row_;; ++row) {
    const double next = lags[row + 1];
    const std::size_t begin = crossed.begin;
    while (crossed.begin < count && next - firsts_[crossed.begin] >= width) ++crossed.begin;
    if (crossed.begin > begin) ends_.push_back({row, {begin, crossed.begin}});
    if (crossed.begin == count) return;
    while (crossed.end < count && firsts_[crossed.end] < next) ++crossed.end;
    if (crossed.begin < crossed.end) crossings_.push_back({next, jump_scale * rows_->jumps[row + 1], crossed});
  }
}

bool TableSums::cancels(double width) const {
  if (crossings_.empty()) return false;
  double terms = 0;  // the most that any target sums
  double sum = 0;
  auto oldest = crossings_.begin();
  for (const Crossing& crossing : crossings_) {
    sum += std::abs(crossing.weight);
    for (; oldest->targets.end <= crossing.targets.begin; ++oldest) sum -= std::abs(oldest->weight);
    terms = std::max(terms, sum);
  }
  const std::size_t row = ends_.front().row;
  const double mass = rows_->masses[row] + mass_of(rows_->pieces[row], (firsts_.front() - rows_->lags[row]) + width);
  const double rounding = std::numeric_limits<double>::epsilon() / factorials[rows_->degree] / 2 * terms;
  return rounding > tolerance_ * mass * (width / (firsts_.back() + width));
}

void TableSums::add(HistoryBlock& block, double distance, const Targets& targets, Matrix& out) {
  firsts_.resize(targets.positions.size());
  std::ranges::transform(targets.positions, firsts_.begin(),
                         [distance, length = targets.length](double position) { return distance + length * position; });
  sweep(block.width);
  if (cancels(block.width)) return add_directly(block, out);
  if (block.antiderivatives.size() == 0) integrate(block);
  for (const End& end : ends_) add_ends(block, end.row, end.targets, out);
  add_crossings(block, out);
}

}  // namespace sincconv::internal
