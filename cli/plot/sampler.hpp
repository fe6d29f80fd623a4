#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "plot/chart.hpp"
#include "plot/view.hpp"
#include "sincconv/outcome.hpp"

namespace sincconv::cli {

/// Reads the curves of a view from one outcome. It samples a solution as finely as a picture needs, whatever the output
/// times, unless the method gave values at those times only.
class Sampler {
 public:
  Sampler(const ProblemFile& file, const Outcome& outcome, const View& view);

  /// The decades of the time since the start that it takes to show the start, or 0 if even steps serve every curve.
  [[nodiscard]] int decades_needed() const;

  /// The curve of each of the view's names. A table of few rows has a second one, of the same name, that marks them.
  [[nodiscard]] std::vector<Curve> curves(int decades) const;

  /// A chart with no curves, whose horizontal axis suits curves(decades).
  [[nodiscard]] Chart empty_chart(int decades) const;

 private:
  [[nodiscard]] std::vector<std::vector<double>> values(const std::vector<std::string>& names,
                                                        const std::vector<double>& times) const;
  [[nodiscard]] std::vector<double> rows_at(std::span<const double> times) const;
  [[nodiscard]] double time_at(double part) const;
  [[nodiscard]] std::vector<double> sample_times(int decades) const;
  [[nodiscard]] std::vector<double> table_times(const std::string& name) const;
  [[nodiscard]] bool is_table(const std::string& name) const;
  [[nodiscard]] bool log_time(int decades) const;
  [[nodiscard]] double origin(int decades) const;

  const ProblemFile& file_;
  const Outcome& outcome_;
  const View& view_;
  Interval interval_;               // what was computed
  std::vector<std::size_t> order_;  // of the outcome's rows in time, if there is no solution to sample
  std::size_t steps_ = 0;
};

}  // namespace sincconv::cli
