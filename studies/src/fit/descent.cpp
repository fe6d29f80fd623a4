// Levenberg and Marquardt's method does the travelling. It knows no bounds, so a step is cut off at them, and the
// method starts again whenever that changes which parameters are free. Close to a minimum the sum of squares changes by
// less than its noise, so the last steps are plain Gauss–Newton ones, judged by the gradient.
#include "fit/descent.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "sincconv/outcome.hpp"

namespace sincconv::studies {
namespace {

/// Of the residuals: a step that changes them by less lowers the sum of their squares by a millionth.
constexpr double close = 1e-3;

/// Of a parameter, or of its standard error: a step below this changes no digit that is shown.
constexpr double negligible = 3e-7;

/// A parameter as a function of the method's variable x, which is 0 at `centre`.
struct Chart {
  double centre = 0;
  double unit = 1;
  bool exponential = false;

  [[nodiscard]] double at(double x) const { return centre + unit * (exponential ? std::expm1(x) : x); }
  [[nodiscard]] double slope(double value) const { return exponential ? unit + (value - centre) : unit; }
};

struct Stopped {
  std::string reason;
};

class Descent {
 public:
  Descent(Objective& objective, std::span<const FitParameter> vary, const std::vector<double>& start,
          std::size_t max_trials, double& fraction)
      : objective_(objective), vary_(vary), start_(start), max_trials_(max_trials), fraction_(fraction) {}

  Arrival run() {
    try {
      for (const Accuracy accuracy : {Accuracy::rough, Accuracy::values, Accuracy::precise}) {
        if (accuracy == Accuracy::precise && !state_.model->is_doubtful()) break;
        if (!sharpen(accuracy)) break;
        state_.reason = minimise();
        if (!point().doubt.empty()) state_.reason = "a logarithm is not known at its best point. " + point().doubt;
        state_.status = state_.reason.empty() ? FitStatus::converged : FitStatus::not_converged;
      }
    } catch (const Stopped& stopped) {
      state_.status = FitStatus::not_converged;
      state_.reason = stopped.reason;
    } catch (const Cancelled&) {
      state_.status = FitStatus::cancelled;
    }
    return std::move(state_);
  }

 private:
  [[nodiscard]] const Point& point() const { return *state_.point; }
  [[nodiscard]] const LinearModel& model() const { return *state_.model; }

  /// The standard deviation of a residual.
  [[nodiscard]] double scatter() const {
    return point().norm / std::sqrt(static_cast<double>(point().residuals.size()));
  }

  [[nodiscard]] bool keeps_sign(std::size_t k) const { return vary_[k].min >= 0 || vary_[k].max <= 0; }

  // Evaluates the present point anew. False if the search is over.
  bool sharpen(Accuracy accuracy) {
    accuracy_ = accuracy;
    polishing_ = true;
    auto better = objective_.at(state_.point ? point().parameters : start_, accuracy);
    if (!better) {
      state_.reason = state_.point ? "the best point cannot be solved to the tolerance. " : "";
      state_.reason += objective_.failure();
      if (state_.point) state_.status = FitStatus::not_converged;
      return false;
    }
    if (accuracy == Accuracy::values && objective_.has_sensitivities()) {
      better->jacobian = std::move(state_.point->jacobian);
      better->jacobian_error = point().jacobian_error;
    }
    move_to(std::move(*better));
    return true;
  }

  std::optional<Point> attempt(std::vector<double> parameters) {
    if (state_.trials == max_trials_)
      throw Stopped{"it is still moving after " + std::to_string(max_trials_) +
                    (max_trials_ == 1 ? " trial." : " trials.")};
    ++state_.trials;
    for (std::size_t k = 0; k < vary_.size(); ++k)
      parameters[k] = std::clamp(parameters[k], vary_[k].min, vary_[k].max);
    if (!std::ranges::all_of(parameters, [](double value) { return std::isfinite(value); })) return {};
    auto trial = objective_.at(parameters, accuracy_);
    blocked_ = blocked_ || !trial;
    return trial;
  }

  std::optional<LinearModel> linearise(Point& at) {
    std::vector<double> steps;
    std::vector<double> sizes;
    for (std::size_t k = 0; k < vary_.size(); ++k) {
      const double value = std::abs(at.parameters[k]);
      const double size = std::max(value, std::abs(start_[k]));
      sizes.push_back(size > 0 ? size : 1);
      steps.push_back(keeps_sign(k) ? std::max(value, 1e-3 * sizes[k]) : sizes[k]);
    }
    if (at.jacobian.size() == 0 && !objective_.differentiate(at, accuracy_, steps)) return {};
    return LinearModel(at, vary_, sizes);
  }

  void move_to(Point next) {
    state_.point = std::move(next);
    state_.model.reset();
    state_.model = linearise(*state_.point);
    if (!state_.model) throw Stopped{"no derivatives can be found at the best point. " + objective_.failure()};
    const double digits = std::log(model().gain / point().norm) / std::log(negligible);
    if (digits > fraction_) fraction_ = std::min(digits, 1.0);
  }

  [[nodiscard]] bool rests() const {
    return std::ranges::all_of(model().free, [&](std::size_t k) {
      return std::abs(model().step[k]) <= negligible * std::abs(point().parameters[k]);
    });
  }

