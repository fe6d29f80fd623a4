#include "sincconv/baselines.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <stdexcept>

#include "integrator.hpp"
#include "not_applicable.hpp"
#include "sincconv/internal/text.hpp"

namespace sincconv {
namespace {

using baselines::Integrator;
using baselines::ModeSystem;
using baselines::NotApplicable;
using internal::require;
using internal::System;

std::string name(Baseline method) { return method == Baseline::cvode ? "CVODE" : "IDA"; }

void validate(const System& system, std::span<const double> times, const BaselineOptions& options) {
  require(options.tolerance > 0 && options.tolerance < 1, "the tolerance", options.tolerance, "between 0 and 1");
  require(options.absolute_tolerance >= 0, "the absolute tolerance", options.absolute_tolerance, "zero or more");
  require(options.kernel_tolerance >= 0, "the kernel tolerance", options.kernel_tolerance, "zero or more");
  require(options.shortest_lag >= 0, "the shortest lag", options.shortest_lag, "zero or more");
  double previous = system.interval.start;
  for (const double t : times) {
    require(t >= previous && t <= system.interval.end, "a time", t,
            "in the interval, and not before the one before it");
    previous = t;
  }
}

/// The ends of the stretches, after each of which the integrator starts again. Waypoints are among them because a
/// multistep method would step over a narrow pulse.
std::vector<double> stretch_ends(const System& system) {
  std::vector<double> ends = system.breakpoints;
  ends.insert(ends.end(), system.waypoints.begin(), system.waypoints.end());
  std::erase_if(ends, [&](double t) { return !(t > system.interval.start && t < system.interval.end); });
  std::ranges::sort(ends);
  ends.erase(std::unique(ends.begin(), ends.end()), ends.end());
  ends.push_back(system.interval.end);
  return ends;
}

baselines::KernelAccuracy kernel_accuracy(const System& system, std::span<const double> times,
                                          std::span<const double> ends, const BaselineOptions& options) {
  // The error of the modes oscillates in the lag and so mostly cancels, while that of the steps adds up.
  constexpr double kernel_slack = 100;
  constexpr double loosest = 0.1;
  constexpr double tightest = 1e-15;
  const double tolerance = options.kernel_tolerance > 0 ? options.kernel_tolerance : kernel_slack * options.tolerance;
  // The solution is taken to vary no faster than this, or than an output time lies after a singularity.
  double time_scale = 1e-3 * system.interval.length();
  for (const double t : times) {
    const auto next = std::ranges::lower_bound(ends, t);
    const double origin = next == ends.begin() ? system.interval.start : next[-1];
    if (t > origin) time_scale = std::min(time_scale, t - origin);
  }
  return {system.interval.length(), std::clamp(tolerance, tightest, loosest), options.shortest_lag,
          kernel_slack * options.tolerance, time_scale};
}

/// One integration from the start to the last of the times.
class Run {
 public:
  Run(ModeSystem& system, Interval interval, const BaselineOptions& options, int pass, std::size_t max_steps)
      : system_(system),
        interval_(interval),
        options_(options),
        pass_(pass),
        max_steps_(max_steps),
        integrator_(
            (options.method == Baseline::cvode ? baselines::make_cvode : baselines::make_ida)(system, options)) {}

  BaselineResult through(std::span<const double> times, std::span<const double> ends) && {
    bool going = true;
    for (std::size_t k = 0; going && result_.values.size() < times.size(); ++k) {
      going = (k == 0 || advance(stretch_.length())) && start(ends[k]);
      // A time on a breakpoint belongs to the stretch after it.
      for (std::size_t i = result_.values.size(); going && i < times.size(); ++i) {
        if (times[i] >= ends[k] && k + 1 < ends.size()) break;
        const double t = times[i] - stretch_.start;
        going = advance(t) && settle(t);
        if (going) result_.values.push_back(system_.equations().outputs(t));
      }
    }
    result_.steps += integrator_->steps();
    if (going) {
      result_.status = BaselineStatus::no_global_estimate;
      result_.message = name(options_.method) + " finished under local error control; there is no global estimate";
    }
    return std::move(result_);
  }

 private:
  bool stop(const std::string& cause, BaselineStatus status = BaselineStatus::failed) {
    result_.status = status;
    result_.message = name(options_.method) +
                      " stopped at t = " + internal::to_text(stretch_.start + integrator_->time()) + ": " + cause;
    return false;
  }

  bool settle(double t) {
    integrator_->load();
    return system_.equations().settle(t) || stop("the equations have no finite solution for their unknowns");
  }

