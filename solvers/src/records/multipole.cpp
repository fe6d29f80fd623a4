#include "records/multipole.hpp"

#include <algorithm>
#include <cmath>

#include "sincconv/internal/legendre.hpp"
#include "sincconv/internal/simd.hpp"

namespace sincconv::internal {
namespace {

constexpr std::size_t p = MomentTree::terms;

/// Column k holds the Legendre coefficients of Pₖ((x + side)/2): the polynomial on one half of its interval.
Matrix make_halving(long double side) {
  Matrix halving(p, p);
  std::array<long double, p + 1> before{};
  std::array<long double, p + 1> current{1};
  for (std::size_t k = 0; k < p; ++k) {
    std::array<long double, p + 1> product{};  // with x + side
    for (std::size_t j = 0; j <= k; ++j) {
      halving(j, k) = static_cast<double>(current[j]);
      product[j] += side * current[j];
      product[j + 1] += current[j] * (j + 1) / (2 * j + 1);
      if (j > 0) product[j - 1] += current[j] * j / (2 * j + 1);
    }
    for (std::size_t j = 0; j <= p; ++j) product[j] = ((2 * k + 1) * product[j] / 2 - k * before[j]) / (k + 1);
    before = std::exchange(current, product);
  }
  return halving;
}

const Matrix& halving(bool upper) {
  static const std::array<Matrix, 2> both{make_halving(-1), make_halving(1)};
  return both[upper ? 1 : 0];
}

double middle(Interval cell) { return cell.start + cell.length() / 2; }

Interval cell_around(double t, double width) {
  double start = std::floor(t / width) * width;
  if (start > t) start -= width;  // the quotient underflowed
  return {start, start + width};
}

Interval shifted_back(Interval cell, std::int64_t distance) {
  const double shift = static_cast<double>(distance) * cell.length();
  return {cell.start - shift, cell.end - shift};
}

/// Whether the halves of a cell, and their middles, are still exact in doubles.
bool can_halve(Interval cell) { return cell.length() > std::max(0x1p-49 * std::abs(cell.start), 1e-290); }

/// Calls `visit` with the nearest and the farthest of each run of adjacent distances.
template <class Visit>
void for_each_run(const std::vector<std::int64_t>& distances, const Visit& visit) {
  for (std::size_t first = 0, last = 0; first < distances.size(); first = ++last) {
    while (last + 1 < distances.size() && distances[last + 1] == distances[last] + 1) ++last;
    visit(distances[first], distances[last]);
  }
}

}  // namespace

MomentTree::MomentTree(Signal signal)
    : signal_(std::move(signal)), widest_(std::ldexp(2.0, std::ilogb(signal_.interval().length()))) {
  const Interval last = cell_around(signal_.interval().end, widest_);
  build(last);
  build(shifted_back(last, 1));
}

MomentTree::Moments MomentTree::build(Interval cell) {
  constexpr std::size_t rows_per_checkpoint = 16;  // fewer are summed again when needed, which saves memory
  if (signal_.locate(cell.end) - signal_.locate(cell.start) <= rows_per_checkpoint || !can_halve(cell)) {
    return moments(cell);
  }
  Moments sum{};
  for (const bool earlier : {true, false}) {
    const Moments half = build(earlier ? Interval{cell.start, middle(cell)} : Interval{middle(cell), cell.end});
    simd::multiply(1, p, p, half.data(), 1, halving(earlier).data(), p, sum.data(), 1, true);
  }
  return checkpoints_[middle(cell)] = sum;
}

MomentTree::Moments MomentTree::moments(Interval cell) const {
  if (const auto kept = checkpoints_.find(middle(cell)); kept != checkpoints_.end()) return kept->second;
  Moments sums{};
  signal_.add_moments(cell.end, {0, cell.length()}, {0, cell.length()}, sums);
  return sums;
}

double MomentTree::largest_mean(double share) const {
  double largest = 0;
  const Interval last = cell_around(signal_.interval().end, share * widest_);
  for (std::int64_t back = 0; static_cast<double>(back) * share <= 1; ++back) {
    largest = std::max(largest, std::abs(moments(shifted_back(last, back))[0]) / last.length());
  }
  return largest;
}

RecordConvolution::RecordConvolution(std::shared_ptr<const MomentTree> tree, Response response, std::size_t terms)
    : tree_(std::move(tree)), response_(std::move(response)), terms_(terms) {}

const Matrix& RecordConvolution::coupling(double width, std::int64_t distance) const {
  const std::lock_guard lock(mutex_);
  const auto found = couplings_.find({width, distance});
  if (found != couplings_.end()) return found->second;
  return couplings_[{width, distance}] = make_coupling(width, distance);
}

// S is interpolated and then differentiated, which costs fewer digits than interpolating S′.
Matrix RecordConvolution::make_coupling(double width, std::int64_t distance) const {
  const double nearest = static_cast<double>(distance - 1) * width;
  // The nodes cannot miss any detail of pieces that are not much shorter than a cell.
  if (2 * response_.finest_piece({nearest, nearest + 2 * width}) < width) return {};
  const GaussRule& rule = gauss_rule(p);
  std::array<double, p * p> lags{};
  for (std::size_t e = 0; e < p * p; ++e) lags[e] = nearest + width * (rule.positions[e % p] + rule.positions[e / p]);
  Matrix values;
  response_.values(lags, values);

  Matrix coupling(p * response_.columns(), p);
  std::array<double, p * p> half{};
  for (std::size_t c = 0; c < response_.columns(); ++c) {
    double* const table = values.column(c);
    const double level = table[0];
    for (std::size_t e = 0; e < p * p; ++e) table[e] -= level;
    double* const block = &coupling(c * p, 0);
    simd::multiply(p, p, p, rule.analysis.data(), p, table, p, half.data(), p, false);
    simd::multiply(p, p, p, half.data(), p, rule.transposed.data(), p, block, coupling.rows(), false);
    const double noise = response_.noise(nearest + 2 * width, c);
    for (std::size_t j = 0; j < p; ++j) {
      const auto at = [&](std::size_t k) -> double& { return coupling(c * p + j, k); };
      if (!(std::abs(at(p - 1)) + std::abs(at(p - 2)) <= noise)) return {};  // the block is symmetric
      for (std::size_t k = j < terms_ ? terms_ : 0; k < p; ++k) at(k) = 0;
      differentiate_series(&at(0), p, coupling.rows(), width);
    }
  }
  return coupling;
}

const MomentTree::Moments& RecordConvolution::Cursor::moments(Level& level, std::int64_t distance) const {
  const Interval source = shifted_back(level.cell, distance);
  auto& [start, kept] = level.recent[std::fmod(source.start, 2 * source.length()) == 0 ? 0 : 1];
  if (start != source.start) kept = owner_->tree_->moments(source);
  start = source.start;
  return kept;
}

bool RecordConvolution::Cursor::is_last(const Level& level) const {
  constexpr std::size_t direct_rows = 3;  // in a cell; they cost as much as halving it
  if (!can_halve(level.cell) || !can_halve(shifted_back(level.cell, level.pending.back()))) return true;
  const Signal& signal = owner_->tree_->signal();
  std::size_t rows = 0;
  for_each_run(level.pending, [&](std::int64_t nearest, std::int64_t farthest) {
    rows +=
        signal.locate(shifted_back(level.cell, nearest).end) - signal.locate(shifted_back(level.cell, farthest).start);
  });
  return rows <= direct_rows * level.pending.size();
}

void RecordConvolution::Cursor::descend(double t) {
  const std::size_t columns = owner_->response_.columns();
  if (levels_.size() == depth_) levels_.emplace_back();
  Level& level = levels_[depth_];
  if (depth_ == 0) {
    level.cell = cell_around(t, owner_->tree_->widest());
    level.series.zero(p, columns);
    level.pending = {0, 1};
  } else {
    const Level& parent = levels_[depth_ - 1];
    const double cut = middle(parent.cell);
    const bool upper = t >= cut;
    level.cell = upper ? Interval{cut, parent.cell.end} : Interval{parent.cell.start, cut};
    simd::multiply(halving(upper), parent.series, level.series);
    level.pending.clear();
    for (const std::int64_t wide : parent.pending) {
      for (const std::int64_t distance : {2 * wide - (upper ? 0 : 1), 2 * wide + (upper ? 1 : 0)}) {
        if (distance < 2) {
          if (distance >= 0) level.pending.push_back(distance);
          continue;
        }
        if (shifted_back(level.cell, distance).end <= owner_->tree_->signal().interval().start) continue;
        const Matrix& matrix = owner_->coupling(level.cell.length(), distance);
        if (matrix.size() == 0) {
          level.pending.push_back(distance);
          continue;
        }
        simd::multiply(matrix.rows(), p, 1, matrix.data(), matrix.rows(), moments(level, distance).data(), p,
                       level.series.data(), matrix.rows(), true);
      }
    }
  }
  level.last = is_last(level);
  ++depth_;
}

void RecordConvolution::Cursor::add(double t, double* out) {
  while (depth_ > 0 && !(t >= levels_[depth_ - 1].cell.start && t < levels_[depth_ - 1].cell.end)) --depth_;
  while (depth_ == 0 || !levels_[depth_ - 1].last) descend(t);
  const Level& level = levels_[depth_ - 1];
  const std::array x{2 * (t - level.cell.start) / level.cell.length() - 1};
  MomentTree::Moments polynomials{};
  add_legendre_moments(x, std::array{1.0}, polynomials);
  simd::multiply(1, p, level.series.columns(), polynomials.data(), 1, level.series.data(), p, out, 1, true);
  for_each_run(level.pending, [&](std::int64_t nearest, std::int64_t farthest) {
    const Interval lags{t - shifted_back(level.cell, nearest).end, t - shifted_back(level.cell, farthest).start};
    owner_->response_.convolve(owner_->tree_->signal(), t, lags, out);
  });
}

}  // namespace sincconv::internal
