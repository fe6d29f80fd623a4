#include "derive/shooting.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <limits>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "derive/conditions.hpp"
#include "derive/elimination.hpp"
#include "sincconv/internal/text.hpp"
#include "sincconv/internal/verdict.hpp"
#include "sincconv/problem_file.hpp"

namespace sincconv::reader {
namespace {

using internal::to_text;
using Answer = std::shared_ptr<const internal::Result>;

constexpr double scouting = 1e-6;  // the tolerance of shots that only look for a solution
constexpr double tightest = 1e-13;

/// Where Newton's method came to rest.
struct Root {
  Shot shot;
  std::vector<double> values;
  std::vector<double> errors;  ///< of those
  bool singular = false;
  bool contradictory = false;  ///< then it is no root
};

struct Interrupted {};

class Shooter {
 public:
  Shooter(const OpenProblem& problem, const internal::System& system, const Options& options)
      : problem_(problem), system_(system), options_(options) {}

  Answer run() {
    try {
      return search();
    } catch (const Interrupted&) {
      return refuse(Status::cancelled, "The solve was cancelled before the conditions were met.");
    }
  }

 private:
  Answer solve(const internal::System& system, double tolerance, bool is_shot = false) {
    Options options = options_;
    options.tolerance = tolerance;
    if (options.cache == nullptr) options.cache = &cache_;
    // Values that are far off can make a solution wild, and a wild one says little.
    const bool limited = is_shot && most_panels_ > 0 && tolerance == scouting;
    std::size_t panels = 0;
    bool cancelled = false;
    options.progress = [&](const Progress& progress) {
      cancelled = options_.progress && !options_.progress(progress);
      return !cancelled && (++panels <= 50 + 10 * most_panels_ || !limited);
    };
    Answer answer = internal::solve(system, options);
    const Solution solution(answer);
    if (cancelled) throw Interrupted();
    for (const auto field : {&Stats::evaluations, &Stats::rejected_panels, &Stats::newton_iterations,
                             &Stats::factorizations, &Stats::passes}) {
      work_.*field += solution.stats().*field;
    }
    if (solution.ok()) most_panels_ = std::max(most_panels_, panels);
    return answer;
  }

  std::optional<Shot> shoot(std::span<const double> values, double tolerance) {
    const auto solver = [&](const internal::System& system) {
      const Solution solution(solve(system, tolerance, true));
      return solution.ok() ? std::optional(solution) : std::nullopt;
    };
    auto shot = problem_.shoot(values, solver, tolerance);
    linear_ = shot ? shot->linear : linear_;
    return shot;
  }

  /// What such changes of the values do to the columns, in the measure of the tolerance.
  [[nodiscard]] double effect(const Shot& shot, std::span<const double> changes) const {
    double largest = 0;
    for (std::size_t c = 0; c < shot.peaks.size(); ++c) {
      double sum = 0;
      for (std::size_t j = 0; j < changes.size(); ++j) sum += shot.influence(c, j) * std::abs(changes[j]);
      if (sum > 0)
        largest = std::max(largest, sum / (shot.peaks[c] + options_.absolute_tolerance / options_.tolerance));
    }
    return largest;
  }

  // A step is halved until the next one, by the same Jacobian, is shorter (Deuflhard's natural monotonicity test).
  std::optional<Root> newton(std::span<const double> start, double tolerance) {
    constexpr int most_shots = 40;
    constexpr double least_share = 1e-2;
    std::optional<Shot> shot = shoot(start, tolerance);
    for (int shots = 1; shot && shots < most_shots;) {
      const Elimination inverse(*shot);
      const std::vector<double> step = inverse.step(shot->mismatch);
      std::vector<double> errors = inverse.spread(shot->mismatch_error);
      const auto moved = [&](double share) {
        std::vector<double> values = shot->values;
        for (std::size_t j = 0; j < values.size(); ++j) values[j] += share * step[j];
        return values;
      };
      const auto size = [&](const std::vector<double>& changes) {
        double sum = 0;
        for (std::size_t e = 0; e < shot->influence.size(); ++e) {
          sum += shot->influence.data()[e] * std::abs(changes[e / shot->influence.rows()]);
        }
        return sum;
      };
      bool rests = true;
      for (std::size_t j = 0; j < step.size(); ++j) {
        errors[j] += std::numeric_limits<double>::epsilon() * std::abs(shot->values[j]);
        rests = rests && std::abs(step[j]) <= errors[j];
        errors[j] += std::abs(step[j]);
      }
      if (rests || effect(*shot, step) <= tolerance) {
        return Root{*shot, moved(1), errors, inverse.is_singular(), inverse.contradicts(*shot)};
      }
      std::optional<Shot> next;
      for (double share = 1; !next && share > least_share; share /= 2, ++shots) {
        next = shoot(moved(share), tolerance);
        if (next && size(inverse.step(next->mismatch)) > (1 - share / 4) * size(step)) next.reset();
      }
      shot = std::move(next);
    }
    return {};
  }

  /// A solution other than `known`, from starts at growing distances.
  std::optional<Root> scout(const Root* known) {
    const std::vector<double>& centre = known != nullptr ? known->values : problem_.guess;
    for (const double distance : {2.0, -2.0, 8.0, -8.0, 32.0, -32.0, 0.25, -0.25}) {
      if (known != nullptr && std::abs(distance) < 1) break;
      std::vector<double> start = centre;
      for (std::size_t j = 0; j < start.size(); ++j) {
        // Uneven shares keep a start off the symmetries of the problem.
        start[j] += distance * (centre[j] != 0 ? std::abs(centre[j]) : 1) / static_cast<double>(1 + j % 3);
      }
      auto root = newton(start, scouting);
      if (!root || root->contradictory) continue;
      for (std::size_t j = 0; j < start.size(); ++j) {
        constexpr double margin = 100;
        const double gap = std::abs(root->values[j] - centre[j]);
        if (known == nullptr || gap > margin * (root->errors[j] + known->errors[j] + scouting * std::abs(start[j])))
          return root;
      }
    }
    return {};
  }

