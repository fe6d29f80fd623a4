// The structure of a System, worked out once for a solve.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "model/blocks.hpp"
#include "sincconv/internal/store.hpp"
#include "sincconv/internal/system.hpp"

namespace sincconv::internal {

/// A panel's values are one matrix with a row for each node, and the columns (z, v | R, G | outputs).
struct Layout {
  explicit Layout(const System& source);

  /// Brings out the impulses and delays that transforms hide, as marching needs. Throws KernelError.
  void split_kernels(Store& store);

  /// The memory terms that have one kernel.
  struct Group {
    Kernel kernel;
    std::vector<std::size_t> terms;
  };

  /// Adjacent memory terms of one group, none of which uses another.
  struct Run {
    std::size_t group;
    std::size_t first;
    std::size_t end;
  };

  const System& system;
  std::size_t unknowns;
  std::size_t terms;
  std::size_t states;
  std::size_t outputs;
  std::vector<Group> groups;
  std::vector<std::size_t> group_of;  ///< for each memory term
  std::vector<bool> functional;       ///< for each memory term, whether it is one of System::functionals
  std::vector<Run> runs;
  bool nested = false;  ///< whether any integrand uses a memory term

  /// The pattern by rows: the entries of row r are entries[row_start[r]] … entries[row_start[r + 1] − 1].
  struct Entry {
    std::size_t index;  ///< in System::pattern
    std::size_t column;
  };
  std::vector<Entry> entries;
  std::vector<std::size_t> row_start;

  [[nodiscard]] std::span<const Entry> row(std::size_t r) const {
    return std::span(entries).subspan(row_start[r], row_start[r + 1] - row_start[r]);
  }
  [[nodiscard]] std::size_t memory(std::size_t k) const { return unknowns + k; }
  [[nodiscard]] std::size_t residual(std::size_t i) const { return states + i; }
  [[nodiscard]] std::size_t integrand(std::size_t k) const { return states + unknowns + k; }
  [[nodiscard]] std::size_t output(std::size_t j) const { return 2 * states + j; }
  [[nodiscard]] std::size_t columns() const { return 2 * states + outputs; }

  /// In a complex system, gives each real or imaginary part the larger size of the two. One may be mere rounding.
  void pair_up(std::span<double> sizes) const {
    for (std::size_t c = 0; system.complex && c + 1 < sizes.size(); c += 2) {
      sizes[c] = sizes[c + 1] = std::max(sizes[c], sizes[c + 1]);
    }
  }

  /// Whether some equation holds its unknowns only inside integrals, or some unknown stands only there.
  [[nodiscard]] bool has_first_kind() const;

  /// Whether some unknown stands nonlinearly outside the integrals, so that its equation can have several roots.
  [[nodiscard]] bool is_implicit() const;

  /// Lets has_first_kind() know of callbacks that declare no sparsity, by calling them.
  void find_first_kind(Evaluator& evaluator);
  bool found_first_kind = false;

  /// The block-triangular form of a small system or of one with sensitivities, if it has several blocks and each is
  /// small enough to be factored whole. Otherwise empty.
  std::vector<Block> blocks;

  /// That of System::primal, if there is one, and for each of its groups the one here.
  std::unique_ptr<const Layout> primal;
  std::vector<std::size_t> primal_groups;

  /// Sensitivities add no modes, so this part has all the growth and decay of the whole.
  [[nodiscard]] const Layout& dynamics() const { return primal ? *primal : *this; }
  [[nodiscard]] std::size_t entry_of_dynamics(std::size_t e) const { return primal ? system.primal->entries[e] : e; }
  [[nodiscard]] std::size_t group_of_dynamics(std::size_t g) const { return primal ? primal_groups[g] : g; }

  /// Whether factoring the (nodes × unknowns)² matrix of a panel would cost too much.
  [[nodiscard]] bool is_large() const { return unknowns > most_dense_unknowns; }
  static constexpr std::size_t most_dense_unknowns = 8;
};

}  // namespace sincconv::internal
