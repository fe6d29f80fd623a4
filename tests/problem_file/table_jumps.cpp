// Tables with repeated times, and tables that are continued past their ends.
#include "solving.hpp"

using namespace support;

namespace {

// The error of the output y in a file whose table u has these rows.
double error_with(const std::string& rows, const std::string& keys, const std::string& y, const std::string& expected) {
  const Folder folder;
  folder.write("u.csv", rows);
  return error_of("interval: [0, 3]\ndata: {u: {table: '" + (folder / "u.csv").string() + "', " + keys +
                  "}}\noutputs:\n  y: " + y + "\n" + exact(expected));
}

}  // namespace

TEST_CASE("a jump in a table is differentiated, even at the start") {
  const std::string rows = "0,0\n0,2\n1,2\n1,-1\n3,-1\n";
  for (const std::string kind : {"linear", "hold", "cubic"}) {
    CAPTURE(kind);
    CHECK(error_with(rows, "interpolation: " + kind, "conv(exp(-t), u')", "2*exp(-t) - 3*step(t - 1)*exp(1 - t)") <
          1e-10);
  }
  CHECK(error_with("0,2\n3,2\n", "", "1 + conv(exp(-t), u')", "1") < 1e-10);
  CHECK(error_with("1,2\n2,2\n", "outside: zero", "I(u', 1)", "2*step(t - 1) - 2*step(t - 2)") < 1e-10);
}

TEST_CASE("a kernel's table may jump") {
  for (const std::string kind : {"linear", "cubic"}) {
    CAPTURE(kind);
    const std::string keys = "interpolation: " + kind;
    CHECK(error_with("0,0\n1,1\n1,3\n3,5\n", keys, "conv(u, t)", "t^3/6 + max(t - 1, 0)^2") < 1e-10);
    CHECK(error_with("0,1\n1,1\n", keys + ", outside: zero", "conv(u, cos(t))", "sin(t) - step(t - 1)*sin(t - 1)") <
          1e-10);
  }
}

TEST_CASE("outside continues a table, wherever it is read") {
  const std::string rows = "0.5,0.25\n1,1\n1.5,2.25\n2,4\n";
  const std::string cubic = "interpolation: cubic, outside: ";
  CHECK(error_with(rows, cubic + "hold", "u", "min(max(t, 0.5), 2)^2") < 1e-10);
  CHECK(error_with(rows, cubic + "hold", "u(3 - 2*t)", "min(max(3 - 2*t, 0.5), 2)^2") < 1e-10);
  CHECK(error_with(rows, cubic + "hold", "u(I(1, 1))", "min(max(t, 0.5), 2)^2") < 1e-10);
  CHECK(error_with(rows, cubic + "zero", "I(u, 1)", "(min(max(t, 0.5), 2)^3 - 0.125)/3") < 1e-10);
  CHECK(error_with("1,1\n2,2\n", "outside: hold", "conv(u, 1)", "t + max(t - 1, 0)^2/2 - max(t - 2, 0)^2/2") < 1e-10);
}

TEST_CASE("the rows of a table make the same table again") {
  const sincconv::TableSetting rows("u", {0, 1, 1, 2}, {0.1, 0.7, 5, 0.3});
  const auto file = ProblemFile::parse(scalar("y = u", "data: {u: {outside: zero}}"), "p.yaml", {}, {rows});
  CHECK(file.rows_of("u").times == rows.times);
  CHECK(file.rows_of("u").values == rows.values);
  CHECK(file.times_of("u") == std::vector{0.0, 1.0, 2.0});
}

TEST_CASE("a time within rounding of a row is on it") {
  const sincconv::TableSetting rows("u", {0, 0.1, 0.3}, {1, 2, 2});
  const auto file =
      ProblemFile::parse(scalar("y = u", "data: {u: {interpolation: hold}}", "[0, 0.3]"), "p", {}, {rows});
  const auto solution = sincconv::solve(file.problem());
  const double short_of_it = std::nextafter(0.1, 0.0);
  CHECK(close(solution(short_of_it)[0], 2));
  const std::vector<double> values = solution.sample(std::vector{0.1 - 1e-15, short_of_it});
  CHECK(close(values[0], 1));
  CHECK(close(values[1], 2));
}

TEST_CASE("an even time moves onto a row that rounding has moved, and a time that is typed stays") {
  const sincconv::TableSetting rows("u", {0, 3 * 0.1, 0.6}, {1, 2, 2});
  const auto file =
      ProblemFile::parse(scalar("y = u", "data: {u: {interpolation: hold}}", "[0, 0.6]"), "p", {}, {rows});
  const auto solution = sincconv::solve(file.problem());
  CHECK(close(solution(file.output_times(3)[1])[0], 2));
  CHECK(close(solution(0.3)[0], 1));
}
