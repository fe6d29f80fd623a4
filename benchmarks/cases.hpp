// The ten problems of the benchmark, as C++ callbacks and as the gallery's files.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "tuning.hpp"

namespace bench {

struct Case {
  std::string name;  ///< in the gallery
  MakeProblem native;
  sincconv::FractionalOde ode;  ///< the form that the Adams method takes; the reference is of its first unknowns
};

std::vector<Case> cases();

sincconv::FractionalOde relaxation(double order, double rate, double end);
sincconv::FractionalOde brusselator(double end);

std::filesystem::path gallery_file(const std::string& name);

struct Row {
  std::string first;
  std::vector<double> numbers;
};

/// The lines of a CSV file that have numbers after their first field.
std::vector<Row> read_rows(const std::filesystem::path& path);

/// The values that the gallery's test checks against, none of which come from this solver.
Reference gallery_reference(const std::string& name);

}  // namespace bench
