// Loads the gallery's relaxation.yaml, D^½ y = −λy, and solves it for several λ without reading the file again.
#include <cmath>
#include <cstdio>
#include <sincconv/problem_file.hpp>

int main(int count, char** words) try {
  const auto file = sincconv::ProblemFile::load(count > 1 ? words[1] : "problems/relaxation.yaml");
  for (const double lambda : {0.5, 2.0, 8.0}) {
    const auto changed = file.with({{"lambda", lambda}});
    const double y = sincconv::solve(changed.problem(), changed.options())(1)[0];
    std::printf("lambda = %g: %s(1) = %.10f\n", lambda, changed.columns()[0].c_str(), y);
    if (!(std::abs(y - std::exp(lambda * lambda) * std::erfc(lambda)) < 1e-10)) return 1;
  }
  return 0;
} catch (const std::exception& error) {
  std::puts(error.what());  // an InputError shows the line at fault, and a SolveError the cause
  return 1;
}
