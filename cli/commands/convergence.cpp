#include <algorithm>
#include <limits>
#include <map>

#include "commands.hpp"
#include "study.hpp"

namespace sincconv::cli {
namespace {

constexpr int default_largest_n = 80;  // as in the figures of Okayama's paper
constexpr int most_sizes = 16;

class Convergence : public Study {
 public:
  explicit Convergence(const Arguments& arguments)
      : Study(arguments),
        largest_(arguments.n.value_or(default_largest_n)),
        step_((largest_ + most_sizes - 1) / most_sizes) {}

  [[nodiscard]] int sizes() const { return (largest_ + step_ - 1) / step_; }

 private:
  [[nodiscard]] Rung climb(const std::string& method, int rung, Options options) const override {
    options.n = std::min(largest_, (rung + 1) * step_);
    Rung result{.outcome = solve_by(method, options), .run = {}};
    result.run.n = options.n;
    result.run.seconds = result.outcome.stats.seconds;
    return result;
  }

  /// One row for each size, with the methods side by side.
  [[nodiscard]] Sheet tabulate(const std::vector<Run>& runs, Format format) const override {
    std::vector<std::string> methods;
    std::map<int, std::map<std::string, double>> errors;
    for (const Run& run : runs) {
      if (methods.empty() || methods.back() != run.method) methods.push_back(run.method);
      errors[*run.n][run.method] = run.error;
    }
    Sheet sheet(format);
    sheet.text("n").text("nodes");
    for (const std::string& method : methods) sheet.text(method);
    sheet.end_row();
    for (const auto& [n, row] : errors) {
      sheet.number(n).number(2 * n + 1);
      for (const std::string& method : methods) {
        sheet.error(row.contains(method) ? row.at(method) : std::numeric_limits<double>::quiet_NaN());
      }
      sheet.end_row();
    }
    return sheet;
  }

  [[nodiscard]] Chart empty_chart() const override { return {.x_label = "nodes, 2n + 1"}; }
  [[nodiscard]] double abscissa(const Run& run) const override { return 2 * *run.n + 1; }

  int largest_;
  int step_;
};

}  // namespace

ExitCode run_convergence(const Arguments& arguments) {
  Convergence study(arguments);
  return study.run({"sinc-se", "sinc-de"}, study.sizes());
}

}  // namespace sincconv::cli
