// The residuals of a fit and their derivatives, as functions of the varied parameters.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "fit/experiment.hpp"
#include "sincconv/internal/matrix.hpp"

namespace sincconv::studies {

struct Point {
  std::vector<double> parameters{};
  std::vector<double> values{};  ///< of the model, one observation after another
  std::vector<double> residuals{};
  double norm = 0;   ///< of the residuals
  double noise = 0;  ///< a bound on the norm of what the solves' errors add to them

  std::string doubt{};  ///< why the point can be no result, if some residual only stands in for the true one

  internal::Matrix jacobian{};  ///< empty until it is asked for
  double jacobian_error = 0;    ///< relative to each column
};

/// How much is asked of the solves. A search pays for accuracy only near its end.
enum class Accuracy {
  rough,    ///< values and derivatives to a few digits, from one solve
  values,   ///< the values to the tolerance
  precise,  ///< the derivatives too
};

class Objective {
 public:
  /// `watch` is called during each solve with the number that were begun, and returns false to cancel.
  Objective(const FitPlan& plan, std::vector<Experiment> experiments, Options options, bool sensitivities,
            std::function<bool(std::size_t solves)> watch);

  /// Nothing if a solve fails or runs long; failure() then says why. Both throw Cancelled.
  std::optional<Point> at(std::span<const double> parameters, Accuracy accuracy);
  bool differentiate(Point& point, Accuracy accuracy, std::span<const double> scales);

  [[nodiscard]] const std::string& failure() const { return failure_; }

  /// Why the last derivatives had to come from differences of solves, if so.
  [[nodiscard]] const std::string& obstacle() const { return obstacle_; }

  [[nodiscard]] bool has_sensitivities() const { return patience_ > 0 && obstacle_.empty(); }
  [[nodiscard]] std::size_t solves() const { return solves_; }

 private:
  /// A solution at an experiment's times.
  struct Samples {
    std::vector<double> rows;
    std::vector<double> at_start;
    double tolerance;
    double error;
  };

  std::optional<Point> evaluate(std::span<const double> parameters, double tolerance, bool derivatives);
  std::optional<Point> with_sensitivities(std::span<const double> parameters, double tolerance);
  bool add(Experiment& experiment, double tolerance, bool derivatives, Point& point);
  bool read(const Experiment& experiment, const Experiment::Reading& reading, const Samples& samples, Point& point);
  bool difference(Point& point, std::size_t parameter, double step, bool second_order);

  const FitPlan& plan_;
  std::vector<Experiment> experiments_;
  Options options_;
  Cache cache_;
  std::function<bool(std::size_t)> watch_;
  double rough_tolerance_;
  std::vector<std::size_t> first_rows_;  // of each observation, and one more

  int patience_;                 // how often the sensitivities may yet fail where the problem itself does not
  std::size_t most_panels_ = 0;  // that a successful solve has tried
  std::size_t solves_ = 0;
  std::string failure_;
  std::string obstacle_;
};

}  // namespace sincconv::studies
