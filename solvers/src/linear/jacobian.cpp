#include "linear/jacobian.hpp"

#include <algorithm>
#include <cmath>

#include "linear/row_products.hpp"
#include "sincconv/internal/simd.hpp"
#include "sincconv/internal/team.hpp"

namespace sincconv::internal {

Jacobian::Jacobian(const Layout& layout) : layout_(layout), magnitudes_(layout.entries.size()) {
  for (std::size_t e = 0; e < magnitudes_.size(); ++e) {
    const double constant = layout.system.pattern[e].constant.value_or(NAN);
    magnitudes_[e] = std::abs(constant);
    if (!std::isfinite(constant)) varying_ = e + 1;
  }
  if (!layout.system.has_jacobian) colour();
}

void Jacobian::colour() {
  const auto& pattern = layout_.system.pattern;
  known_part_.resize(pattern.size());
  std::vector<std::vector<std::size_t>> in_column(layout_.states);
  for (const Layout::Entry& entry : layout_.entries) in_column[entry.column].push_back(entry.index);
  std::vector<std::vector<bool>> taken;
  for (std::size_t state = 0; state < layout_.states; ++state) {
    const auto& column = in_column[state];
    if (std::all_of(column.begin(), column.end(), [&](std::size_t e) { return pattern[e].constant; })) continue;
    const auto clashes = [&](std::size_t c) {
      return std::any_of(column.begin(), column.end(), [&](std::size_t e) { return taken[c][pattern[e].row]; });
    };
    std::size_t c = 0;
    while (c < colours_.size() && clashes(c)) ++c;
    if (c == colours_.size()) {
      colours_.emplace_back();
      taken.emplace_back(layout_.states);
    }
    colours_[c].states.push_back(state);
    // The column is sorted by rows. Of several entries at one place, the first that is not constant takes the rest.
    for (auto first = column.begin(); first != column.end();) {
      const std::size_t row = pattern[*first].row;
      const auto end = std::find_if(first, column.end(), [&](std::size_t e) { return pattern[e].row != row; });
      const auto free = std::find_if(first, end, [&](std::size_t e) { return !pattern[e].constant; });
      taken[c][row] = true;
      if (free != end) colours_[c].entries.push_back(*free);
      for (; first != end; ++first) {
        if (free != end) known_part_[*free] += pattern[*first].constant.value_or(0);
      }
    }
  }
}

/// False if the step left the domain, or was lost in rounding because a state is all zero and so has no known size.
bool Jacobian::difference(const Colour& colour, double stretch, Evaluator& evaluator, const Times& times,
                          const Matrix& values, std::span<const double> scales) {
  constexpr double relative_step = 1.5e-8;  // the square root of the rounding unit
  constexpr double least_share = 1e-3;      // of a state's scale, for values near zero
  const std::size_t n = values.rows();
  const std::size_t states = layout_.states;
  moved_.reshape(n, 2 * states);
  std::copy_n(values.data(), n * states, moved_.data());
  for (const std::size_t state : colour.states) {
    const double least = scales[state] > 0 ? least_share * scales[state] : std::abs(stretch);
    double* const x = moved_.column(state);
    const double step = std::copysign(relative_step, stretch);
    for (std::size_t i = 0; i < n; ++i) x[i] += step * std::max(std::abs(x[i]), least);
  }
  evaluator.equations(times, moved_.data(), moved_.column(states));
  bool finite = true;
  bool lost = std::any_of(colour.states.begin(), colour.states.end(), [&](std::size_t s) { return scales[s] == 0; });
  for (const std::size_t e : colour.entries) {
    const JacobianEntry& entry = layout_.system.pattern[e];
    const double* const f0 = values.column(states + entry.row);
    const double* const f1 = moved_.column(states + entry.row);
    const double* const x0 = values.column(entry.column);
    const double* const x1 = moved_.column(entry.column);
    double* const out = entries_.column(e);
    const double known = known_part_[e];
    for (std::size_t i = 0; i < n; ++i) out[i] = (f1[i] - f0[i]) / (x1[i] - x0[i]) - known;
    finite = finite && std::isfinite(out[0] + out[n - 1]);
    lost = lost && std::abs(f1[n - 1] - f0[n - 1]) < 1e-12 * std::abs(f0[n - 1]);
  }
  return finite && !lost;
}

void Jacobian::update(Evaluator& evaluator, const Times& times, const Matrix& values, std::span<const double> scales,
                      Stats& stats) {
  const auto& pattern = layout_.system.pattern;
  const std::size_t n = values.rows();
  if (entries_.rows() != n) {
    entries_.reshape(n, pattern.size());
    for (std::size_t e = 0; e < pattern.size(); ++e)
      std::fill_n(entries_.column(e), n, pattern[e].constant.value_or(0));
  }
  if (layout_.system.has_jacobian) evaluator.jacobian(times, values.data(), entries_.data());
  for (const Colour& colour : colours_) {
    for (const double stretch : {1.0, -1.0, 1e8, 1e16}) {
      stats.evaluations += n;
      if (difference(colour, stretch, evaluator, times, values, scales)) break;
    }
  }
  simd::column_magnitudes(n, varying_, entries_.data(), magnitudes_.data());
  for (std::size_t e = 0; e < varying_; ++e) {
    if (!std::isnan(magnitudes_[e])) continue;
    std::replace_if(
        entries_.column(e), entries_.column(e) + n, [](double x) { return !std::isfinite(x); }, 0.0);
    simd::column_magnitudes(n, 1, entries_.column(e), &magnitudes_[e]);
  }
}

Matrix& Jacobian::begin_spread(std::size_t entry) {
  spreads_.resize(magnitudes_.size());
  spreads_[entry].zero(entries_.rows(), entries_.rows());
  return spreads_[entry];
}

void Jacobian::end_spread(std::size_t entry) {
  Matrix& block = spreads_[entry];
  magnitudes_[entry] = 0;
  for (std::size_t i = 0; i < block.rows(); ++i) {
    double sum = 0;
    for (std::size_t j = 0; j < block.columns(); ++j) sum += block(i, j);
    block(i, i) -= sum;
    entries_(i, entry) = sum;
    magnitudes_[entry] = std::max(magnitudes_[entry], std::abs(sum));
  }
}

void Jacobian::apply(std::size_t first, std::size_t end, const double* change, double* out) const {
  const std::size_t n = entries_.rows();
  constexpr std::size_t cost = 8;  // at a node, for a few entries
  in_parallel(end - first, cost * n, [&](std::size_t from, std::size_t to) {
    add_row_products({&layout_, n, entries_.data(), change}, first + from, first + to, out + from * n);
  });
  for (std::size_t r = first; !spreads_.empty() && r < end; ++r) {
    for (const auto [entry, column] : layout_.row(r)) {
      if (const Matrix* rest = spread(entry))
        simd::multiply(n, n, 1, rest->data(), n, change + column * n, n, out + (r - first) * n, n, true);
    }
  }
}

double Jacobian::terms(std::size_t row, std::span<const double> sizes) const {
  double sum = 0;
  for (const Layout::Entry& entry : layout_.row(row)) sum += magnitudes_[entry.index] * sizes[entry.column];
  return sum;
}

}  // namespace sincconv::internal
