// The sizes against which errors are measured. Their inverses are the error weights of other solvers.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "collocation/solved_panel.hpp"
#include "model/layout.hpp"
#include "sincconv/options.hpp"

namespace sincconv::internal {

/// A column is measured against its size on the panel, or `reliance` times its size elsewhere if that is larger.
struct ScalePolicy {
  double reliance = 1;
  bool foresight = true;  ///< whether "elsewhere" includes what panels that were too long have shown

  /// If positive, an output's scale is at most this times its size on the panel, however far it has decayed, so that
  /// any new growth is resolved.
  double dip_factor = 0;
  double dip_floor = 0;  ///< the share of its peak at which that stops
};

class Scales {
 public:
  Scales(const Layout& layout, const Options& options, const ScalePolicy& policy);

  /// Learns from a panel that is too long how large the solution will become.
  void foresee(const SolvedPanel& solved, bool trusted);

  /// Learns that the area under an integrand is of about this order.
  void foresee_area(std::size_t column, double area);

  /// From now on this output is measured against its size at each time.
  void mark_unbounded(std::size_t output);

  void accept(const SolvedPanel& solved);

  /// What the tolerance of an output refers to.
  [[nodiscard]] double of_output(std::size_t output, const SolvedPanel& solved) const {
    return of_output(output, solved, 1);
  }

  /// What a panel holds it to.
  [[nodiscard]] double of_output_locally(std::size_t output, const SolvedPanel& solved, bool at_breakpoint) const;

  [[nodiscard]] double of_state(std::size_t state, const SolvedPanel& solved) const;
  [[nodiscard]] double of_memory(std::size_t term, const SolvedPanel& solved) const;
  [[nodiscard]] double of_integrand(std::size_t column, const SolvedPanel& solved) const;
  [[nodiscard]] double of_area(std::size_t column, const SolvedPanel& solved) const;

  /// Less than this may be what rounding or Newton's method leaves in a column, given the size that is foreseen.
  [[nodiscard]] double resolution(std::size_t column) const;

  [[nodiscard]] double peak(std::size_t column) const { return peaks_[column]; }
  [[nodiscard]] double mean(std::size_t column) const { return elapsed_ > 0 ? areas_[column] / elapsed_ : 0; }
  [[nodiscard]] double foreseen(std::size_t column) const { return policy_.reliance * foreseen_[column]; }
  [[nodiscard]] double elapsed() const { return elapsed_; }
  [[nodiscard]] bool is_unbounded(std::size_t output) const { return unbounded_[output]; }
  [[nodiscard]] bool any_unbounded() const { return any_unbounded_; }

  /// For Newton's method.
  [[nodiscard]] std::span<const double> state_floors() const { return floors_; }

  /// The most by which a size that was foreseen and relied on exceeds the largest that a state has reached.
  [[nodiscard]] double overrating() const;

 private:
  [[nodiscard]] double of_output(std::size_t output, const SolvedPanel& solved, double reliance) const;
  void update_floors();

  /// What a panel that was too long has shown.
  struct Glimpse {
    std::vector<double> sizes;
    double lifetime;  ///< how much farther the march relies on it
  };

  const Layout& layout_;
  const Options& options_;
  ScalePolicy policy_;

  double elapsed_ = 0;
  std::vector<double> peaks_;  ///< these four have the columns of Layout
  std::vector<double> areas_;
  std::vector<double> foreseen_;
  std::vector<double> foreseen_areas_;
  std::vector<Glimpse> glimpses_;
  std::vector<double> ever_foreseen_;  ///< for each state
  std::vector<double> floors_;
  std::vector<bool> unbounded_;
  bool any_unbounded_ = false;
};

}  // namespace sincconv::internal