  bool start(double end) {
    system_.equations().enter({stretch_.end, end});
    if (!settle(0)) return false;
    stretch_ = {stretch_.end, end};
    result_.steps += integrator_->steps();
    // SUNDIALS's own first step ignores modes that start at rest, however fast they are.
    const double step = 0.01 / system_.fastest_rate();
    integrator_->restart(stretch_.length(), step < 1e-3 * stretch_.length() ? step : 0);
    return true;
  }

  bool advance(double t) {
    using Outcome = Integrator::Outcome;
    while (integrator_->time() < t) {
      const double before = integrator_->time();
      const Outcome outcome = integrator_->advance(t);
      const double now = stretch_.start + integrator_->time();
      if (outcome == Outcome::not_finite) return stop("the equations have no finite value beyond it");
      if (outcome == Outcome::newton_failed) return stop("Newton's method fails however short the step");
      if (outcome == Outcome::error_test_failed) return stop("no step meets the tolerance");
      if (result_.steps + integrator_->steps() > max_steps_) return stop("the budget of steps is spent");
      if (options_.progress && !options_.progress({now, (now - interval_.start) / interval_.length(), pass_})) {
        return stop("cancelled", BaselineStatus::cancelled);
      }
      if (outcome == Outcome::reached) break;
      if (integrator_->time() == before)
        return stop("the steps have shrunk to nothing, as at a blow-up or the edge of the domain");
    }
    return true;
  }

  ModeSystem& system_;
  Interval interval_;
  const BaselineOptions& options_;
  int pass_;
  std::size_t max_steps_;
  std::unique_ptr<Integrator> integrator_;
  Interval stretch_{interval_.start, interval_.start};
  BaselineResult result_;
};

void require_index_one(ModeSystem& modes, Interval first_stretch) {
  if (modes.equations().is_explicit()) return;
  modes.equations().enter(first_stretch);
  modes.load(std::vector<double>(modes.size()).data());
  if (modes.equations().settle(0) || !modes.equations().singular()) return;
  throw NotApplicable(
      "the equations do not determine their unknowns at the start; SUNDIALS takes neither an equation of the first "
      "kind nor a constraint of higher index");
}

BaselineResult integrate(const System& system, std::span<const double> times, const BaselineOptions& options) {
  if (!system.functionals.empty()) {
    throw NotApplicable("SUNDIALS takes only convolutions, and the memory term " + system.functionals.front().name +
                        " is none; use the automatic method");
  }
  if (!system.events.empty()) throw NotApplicable("the SUNDIALS methods take no events; use the automatic method");
  constexpr int max_passes = 3;
  constexpr std::size_t growth = 30;  // in steps; a pass that needs more is chasing the rounding error of a zero
  const std::vector<double> ends = stretch_ends(system);
  ModeSystem modes(system, kernel_accuracy(system, times, ends, options));
  require_index_one(modes, {system.interval.start, ends.front()});
  BaselineResult result = Run(modes, system.interval, options, 1, options.max_steps).through(times, ends);
  for (int pass = 2; pass <= max_passes && result.ok() && modes.correct_magnitudes(); ++pass) {
    std::ranges::fill(modes.equations().z(), 0.0);
    std::ranges::copy(system.guess, modes.equations().z().begin());
    const std::size_t budget = std::min(options.max_steps, growth * (result.steps + 1000));
    BaselineResult again = Run(modes, system.interval, options, pass, budget).through(times, ends);
    if (again.status == BaselineStatus::failed) break;
    again.steps += result.steps;
    result = std::move(again);
  }
  result.modes = modes.modes();
  result.evaluations = modes.equations().evaluations();
  return result;
}

}  // namespace

std::string_view to_string(BaselineStatus status) {
  switch (status) {
    case BaselineStatus::no_global_estimate:
      return "no_global_estimate";
    case BaselineStatus::not_applicable:
      return "not_applicable";
    case BaselineStatus::cancelled:
      return "cancelled";
    default:
      return "failed";
  }
}

BaselineResult solve_baseline(const Problem& problem, std::span<const double> times, const BaselineOptions& options) {
  const auto start = std::chrono::steady_clock::now();
  validate(problem.system(), times, options);
  BaselineResult result;
  try {
    if (problem.system().driver) throw NotApplicable("SUNDIALS needs every initial value, and cannot meet conditions");
    result = integrate(problem.system(), times, options);
  } catch (const NotApplicable& reason) {
    result.status = BaselineStatus::not_applicable;
    result.message = reason.what();
  }
  result.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  return result;
}

}  // namespace sincconv
