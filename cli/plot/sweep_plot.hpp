#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "arguments.hpp"
#include "plot/chart.hpp"
#include "plot/view.hpp"
#include "sincconv/sweep.hpp"

namespace sincconv::cli {

/// A chart for each column: with a curve for each member, or with the values at the output times against a parameter.
class SweepPlot {
 public:
  /// Throws UsageError for a view that cannot be drawn.
  SweepPlot(const Sweep& sweep, const Arguments& arguments);

  /// Keeps what the picture needs of one member. Threads may add different members at once.
  void add(const Sweep::Member& member);

  /// As SVG, once every member has been added.
  [[nodiscard]] std::string draw(const std::string& title) const;

 private:
  [[nodiscard]] std::string label(std::size_t index) const;
  [[nodiscard]] std::vector<Chart> against_time(std::vector<std::string>& remarks) const;
  [[nodiscard]] std::vector<Chart> against_parameter(std::vector<std::string>& remarks) const;

  const Sweep& sweep_;
  View view_;
  std::optional<std::size_t> parameter_;  // on the horizontal axis
  std::vector<double> times_;             // the output times of the sweep's sample

  std::vector<std::size_t> shown_;           // the members that get curves of their own,
  std::vector<Outcome> outcomes_;            // and what became of them
  std::vector<std::vector<double>> values_;  // or, for each member, the view's columns at each time
  std::vector<double> errors_;               // each member's estimate, and infinity if it failed
};

}  // namespace sincconv::cli
