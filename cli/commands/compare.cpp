#include <algorithm>
#include <array>
#include <chrono>

#include "commands.hpp"
#include "study.hpp"

namespace sincconv::cli {
namespace {

// The baselines' tolerance is local, so on long problems they need the last rungs to reach ten digits.
constexpr std::array ladder{1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10, 1e-11, 1e-12, 1e-13, 1e-14, 1e-15, 1e-16};
constexpr double near_rounding = 1e-12;  // a method that fails from here on has reached its limit

// In each round a short solve is repeated until the caches are warm. One of several seconds ends the ladder.
constexpr int rounds = 4;
constexpr double least_seconds = 0.005;
constexpr double last_rung_seconds = 5;

class Comparison : public Study {
 public:
  using Study::Study;

 private:
  [[nodiscard]] Rung climb(const std::string& method, int rung, Options options) const override {
    options.tolerance = ladder.at(rung);
    options.n = 0;
    Rung best = timed(method, options);
    for (double total = best.run.seconds; best.outcome.ok && total < least_seconds;) {
      const double seconds = timed(method, options).run.seconds;
      best.run.seconds = std::min(best.run.seconds, seconds);
      total += seconds;
    }
    best.last = best.run.seconds > last_rung_seconds || (!best.outcome.ok && options.tolerance <= near_rounding);
    return best;
  }

  /// One whole solve, with its values at the output times. The options hold no cache, so nothing that depends on the
  /// problem is kept from the last one.
  [[nodiscard]] Rung timed(const std::string& method, const Options& options) const {
    const auto start = std::chrono::steady_clock::now();
    Rung result{.outcome = solve_by(method, options), .run = {}};
    result.run.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    result.run.tolerance = options.tolerance;
    return result;
  }

  [[nodiscard]] Sheet tabulate(const std::vector<Run>& runs, Format format) const override {
    Sheet sheet(format, {"method", "tolerance", "error", "seconds"});
    for (const Run& run : runs) {
      sheet.text(run.method).error(*run.tolerance).error(run.error).number(run.seconds, 3).end_row();
    }
    return sheet;
  }

  [[nodiscard]] Chart empty_chart() const override { return {.x_label = "seconds", .log_x = true}; }
  [[nodiscard]] double abscissa(const Run& run) const override { return run.seconds; }
};

}  // namespace

ExitCode run_compare(const Arguments& arguments) {
  return Comparison(arguments).run({"auto", "cvode", "ida"}, ladder.size(), rounds);
}

}  // namespace sincconv::cli
