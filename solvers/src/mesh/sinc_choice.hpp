// Which Sinc panel to try after a breakpoint. What worked at one breakpoint is the first try at the next.
// On the rows of a record, a graded panel is tried first, which is several times cheaper.
#pragma once

#include <memory>
#include <vector>

#include "mesh/trial.hpp"
#include "sincconv/internal/store.hpp"

namespace sincconv::internal {

class SincChoice {
 public:
  /// For `singular_exponent`, see MemoryOperator. Graded rules must be worth making, and suit the kernels.
  SincChoice(double tolerance, double singular_exponent, bool may_grade, Store& store);

  /// Whether a kernel is singular, which makes the solution so after a jump.
  [[nodiscard]] bool expects_singularity() const { return singular_kernel_; }

  /// How many Radau panels to try before a Sinc panel, if the first would have the planned length.
  [[nodiscard]] int smooth_tries(bool at_start, double planned) const;
  void note_smooth();

  /// Starts the tries at a breakpoint. `planned` is the length if nothing better is known.
  void begin(double planned, bool at_start);
  [[nodiscard]] bool worth_trying() const;
  RulePair rules();
  void note_success(double tried, bool at_stop);
  void note_failure(const Trial& trial, double tried);

  double length = 0;

 private:
  const Rule* rule(double tolerance);

  Store& store_;
  bool singular_kernel_;
  double exponent_;          ///< that the nodes allow for at the breakpoint
  double tolerance_;         ///< that the coarse nodes are made for
  int refinements_ = 0;      ///< of that tolerance
  int failures_ = 0;         ///< at this breakpoint
  double last_error_ = 0;    ///< of the last of them
  int singular_streak_ = 0;  ///< breakpoints in a row that took a Sinc panel
  RulePair rules_;
  RulePair graded_;       ///< null if they may not be tried
  bool grading_ = false;  ///< whether they are being tried
  double graded_length_ = 0;
  int credit_ = 0;  ///< rises with their successes and falls with their failures; below 0 they are left out
  std::vector<std::shared_ptr<const Rule>> used_;  ///< tables refer to rules by address
};

}  // namespace sincconv::internal
