// The error estimate beside the true error, over the gallery.
#include <set>

#include "cases.hpp"
#include "report.hpp"
#include "sincconv/problem_file.hpp"

namespace bench {

void accuracy() {
  std::set<std::string> names;
  for (const auto& entry : std::filesystem::directory_iterator(gallery_file("any").parent_path())) {
    if (entry.path().extension() == ".yaml") names.insert(entry.path().stem());
  }
  table("accuracy", {"Problem", "Estimate at 1e-6", "True error", "Estimate at 1e-10", "True error"});
  for (const std::string& name : names) {
    const auto file = sincconv::ProblemFile::load(gallery_file(name));
    const Reference reference = gallery_reference(name);
    std::vector<std::string> cells = {name};
    for (const double tolerance : {1e-6, 1e-10}) {
      const sincconv::Solution solution = sincconv::solve(file.problem(), {.tolerance = tolerance});
      Values values;
      for (const double t : reference.times) values.push_back(solution(t));
      cells.insert(cells.end(), {format("%.0e", solution.error_estimate()), format("%.0e", reference.error(values))});
    }
    row(cells);
  }
}

}  // namespace bench
