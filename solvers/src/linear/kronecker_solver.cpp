// Newton steps for many unknowns, without the (nodes × unknowns)² matrix.
//
// With the Jacobian frozen at one node the system is a Kronecker product. In a Schur basis of the weights it is block
// triangular, which leaves one shifted sparse solve for each pair of nodes. Several kernels share no such basis; the
// same solves then precondition GMRES.
#include <algorithm>
#include <atomic>
#include <cmath>
#include <map>
#include <utility>
#include <vector>

#include "linear/bordered_lu.hpp"
#include "linear/gmres.hpp"
#include "linear/linear_solver.hpp"
#include "linear/schur.hpp"
#include "linear/shifted_system.hpp"
#include "linear/sparse_lu.hpp"
#include "sincconv/internal/simd.hpp"
#include "sincconv/internal/team.hpp"

namespace sincconv::internal {
namespace {

/// Of a few complex operations on scattered numbers, in the measure of in_parallel.
constexpr std::size_t item_cost = 30;

class KroneckerSolver final : public LinearSolver {
 public:
  explicit KroneckerSolver(const Layout& layout) : layout_(layout), shifted_(layout), slopes_(layout.entries.size()) {}

  bool factor(const Linearisation& system, std::span<const double> sizes) override {
    find_scales(system.jacobian, sizes);
    const Matrix& entries = system.jacobian.entries();
    n_ = entries.rows();
    for (std::size_t e = 0; e < slopes_.size(); ++e) slopes_[e] = entries(n_ / 2, e);
    const auto& weights = system.memory.weights;
    std::size_t leader = 0;
    for (std::size_t g = 0; g < weights.size(); ++g) {
      const auto rank = [&](std::size_t i) {
        return system.memory.weight_sum(i) > 0 ? layout_.groups[i].terms.size() : 0;
      };
      if (rank(g) > rank(leader)) leader = g;
    }
    if (!update_basis(weights.empty() ? Matrix(n_, n_) : weights[leader])) return false;
    find_triangles(weights);
    const std::size_t blocks = schur_->block_start.size() - 1;
    factors_.resize(std::max(factors_.size(), blocks));
    std::atomic<bool> regular = true;
    in_parallel(blocks, item_cost * shifted_.pattern().size(), [&](std::size_t first, std::size_t end) {
      std::vector<Complex> shifts;
      std::vector<Complex> values;
      for (std::size_t b = first; b < end; ++b) {
        find_shifts(b, shifts);
        shifted_.assemble(slopes_, shifts, values);
        for (std::size_t e = 0; e < values.size(); ++e) values[e] *= row_scales_[shifted_.pattern()[e].row];
        if (!factor_block(factors_[b], values)) regular = false;
      }
    });
    return regular;
  }

  void solve(const Linearisation& system, double* columns) override {
    if ((layout_.groups.size() <= 1 && layout_.system.functionals.empty()) || n_ == 1) return solve_frozen(columns);
    constexpr double reduction = 1e-4;  // Newton's method does the rest
    const auto apply = [&](std::span<const double> z, std::span<double> out) {
      change_.zero(n_, layout_.states);
      std::copy(z.begin(), z.end(), change_.data());
      rescale(change_.data(), false);
      system.propagate(change_, work_);
      std::fill(out.begin(), out.end(), 0.0);
      system.jacobian.apply(0, layout_.unknowns, change_.data(), out.data());
      solve_frozen(out.data());
      rescale(out.data(), true);
    };
    solve_frozen(columns);
    rescale(columns, true);
    gmres(apply, {columns, n_ * layout_.unknowns}, reduction);
    rescale(columns, false);
  }

  [[nodiscard]] bool is_direct() const override { return false; }

 private:
  /// Pivoting compares rows and GMRES compares unknowns, so both are brought to the same units. Next to a singular
  /// start a derivative would otherwise swamp the constraints.
  void find_scales(const Jacobian& jacobian, std::span<const double> sizes) {
    row_scales_.resize(layout_.unknowns);
    sizes_.resize(layout_.unknowns);
    for (std::size_t r = 0; r < layout_.unknowns; ++r) {
      row_scales_[r] = 1 / as_unit(jacobian.terms(r, sizes));
      sizes_[r] = as_unit(sizes[r]);
    }
  }

  /// Into units of each unknown's size, or back.
  void rescale(double* columns, bool into) const {
    for (std::size_t r = 0; r < sizes_.size(); ++r) {
      const double factor = into ? 1 / sizes_[r] : sizes_[r];
      for (double& value : std::span(columns + r * n_, n_)) value *= factor;
    }
  }

  /// A power kernel's weights only scale with the panel, so their basis is kept.
  bool update_basis(const Matrix& weights) {
    double scale = 0;
    simd::column_magnitudes(weights.size(), 1, weights.data(), &scale);
    const auto same = [scale](double weight, double known) { return std::abs(weight - scale * known) < 1e-13 * scale; };
    auto& [unit_weights, basis] = bases_[weights.rows()];
    schur_ = &basis;
    if (std::ranges::equal(weights.all(), unit_weights, same)) return true;
    unit_weights.clear();
    if (!find_schur_basis(weights, basis)) return false;
    for (const double weight : weights.all()) unit_weights.push_back(weight / scale);
    return true;
  }

  /// Of row i, only the columns from i − 1 on are kept.
  [[nodiscard]] std::size_t place(std::size_t i, std::size_t j) const { return i * n_ - i * (i + 1) / 2 + i + j; }

