#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "linear/dense_lu.hpp"
#include "linear/linear_solver.hpp"
#include "sincconv/internal/simd.hpp"

namespace sincconv::internal {
namespace {

class DenseSolver final : public LinearSolver {
 public:
  DenseSolver(const Layout& layout, Block block)
      : block_(std::move(block)),
        places_(layout.unknowns, outside),
        responses_(layout.terms),
        row_scales_(block_.rows.size(), 1.0) {
    for (std::size_t i = 0; i < block_.unknowns.size(); ++i) places_[block_.unknowns[i]] = i;
    // Memory terms that only outputs use need no response.
    const std::vector<bool> used = states_used_by(layout, block_);
    for (std::size_t k = 0; k < layout.terms; ++k) {
      if (!used[layout.memory(k)]) continue;
      for (const Layout::Entry& entry : layout.row(layout.memory(k))) {
        if (entry.column < layout.unknowns) {
          if (places_[entry.column] != outside) response(k, entry.column);
        } else {
          for (const Response& inner : responses_[entry.column - layout.unknowns])
            response(k, inner.unknown).nested = true;
        }
      }
    }
  }

  bool factor(const Linearisation& system, std::span<const double> sizes) override {
    const Layout& layout = system.layout;
    n_ = system.jacobian.entries().rows();
    for (std::size_t k = 0; k < layout.terms; ++k) {
      for (Response& response : responses_[k]) update(system, k, response);
    }
    const std::size_t count = block_.rows.size();
    lu_.reset(n_ * count);
    const auto stride = static_cast<std::size_t>(lu_.column(1) - lu_.column(0));
    for (std::size_t r = 0; r < count; ++r) {
      // Pivoting compares rows, so they are brought to the same units.
      const double terms = count > 1 ? system.jacobian.terms(block_.rows[r], sizes) : 1;
      row_scales_[r] = 1 / as_unit(terms);
      for (const Layout::Entry& entry : layout.row(block_.rows[r])) {
        if (entry.column < layout.unknowns && places_[entry.column] == outside) continue;
        const double* const slope = system.jacobian.entries().column(entry.index);
        scaled_.resize(n_);
        for (std::size_t i = 0; i < n_; ++i) scaled_[i] = row_scales_[r] * slope[i];
        if (entry.column < layout.unknowns) {
          for (std::size_t i = 0; i < n_; ++i) lu_.column(places_[entry.column] * n_ + i)[r * n_ + i] += scaled_[i];
          continue;
        }
        for (const Response& response : responses_[entry.column - layout.unknowns]) {
          simd::add_scaled_rows(scaled_.data(), response.matrix(), lu_.column(places_[response.unknown] * n_) + r * n_,
                                stride);
        }
      }
    }
    return lu_.factor();
  }

  void solve(const Linearisation& /*system*/, double* columns) override {
    for (std::size_t r = 0; r < row_scales_.size(); ++r) {
      for (std::size_t i = 0; i < n_; ++i) columns[r * n_ + i] *= row_scales_[r];
    }
    lu_.solve(columns);
  }

  [[nodiscard]] bool is_direct() const override { return true; }

 private:
  /// ∂vₖ/∂z for one unknown.
  struct Response {
    std::size_t unknown = 0;
    bool nested = false;  ///< whether it passes through earlier memory terms
    Matrix block{};
    const Matrix* weights = nullptr;  ///< stands for the block, while it is being factored

    [[nodiscard]] const Matrix& matrix() const { return weights != nullptr ? *weights : block; }
  };

  Response& response(std::size_t k, std::size_t unknown) {
    auto& all = responses_[k];
    const auto found = std::find_if(all.begin(), all.end(), [&](const Response& r) { return r.unknown == unknown; });
    return found != all.end() ? *found : all.emplace_back(Response{unknown});
  }

  void update(const Linearisation& system, std::size_t k, Response& target) {
    const Layout& layout = system.layout;
    const Matrix& weights = system.memory.weights[layout.group_of[k]];
    target.weights = nullptr;
    scaled_.assign(n_, 0.0);
    const auto row = layout.row(layout.memory(k));
    const bool full = target.nested || system.jacobian.spread(row.front().index) != nullptr;
    if (full) inner_.zero(n_, n_);
    for (const Layout::Entry& entry : row) {
      const double* const slope = system.jacobian.entries().column(entry.index);
      const Matrix* const spread = system.jacobian.spread(entry.index);
      if (entry.column == target.unknown) {
        for (std::size_t i = 0; i < n_; ++i) scaled_[i] += slope[i];
        for (std::size_t e = 0; spread != nullptr && e < spread->size(); ++e) inner_.data()[e] += spread->data()[e];
      } else if (entry.column >= layout.unknowns) {
        for (const Response& inner : responses_[entry.column - layout.unknowns]) {
          if (inner.unknown != target.unknown) continue;
          simd::add_scaled_rows(slope, inner.matrix(), inner_.data(), n_);
          if (spread != nullptr) simd::multiply_add(*spread, inner.matrix(), inner_);
        }
      }
    }
    if (full) {
      for (std::size_t i = 0; i < n_; ++i) inner_(i, i) += scaled_[i];
      return simd::multiply(weights, inner_, target.block);
    }
    // A copy of this size costs a tenth of a factorisation, and most integrands are an unknown itself.
    if (std::ranges::all_of(scaled_, [](double slope) { return slope == 1; })) {
      target.weights = &weights;
      return;
    }
    target.block.reshape(n_, n_);
    for (std::size_t j = 0; j < n_; ++j) {
      std::transform(weights.column(j), weights.column(j + 1), target.block.column(j),
                     [slope = scaled_[j]](double weight) { return slope * weight; });
    }
  }

  static constexpr std::size_t outside = -1;

  Block block_;
  std::vector<std::size_t> places_;  ///< of each unknown in the block
  std::vector<std::vector<Response>> responses_;
  std::vector<double> row_scales_;
  std::size_t n_ = 0;
  std::vector<double> scaled_;
  Matrix inner_;
  DenseLu lu_;
};

}  // namespace

std::vector<bool> states_used_by(const Layout& layout, const Block& block) {
  std::vector<bool> used(layout.states);
  for (const std::size_t r : block.rows) {
    for (const Layout::Entry& entry : layout.row(r)) used[entry.column] = true;
  }
  for (std::size_t r = layout.states; r-- > layout.unknowns;) {
    for (const Layout::Entry& entry : layout.row(r)) used[entry.column] = used[entry.column] || used[r];
  }
  return used;
}

std::unique_ptr<LinearSolver> dense_solver(const Layout& layout, Block block) {
  return std::make_unique<DenseSolver>(layout, std::move(block));
}

std::unique_ptr<LinearSolver> dense_solver(const Layout& layout) {
  std::vector<std::size_t> all(layout.unknowns);
  std::iota(all.begin(), all.end(), 0);
  return dense_solver(layout, {all, all});
}

}  // namespace sincconv::internal
