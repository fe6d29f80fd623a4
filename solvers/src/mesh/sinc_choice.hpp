// Which Sinc panel to try after a breakpoint. What worked at one breakpoint is the first try at the next.
// A graded panel is several times cheaper, so it is tried first on the rows of a record, and where SeriesChoice has
// one.
#pragma once

#include <memory>
#include <vector>

#include "mesh/series_choice.hpp"
#include "mesh/trial.hpp"
#include "sincconv/internal/store.hpp"

namespace sincconv::internal {

class SincChoice {
 public:
  /// For `singular_exponent`, see MemoryOperator.
  SincChoice(double tolerance, double singular_exponent, Series series, bool is_record, Store& store);

  /// Whether a kernel is singular, which makes the solution so after a jump.
  [[nodiscard]] bool expects_singularity() const { return singular_kernel_; }

  /// See SeriesChoice::stiffness.
  [[nodiscard]] double series_stiffness() const { return series_.stiffness(); }

  /// How many Radau panels to try before a Sinc panel, if the first would have the planned length.
  [[nodiscard]] int smooth_tries(bool at_start, double planned) const;
  void note_smooth();

  /// Starts the tries at a breakpoint. `planned` is the length if nothing better is known.
  void begin(double planned, bool at_start);
  [[nodiscard]] bool worth_trying() const;
  RulePair rules();
  [[nodiscard]] bool is_graded() const { return grading_ || in_series_; }
  void note_success(double tried, bool at_stop);
  void note_failure(const Trial& trial, double tried);

  double length = 0;

 private:
  const Rule* rule(double tolerance);
  const Rule* graded(std::size_t nodes, double power);

  Store& store_;
  bool singular_kernel_;
  double exponent_;          ///< that the nodes allow for at the breakpoint
  double tolerance_;         ///< that the coarse nodes are made for
  int refinements_ = 0;      ///< of that tolerance
  int failures_ = 0;         ///< at this breakpoint
  double last_error_ = 0;    ///< of the last of them
  int singular_streak_ = 0;  ///< breakpoints in a row that took a Sinc panel
  RulePair rules_;
  SeriesChoice series_;
  RulePair series_rules_;
  bool in_series_ = false;  ///< whether those are being tried
  double length_before_series_ = 0;
  std::size_t graded_nodes_;  ///< on the rows of a record; 0 if they may not be tried
  RulePair graded_;
  bool grading_ = false;  ///< whether they are being tried
  double graded_length_ = 0;
  int credit_ = 0;  ///< rises with their successes and falls with their failures; below 0 they are left out
  std::vector<std::shared_ptr<const Rule>> used_;  ///< tables refer to rules by address
};

}  // namespace sincconv::internal