  void find_triangles(std::span<const Matrix> weights) {
    triangles_.reshape(weights.size(), place(n_ - 1, n_));
    in_parallel(weights.size(), 2 * n_ * n_ * n_, [&](std::size_t first, std::size_t end) {
      Matrix half;
      Matrix whole;
      for (std::size_t g = first; g < end; ++g) {
        simd::multiply(weights[g], schur_->basis, half);
        simd::multiply(schur_->inverse, half, whole);
        for (std::size_t i = 0; i < n_; ++i) {
          for (std::size_t j = i > 0 ? i - 1 : 0; j < n_; ++j) triangles_(g, place(i, j)) = whole(i, j);
        }
      }
    });
  }

  bool factor_block(std::unique_ptr<SparseLu>& lu, std::span<const Complex> values) const {
    if (!lu) {
      auto band = std::make_unique<BorderedLu>(layout_.unknowns, shifted_.pattern());
      constexpr std::size_t narrow = 48;
      const bool well_filled = band->width() * layout_.unknowns < 6 * shifted_.pattern().size();
      lu = band->width() <= narrow || well_filled ? std::move(band) : general_lu(layout_.unknowns, shifted_.pattern());
    }
    if (lu->factor(values)) return true;
    if (lu->pivots_freely()) return false;
    lu = general_lu(layout_.unknowns, shifted_.pattern());
    return lu->factor(values);
  }

  /// The complex number nearest to the diagonal block of each group's weights.
  void find_shifts(std::size_t block, std::vector<Complex>& shifts) const {
    const std::size_t i = schur_->block_start[block];
    const std::size_t j = schur_->block_start[block + 1] - 1;
    shifts.clear();
    for (std::size_t g = 0; g < triangles_.rows(); ++g) {
      const auto t = [&](std::size_t row, std::size_t column) { return triangles_(g, place(row, column)); };
      shifts.emplace_back((t(i, i) + t(j, j)) / 2, (t(j, i) - t(i, j)) / 2);
    }
  }

  [[nodiscard]] Complex row_times_state(std::size_t row) const {
    Complex sum = 0;
    for (const auto [entry, column] : layout_.row(row)) sum += slopes_[entry] * state_[column];
    return sum;
  }

  /// δv from δz within one block, given what the later blocks contribute; δG goes to `integrands`.
  void propagate(std::size_t i, std::size_t j, bool pair) {
    // Nested terms must go in order.
    for_each_in_parallel(layout_.terms, layout_.nested ? 0 : item_cost, [&](std::size_t k) {
      const Complex integrand = row_times_state(layout_.memory(k));
      const Complex later(later_(k, 0), pair ? later_(k, 1) : 0);
      state_[layout_.memory(k)] = later + times(shifts_[layout_.group_of[k]], integrand);
      integrands_(k, j) = integrand.imag();
      integrands_(k, i) = integrand.real();
    });
  }

  void solve_frozen(double* columns) {
    const std::size_t count = layout_.unknowns;
    const std::size_t terms = layout_.terms;
    modes_.reshape(n_, count);
    simd::multiply(n_, n_, count, schur_->inverse.data(), n_, columns, n_, modes_.data(), n_, false);
    integrands_.reshape(terms, n_);
    right_.resize(count);
    for (std::size_t b = schur_->block_start.size() - 1; b-- > 0;) {
      const std::size_t i = schur_->block_start[b];
      const std::size_t j = schur_->block_start[b + 1] - 1;
      const bool pair = j > i;
      find_shifts(b, shifts_);
      later_.reshape(terms, 2);
      for (const auto& [group, first, end] : layout_.runs) {
        coupling_.reshape(n_ - j - 1, j - i + 1);
        for (std::size_t row = i; row <= j; ++row) {
          for (std::size_t c = j + 1; c < n_; ++c) coupling_(c - j - 1, row - i) = triangles_(group, place(row, c));
        }
        simd::multiply(end - first, coupling_.rows(), coupling_.columns(), integrands_.column(j + 1) + first, terms,
                       coupling_.data(), coupling_.rows(), &later_(first, 0), terms, false);
      }
      state_.assign(layout_.states, 0.0);
      if (layout_.nested) {
        propagate(i, j, pair);
      } else {
        for (std::size_t k = 0; k < terms; ++k) state_[count + k] = {later_(k, 0), pair ? later_(k, 1) : 0};
      }
      for_each_in_parallel(count, item_cost, [&](std::size_t r) {
        right_[r] = row_scales_[r] * (Complex(modes_(i, r), pair ? modes_(j, r) : 0) - row_times_state(r));
      });
      factors_[b]->solve(right_);
      for_each_in_parallel(count, item_cost, [&](std::size_t r) {
        state_[r] = right_[r];
        modes_(j, r) = right_[r].imag();
        modes_(i, r) = right_[r].real();
      });
      if (b > 0) propagate(i, j, pair);
    }
    simd::multiply(n_, n_, count, schur_->basis.data(), n_, modes_.data(), n_, columns, n_, false);
  }

  const Layout& layout_;
  ShiftedSystem shifted_;
  std::size_t n_ = 0;
  std::vector<double> slopes_;
  std::vector<double> row_scales_;
  std::vector<double> sizes_;
  /// For each number of nodes, the last weights, scaled to a largest of 1, and their basis.
  std::map<std::size_t, std::pair<std::vector<double>, SchurBasis>> bases_;
  const SchurBasis* schur_ = nullptr;
  Matrix triangles_;  ///< a row for each group: its weights in that basis
  std::vector<std::unique_ptr<SparseLu>> factors_;

  std::vector<Complex> shifts_;
  std::vector<Complex> state_;
  std::vector<Complex> right_;
  Matrix modes_;
  Matrix integrands_;
  Matrix later_;
  Matrix coupling_;
  Matrix change_;
  Matrix work_;
};

}  // namespace

std::unique_ptr<LinearSolver> kronecker_solver(const Layout& layout) {
  return std::make_unique<KroneckerSolver>(layout);
}

}  // namespace sincconv::internal
