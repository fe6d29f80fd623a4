// Every file of problems/ against the table of the same name in this folder, whose first line says how it was made.
#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <map>

#include "program/program.hpp"
#include "sincconv/problem_file.hpp"

namespace {

namespace fs = std::filesystem;
using sincconv::testing::Csv;

constexpr double reference_error = 3e-13;

/// The largest error of values(t), with each column against its own largest magnitude; `x.re` and `x.im` share theirs.
template <class Values>
double error_against(const Csv& reference, const Values& values) {
  const auto stem = [&](std::size_t k) { return reference.header[k].substr(0, reference.header[k].find('.')); };
  std::map<std::string, double> scales;
  for (std::size_t k = 1; k < reference.header.size(); ++k) {
    for (const double x : reference.numbers(reference.header[k]))
      scales[stem(k)] = std::max(scales[stem(k)], std::abs(x));
  }
  double largest = 0;
  for (const auto& row : reference.rows) {
    const std::vector<double> got = values(std::stod(row[0]));
    for (std::size_t k = 1; k < row.size(); ++k) {
      REQUIRE(std::isfinite(got[k - 1]));
      largest = std::max(largest, std::abs(got[k - 1] - std::stod(row[k])) / scales[stem(k)]);
    }
  }
  return largest;
}

void check_problem(const fs::path& path) {
  const auto file = sincconv::ProblemFile::load(path);
  const Csv reference(
      sincconv::testing::read_file(SINCCONV_SOURCE_DIR "/tests/gallery/" + path.stem().string() + ".csv"));
  REQUIRE(reference.rows.size() >= 10);
  REQUIRE(std::vector(reference.header.begin() + 1, reference.header.end()) == file.columns());

  const auto solution = sincconv::solve(file.problem(), file.options());
  INFO(solution.message());
  REQUIRE(solution.status() == sincconv::Status::converged);
  const double error = error_against(reference, solution);
  CHECK(error <= 1e-10 + reference_error);
  CHECK(error <= 3 * solution.error_estimate() + reference_error);
  if (file.has_exact()) CHECK(error_against(reference, [&](double t) { return file.exact(t); }) <= reference_error);
}

}  // namespace

TEST_CASE("every problem of the gallery matches its reference") {
  int problems = 0;
  for (const auto& entry : fs::directory_iterator(SINCCONV_SOURCE_DIR "/problems")) {
    if (entry.path().extension() != ".yaml") continue;
    ++problems;
    const std::string name = entry.path().filename();
    SUBCASE(name.c_str()) { check_problem(entry.path()); }
  }
  CHECK(problems > 0);
}