  [[nodiscard]] bool is_minimum() const {
    // Where the data are exact, even a negligible step takes away most of what is left.
    const bool settled = model().gain <= point().norm / 2 || point().norm <= point().noise;
    return model().gain <= negligible * scatter() || (rests() && (settled || !polishing_));
  }

  [[nodiscard]] bool wants_polish() const {
    return polishing_ && (rests() || model().gain <= std::max(close * point().norm, point().noise));
  }

  bool polish() {
    std::vector<double> parameters = point().parameters;
    for (const std::size_t k : model().free) parameters[k] += model().step[k];
    auto trial = attempt(std::move(parameters));
    if (!trial || trial->norm > (1 + close * close) * point().norm + point().noise) return false;
    auto next = linearise(*trial);
    constexpr double slowest = 0.9;
    if (!next || next->gain > slowest * model().gain) return false;
    move_to(std::move(*trial));
    return true;
  }

  // One that keeps its sign moves by factors, and reaches 0 when it has shrunk a millionfold. One that has been there,
  // or was guessed far too small, gets a unit from where the data want it.
  [[nodiscard]] Chart chart_of(std::size_t k) const {
    const double value = point().parameters[k];
    const double size = std::abs(value);
    const double noticeable = model().effects[k] > 0 ? model().gain / model().effects[k] : 0;
    const double wanted = std::min(std::abs(model().step[k]), noticeable);
    const double guess = std::abs(start_[k]);
    if (keeps_sign(k)) {
      const double sign = vary_[k].min >= 0 ? 1 : -1;
      const bool lost = size < close * guess || size == 0;
      const double least = lost && sign * model().step[k] > 0 ? std::min(wanted, guess > 0 ? guess : wanted) : 0;
      const double unit = std::max((1 + 1e-6) * size, least);
      if (unit > 0) return {value, sign * unit, true};
    }
    const double unit = std::max({size, guess, guess == 0 || stalls_ > 0 ? wanted : 0});
    return {value, unit > 0 ? unit : 1};
  }

  void travel() {
    const std::vector<std::size_t> free = model().free;
    std::vector<Chart> charts;
    charts.reserve(free.size());
    for (const std::size_t k : free) charts.push_back(chart_of(k));
    const auto compressed = [&] {
      std::vector<double> slopes(free.size());
      for (std::size_t a = 0; a < free.size(); ++a) slopes[a] = charts[a].slope(point().parameters[free[a]]);
      return model().compressed(slopes);
    };
    std::vector<double> aim;
    std::optional<Point> trial;
    LeastSquares problem;
    problem.attempt = [&](std::span<const double> x) -> std::optional<double> {
      constexpr double shortest = 1e-9;
      aim = point().parameters;
      bool moves = false;
      for (std::size_t a = 0; a < free.size(); ++a) {
        const double from = std::exchange(aim[free[a]], charts[a].at(x[a]));
        moves = moves || std::abs(aim[free[a]] - from) > shortest * std::abs(charts[a].slope(from));
      }
      if (!moves) return {};
      trial = attempt(aim);
      return trial ? trial->norm : std::numeric_limits<double>::infinity();
    };
    problem.accept = [&]() -> std::optional<Matrix> {
      const bool cut_off = trial->parameters != aim;
      move_to(std::move(*trial));
      if (cut_off || model().free != free || is_minimum() || wants_polish()) return {};
      return compressed();
    };
    levenberg_marquardt(compressed(), problem);
  }

  // No step helps. That is a minimum if the gradient agrees, though the linear model may promise more far away.
  [[nodiscard]] std::string explain_stall() const {
    const double flat = point().norm * std::max(close * scatter(), point().noise);
    const bool level = std::ranges::all_of(model().free, [&](std::size_t k) {
      const double slope = std::abs(model().gradient[k]);
      const double size = std::max(std::abs(point().parameters[k]), std::abs(start_[k]));
      return (size > 0 && slope * size <= flat) ||
             slope <= model().effects[k] * std::max(close * scatter(), point().noise);
    });
    if (level) return "";
    if (blocked_) return "the way down leads to parameters that cannot be solved for. " + objective_.failure();
    return "no step lowers the sum of squares, although its gradient is not zero. It may have a kink or a jump here, "
           "as "
           "when the time of a switch meets that of a measurement.";
  }

  // Returns why it did not converge.
  std::string minimise() {
    stalls_ = 0;
    while (!is_minimum()) {
      if (wants_polish()) {
        if (polish()) continue;
        polishing_ = false;
        if (rests() || model().gain <= std::max(close * scatter(), point().noise)) break;
      }
      const double before = point().norm;
      blocked_ = false;
      travel();
      constexpr double progress = 1e-9;
      stalls_ = point().norm < (1 - progress) * before ? 0 : stalls_ + 1;
      if (stalls_ == 2) return explain_stall();
    }
    return "";
  }

  Objective& objective_;
  std::span<const FitParameter> vary_;
  const std::vector<double>& start_;
  std::size_t max_trials_;
  double& fraction_;

  Arrival state_;
  Accuracy accuracy_ = Accuracy::rough;
  bool polishing_ = true;
  bool blocked_ = false;  // whether a solve failed on the last leg
  int stalls_ = 0;
};

}  // namespace

Arrival descend(Objective& objective, std::span<const FitParameter> vary, const std::vector<double>& start,
                std::size_t max_trials, double& fraction) {
  return Descent(objective, vary, start, max_trials, fraction).run();
}

}  // namespace sincconv::studies
