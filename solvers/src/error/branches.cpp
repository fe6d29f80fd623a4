#include "error/branches.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>

namespace sincconv::internal {
namespace {

bool is_direct(const JacobianEntry& entry, const Layout& layout) {
  return entry.row < layout.unknowns && entry.column < layout.unknowns;
}

/// Gauss–Jordan elimination of the left half of `both`, which leaves left⁻¹·right in its right half. Returns the sign
/// of the left half's determinant, or 0.
double eliminate(Matrix& both) {
  const std::size_t n = both.rows();
  double sign = 1;
  for (std::size_t k = 0; k < n; ++k) {
    const double* const column = both.column(k);
    const auto smaller = [](double a, double b) { return std::abs(a) < std::abs(b); };
    const auto row = static_cast<std::size_t>(std::max_element(column + k, column + n, smaller) - column);
    const double pivot = column[row];
    if (pivot == 0) return 0;
    sign *= (pivot > 0) == (row == k) ? 1 : -1;
    for (std::size_t j = both.columns(); j-- > k;) {
      std::swap(both(k, j), both(row, j));
      both(k, j) /= pivot;
    }
    for (std::size_t j = both.columns(); j-- > k + 1;) {
      for (std::size_t i = 0; i < n; ++i) both(i, j) -= i == k ? 0 : both(i, k) * both(k, j);
    }
  }
  return sign;
}

}  // namespace

Branches::Branches(const Context& context)
    : context_(context), place_(context.layout.unknowns), jacobian_(context.layout), peak_terms_(place_.size()) {
  const auto& pattern = context.system().pattern;
  std::vector<std::size_t> parent(place_.size());
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&](std::size_t i) {
    while (parent[i] != i) i = parent[i] = parent[parent[i]];
    return i;
  };
  for (const JacobianEntry& entry : pattern) {
    if (is_direct(entry, context.layout)) parent[root(entry.row)] = root(entry.column);
  }
  std::map<std::size_t, Block> blocks;
  for (std::size_t i = 0; i < place_.size(); ++i) {
    place_[i] = blocks[root(i)].unknowns.size();
    blocks[root(i)].unknowns.push_back(i);
  }
  for (std::size_t e = 0; e < pattern.size(); ++e) {
    if (is_direct(pattern[e], context.layout)) blocks[root(pattern[e].row)].entries.push_back(e);
  }
  constexpr std::size_t largest = 32;  // a larger block would cost more than the panel's own solve
  for (auto& entry : blocks) {
    Block& block = entry.second;
    const bool varies = std::ranges::any_of(block.entries, [&](std::size_t e) { return !pattern[e].constant; });
    if (varies && block.unknowns.size() <= largest) blocks_.push_back(std::move(block));
  }
}

/// One real root that changes sides changes the sign of the determinant. A complex one, or two at once, do not, but
/// they make the diagonal of before⁻¹·after negative.
bool Branches::turns(const Block& block, const std::vector<double>& before, const std::vector<double>& after) const {
  const std::size_t n = block.unknowns.size();
  Matrix both(n, 2 * n);
  for (const std::size_t e : block.entries) {
    const JacobianEntry& entry = context_.system().pattern[e];
    both(place_[entry.row], place_[entry.column]) += before[e];
    both(place_[entry.row], n + place_[entry.column]) += after[e];
  }
  if (n == 1) return both(0, 0) * both(0, 1) < 0;
  if (eliminate(both) == 0) return false;
  Matrix ratio(n, n);
  std::copy_n(both.column(n), ratio.size(), ratio.data());
  for (std::size_t i = 0; i < n; ++i) {
    if (ratio(i, i) < 0) return true;
  }
  return eliminate(ratio) < 0;
}

/// Whether the interpolants satisfy the block's equations there, to rounding.
bool Branches::holds_at(const Track& track, const Block& block, double position) {
  constexpr double roundings = 100 * epsilon;
  const SolvedPanel& solved = track.solved();
  const std::size_t states = context_.layout.states;
  std::vector<double> basis(solved.values.rows());
  solved.panel.rule->basis_at(position, 1 - position, basis);
  std::vector<double> row(2 * states);
  for (std::size_t s = 0; s < states; ++s) {
    row[s] = std::inner_product(basis.begin(), basis.end(), solved.values.column(s), 0.0);
  }
  const double offset = (solved.panel.start + position * solved.panel.length) - Instant{track.times().origin};
  context_.evaluator.equations({track.times().origin, {&offset, 1}, track.times().side}, row.data(), &row[states]);
  return std::ranges::all_of(block.unknowns,
                             [&](std::size_t r) { return std::abs(row[states + r]) <= roundings * peak_terms_[r]; });
}

bool Branches::is_left(const Track& track) {
  const SolvedPanel& solved = track.solved();
  // Newton's own Jacobian may be that of its first guess.
  values_ = solved.values;
  context_.evaluator.equations(track.times(), values_.data(), values_.column(context_.layout.states));
  context_.stats.evaluations += values_.rows();
  jacobian_.update(context_.evaluator, track.times(), values_, solved.magnitudes, context_.stats);
  for (std::size_t r = 0; r < peak_terms_.size(); ++r) {
    peak_terms_[r] = std::max(peak_terms_[r], jacobian_.terms(r, solved.magnitudes));
  }

  // A turn that no shorter panel removes is a switch or a pole in the equations themselves.
  constexpr double shortest = 1e-10;  // of the time elapsed
  const bool matters = solved.panel.length > shortest * (solved.panel.start - Instant{context_.interval().start});
  const auto nodes = solved.panel.rule->left();
  std::vector<double> before = last_;
  tried_.resize(jacobian_.entries().columns());
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    for (std::size_t e = 0; e < tried_.size(); ++e) tried_[e] = jacobian_.entries()(i, e);
    const double between = (nodes[i] + (i > 0 ? nodes[i - 1] : 0)) / 2;
    for (const Block& block : blocks_) {
      if (matters && !before.empty() && turns(block, before, tried_) && !holds_at(track, block, between)) return true;
    }
    before = tried_;
  }
  return false;
}

}  // namespace sincconv::internal
