// Newton steps by forward substitution through Layout::blocks.
//
// The equations of sensitivities repeat the problem's own diagonal blocks, so one factorisation serves them all. Equal
// blocks are recognised by what they make of one vector, with a cheap stand-in for the weights.
#include <algorithm>
#include <cmath>
#include <vector>

#include "linear/linear_solver.hpp"
#include "sincconv/internal/panel.hpp"
#include "sincconv/internal/simd.hpp"

namespace sincconv::internal {
namespace {

/// A number between 1 and 2 that stands in no simple ratio to those of other indices.
double arbitrary(std::size_t index) {
  const double multiple = 0.6180339887498949 * static_cast<double>(index + 1);
  return 1 + (multiple - std::floor(multiple));
}

class BlockSolver final : public LinearSolver {
 public:
  explicit BlockSolver(const Layout& layout) : layout_(layout), parts_(layout.blocks.size()) {
    // For each state, the first and the last block that it depends on.
    std::vector<std::size_t> first(layout.states, parts_.size());
    std::vector<std::size_t> last(layout.states);
    for (std::size_t b = 0; b < parts_.size(); ++b) {
      for (const std::size_t k : layout.blocks[b].unknowns) first[k] = last[k] = b;
    }
    for (std::size_t s = layout.unknowns; s < layout.states; ++s) {
      for (const auto [entry, column] : layout.row(s)) {
        first[s] = std::min(first[s], first[column]);
        last[s] = std::max(last[s], last[column]);
      }
    }
    std::vector<bool> settled(layout.states);
    for (std::size_t b = 0; b < parts_.size(); ++b) {
      const std::vector<bool> used = states_used_by(layout, layout.blocks[b]);
      for (std::size_t s = layout.unknowns; s < layout.states; ++s) {
        if (!used[s]) continue;
        if (last[s] == b) parts_[b].own.push_back(s);
        if (first[s] < b && !settled[s]) parts_[b].inherited.push_back(s);
        settled[s] = last[s] < b;
      }
    }
  }

  bool factor(const Linearisation& system, std::span<const double> sizes) override {
    n_ = system.jacobian.entries().rows();
    change_.zero(n_, layout_.states);
    gains_.resize(layout_.groups.size());
    for (std::size_t g = 0; g < gains_.size(); ++g) gains_[g] = arbitrary(g) * system.memory.weight_sum(g);
    for (std::size_t b = 0; b < parts_.size(); ++b) {
      Part& part = parts_[b];
      sign(system, b);
      for (part.twin = 0; part.twin < b; ++part.twin) {
        if (parts_[part.twin].twin == part.twin && are_equal(part, parts_[part.twin])) break;
      }
      if (part.twin < b) continue;
      if (!part.solver) part.solver = dense_solver(layout_, layout_.blocks[b]);
      if (!part.solver->factor(system, sizes)) return false;
    }
    return true;
  }

  void solve(const Linearisation& system, double* columns) override {
    change_.zero(n_, layout_.states);
    for (std::size_t b = 0; b < parts_.size(); ++b) {
      const Block& block = layout_.blocks[b];
      for (const std::size_t s : parts_[b].inherited) {
        work_.zero(n_, 1);
        system.jacobian.apply(s, s + 1, change_.data(), work_.data());
        simd::multiply(n_, n_, 1, system.memory.weights[layout_.group_of[s - layout_.unknowns]].data(), n_,
                       work_.data(), n_, change_.column(s), n_, false);
      }
      work_.zero(n_, block.rows.size());
      for (std::size_t i = 0; i < block.rows.size(); ++i) {
        double* const right = work_.column(i);
        system.jacobian.apply(block.rows[i], block.rows[i] + 1, change_.data(), right);
        std::transform(columns + block.rows[i] * n_, columns + (block.rows[i] + 1) * n_, right, right, std::minus());
      }
      parts_[parts_[b].twin].solver->solve(system, work_.data());
      for (std::size_t i = 0; i < block.unknowns.size(); ++i)
        std::copy_n(work_.column(i), n_, change_.column(block.unknowns[i]));
    }
    std::copy_n(change_.data(), n_ * layout_.unknowns, columns);
  }

  [[nodiscard]] bool is_direct() const override { return true; }

 private:
  struct Part {
    std::vector<std::size_t> own;        ///< the memory states that its equations use and that depend on it
    std::vector<std::size_t> inherited;  ///< those that earlier blocks change, and that are not yet known
    Matrix signature;                    ///< empty if it is to be compared with no other
    std::size_t twin = 0;                ///< the block whose factors it uses
    std::unique_ptr<LinearSolver> solver;
  };

  // The stand-in mixes neighbouring nodes, so that a slope outside a memory term differs from one inside it.
  void sign(const Linearisation& system, std::size_t b) {
    const Block& block = layout_.blocks[b];
    Part& part = parts_[b];
    for (std::size_t i = 0; i < block.unknowns.size(); ++i)
      std::fill_n(change_.column(block.unknowns[i]), n_, arbitrary(i));
    bool comparable = true;
    for (const std::size_t s : part.own) {
      comparable = comparable && !layout_.functional[s - layout_.unknowns];
      double* const term = change_.column(s);
      system.jacobian.apply(s, s + 1, change_.data(), term);
      const double gain = gains_[layout_.group_of[s - layout_.unknowns]];
      for (std::size_t i = n_; i-- > 0;) term[i] = gain * (term[i] + (i > 0 ? term[i - 1] / 2 : 0));
    }
    part.signature.zero(n_, comparable ? block.rows.size() : 0);
    for (std::size_t i = 0; i < part.signature.columns(); ++i) {
      system.jacobian.apply(block.rows[i], block.rows[i] + 1, change_.data(), part.signature.column(i));
    }
    for (const std::size_t s : block.unknowns) std::fill_n(change_.column(s), n_, 0.0);
    for (const std::size_t s : part.own) std::fill_n(change_.column(s), n_, 0.0);
  }

  static bool are_equal(const Part& a, const Part& b) {
    const auto close = [](double x, double y) { return x != 0 && std::abs(x - y) <= 64 * epsilon * std::abs(x); };
    return a.signature.size() > 0 && std::ranges::equal(a.signature.all(), b.signature.all(), close);
  }

  const Layout& layout_;
  std::vector<Part> parts_;
  std::size_t n_ = 0;
  std::vector<double> gains_;
  Matrix change_;
  Matrix work_;
};

}  // namespace

std::unique_ptr<LinearSolver> block_solver(const Layout& layout) { return std::make_unique<BlockSolver>(layout); }

}  // namespace sincconv::internal
