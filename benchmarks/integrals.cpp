// How the time grows with the interval under integrals that are no convolutions, against a budget.
#include <cmath>
#include <stdexcept>

#include "report.hpp"
#include "sincconv/problem_file.hpp"
#include "tuning.hpp"

namespace bench {

void integrals() {
  struct Model {
    std::string name;
    std::string term;
    double power;  // the budget: the time may grow like this power of the number of panels
  };
  const std::array<Model, 4> models{{{"y(t/2)", "y(t/2)", 1.3},
                                     {"K(t, s)·y(s)³", "integral(y(s)^3/(1 + t + s), s, 0, t)", 1.5},
                                     {"F(t, y(t) − y(s))", "integral(1/(1 + (y(t) - y(s))^2), s, 0, t)/(1 + t)", 2.3},
                                     {"y(t − s)·y(s)", "conv(y, y)/(1 + t)", 2.3}}};
  table("integrals", {"Term", "Panels", "Time, ms", "Panels, longer", "Time, ms", "Power of the growth", "Budget"});
  for (const Model& model : models) {
    std::vector<std::string> cells{model.name};
    std::vector<std::array<double, 2>> runs;
    for (const int end : {50, 200}) {
      const auto file = sincconv::ProblemFile::parse("interval: [0, " + std::to_string(end) +
                                                     "]\nunknowns: [y]\ninitial: {y: 0}\nequations:\n"
                                                     "  - y' + y = sin(t) - 0.2*" +
                                                     model.term + "\n");
      std::size_t panels = 0;
      const auto work = [&] {
        const sincconv::Solution solution = sincconv::solve(file.problem(), {.tolerance = 1e-8});
        if (!solution.ok()) throw std::runtime_error(solution.message());
        panels = solution.stats().panels;
      };
      const double seconds = fastest(work, 0.3);
      runs.push_back({static_cast<double>(panels), seconds});
      cells.insert(cells.end(), {std::to_string(panels), milliseconds(seconds)});
    }
    const double power = std::log(runs[1][1] / runs[0][1]) / std::log(runs[1][0] / runs[0][0]);
    cells.insert(cells.end(), {format("%.2f", power), format("%.1f", model.power)});
    row(cells);
    if (!(power <= model.power)) throw std::runtime_error("the time under " + model.name + " grows beyond its budget");
  }
}

}  // namespace bench
