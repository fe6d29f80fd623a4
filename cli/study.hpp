// What `compare` and `convergence` share: runs of several methods, measured against one reference.
#pragma once

#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "arguments.hpp"
#include "json.hpp"
#include "plot/chart.hpp"
#include "reference.hpp"
#include "sheet.hpp"

namespace sincconv::cli {

/// A ladder of solves for each method. A command says what a rung is and how to show the runs.
class Study {
 public:
  explicit Study(const Arguments& arguments);
  Study(const Study&) = delete;
  Study& operator=(const Study&) = delete;
  virtual ~Study() = default;

  /// Climbs the ladder of each --method, or of each of `methods` if none was given, and writes the results.
  /// Further `rounds` time the short runs again, so that a busy spell of the machine does not favour one method.
  ExitCode run(std::vector<std::string> methods, int rungs, int rounds = 1);

 protected:
  struct Rung {
    Outcome outcome;
    Run run;            ///< with what only the command knows: the tolerance or n, and the time
    bool last = false;  ///< whether the ladder ends here
  };

  [[nodiscard]] virtual Rung climb(const std::string& method, int rung, Options options) const = 0;
  [[nodiscard]] virtual Sheet tabulate(const std::vector<Run>& runs, Format format) const = 0;

  /// A chart with its horizontal axis named, and the place of a run on that axis.
  [[nodiscard]] virtual Chart empty_chart() const = 0;
  [[nodiscard]] virtual double abscissa(const Run& run) const = 0;

  /// Solves at the output times.
  [[nodiscard]] Outcome solve_by(const std::string& method, const Options& options) const;

 private:
  Reference measure(const std::vector<std::string>& methods, int rungs, int rounds);
  void climb_ladder(const std::string& method, int rungs, const Reference& reference,
                    const std::function<void()>& tick);
  [[nodiscard]] std::string plot() const;

  const Arguments& arguments_;
  ProblemFile file_;
  std::vector<double> times_;
  Options options_;
  std::vector<Run> runs_;
  std::vector<int> rungs_;  // of each run
  std::vector<std::pair<std::string, std::string>> skipped_;
  std::vector<std::string> failures_;
};

}  // namespace sincconv::cli