  [[nodiscard]] std::string in_words(std::span<const double> values, int digits = 6) const {
    std::vector<std::string> parts;
    for (std::size_t j = 0; j < problem_.names.size(); ++j)
      parts.push_back(problem_.names[j] + " = " + to_text(values[j], digits));
    return join(parts);
  }

  Answer conclude(const internal::Result* solved, internal::Verdict verdict) {
    verdict.work = work_;
    verdict.work.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - began_).count();
    return internal::with_verdict(system_, solved, std::move(verdict));
  }

  Answer refuse(Status status, std::string message) { return conclude(nullptr, {status, std::move(message)}); }

  Answer explain_failure() {
    const Solution first(solve(*problem_.closed(problem_.guess), options_.tolerance));
    const std::string advice = " Give values that are nearer to a solution under 'guess'.";
    if (!first.ok()) {
      return refuse(first.status(), "The conditions could not be met. With the guess " + in_words(problem_.guess) +
                                        ", the solve fails. " + first.message() + advice);
    }
    if (linear_) {
      return refuse(Status::tolerance_not_met,
                    "The conditions are too ill-conditioned to be met by shooting: a change of the initial values by "
                    "their rounding swamps the solution. Shorten the interval.");
    }
    return refuse(Status::tolerance_not_met, "No solution of the conditions was found, from " +
                                                 in_words(problem_.guess) +
                                                 " or from other starts, and there may be none." + advice);
  }

  Answer explain_singular(const Root& root) {
    if (root.contradictory) {
      return refuse(
          Status::no_solution,
          "The conditions have no solution: no choice of " + join(problem_.names) +
              " meets them, because some change of the initial values has no effect on them, within rounding.");
    }
    return refuse(Status::tolerance_not_met,
                  "The conditions have many solutions, or one that rounding cannot single out: they hold with " +
                      in_words(root.values) + ", and some change of that has no effect on them. Replace a condition.");
  }

  Answer search() {
    double tolerance = std::clamp(1e-2 * options_.tolerance, tightest, scouting);
    auto root = newton(problem_.guess, tolerance);
    if (!root && tolerance < scouting) root = newton(problem_.guess, tolerance = scouting);
    if (!linear_ && (!root || root->contradictory)) {
      root = scout(nullptr);
      tolerance = scouting;
    }
    if (!root) return explain_failure();

    // The values get half of the tolerance.
    const auto error = [&] { return effect(root->shot, root->errors); };
    while (tolerance > tightest && (root->singular || error() > options_.tolerance / 2)) {
      tolerance = std::max(1e-2 * tolerance, tightest);
      auto better = newton(root->values, tolerance);
      if (!better) break;
      root = std::move(better);
    }
    if (root->singular) return root->contradictory && !linear_ ? explain_failure() : explain_singular(*root);
    const bool enforced = options_.n == 0 && options_.error_control == ErrorControl::global;
    if (enforced && error() >= options_.tolerance) {
      return refuse(Status::tolerance_not_met,
                    "The conditions give " + in_words(root->values) + ", but fix the solution only within a relative " +
                        to_text(error(), 2) +
                        ", because they are ill-conditioned. Loosen the tolerance, or shorten the interval.");
    }
    const Answer answer = solve(*problem_.closed(root->values), options_.tolerance - (enforced ? error() : 0));
    const Solution solution(answer);
    std::string message = solution.message() + " The conditions give " + in_words(root->values, 10) + ".";
    if (const auto other = solution.ok() && !linear_ && problem_.undecided ? scout(&*root) : std::nullopt) {
      message +=
          " They have more than one solution: another has " + in_words(other->values, 4) + ". Choose with 'guess'.";
    }
    return conclude(answer.get(), {solution.status(), std::move(message), solution.error_estimate() + error()});
  }

  const OpenProblem& problem_;
  const internal::System& system_;
  const Options& options_;
  std::chrono::steady_clock::time_point began_ = std::chrono::steady_clock::now();
  Cache cache_;
  Stats work_;
  std::size_t most_panels_ = 0;  // that a successful solve has tried
  bool linear_ = false;
};

/// It shows the shape of the problem at the guess, and is solved by its driver.
struct SystemWithConditions final : internal::System {
  SystemWithConditions(std::shared_ptr<const System> at_guess, OpenProblem open_problem,
                       std::shared_ptr<const void> text)
      : System(*at_guess), shape(std::move(at_guess)), problem(std::move(open_problem)), owner(std::move(text)) {
    driver = [this](const Options& options) { return Shooter(problem, *this, options).run(); };
  }

  [[nodiscard]] std::unique_ptr<internal::Evaluator> evaluator() const override { return shape->evaluator(); }

  std::shared_ptr<const System> shape;
  OpenProblem problem;
  std::shared_ptr<const void> owner;
};

}  // namespace

std::shared_ptr<const internal::System> with_conditions(const Document& document, const Bodies& bodies,
                                                        const Lowered& lowered, std::shared_ptr<const void> owner) {
  return std::make_shared<const SystemWithConditions>(lowered.system, OpenProblem(document, bodies, lowered.shapes),
                                                      std::move(owner));
}

}  // namespace sincconv::reader
