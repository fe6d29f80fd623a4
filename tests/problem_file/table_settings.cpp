// Other samples for a table, a table's own times, and tables of parameters.
#include "support.hpp"

using namespace support;
using sincconv::InputError;
using sincconv::TableSetting;

TEST_CASE("a table is replaced by another file, or by arrays") {
  const Folder folder;
  folder.write("other.csv", "t,x,load\n0,9,2\n2,9,4\n");
  const std::string text = scalar("y = u", "data: {u: {table: absent.csv, column: load}}", "[0, 2]");
  const auto file = ProblemFile::parse(text, folder / "p.yaml", {}, {{"u", folder / "other.csv"}});
  CHECK(forcing(file, 1) == 3);
  CHECK(file.table_files() == std::vector{folder / "other.csv"});

  const auto arrays = file.with({}, {TableSetting("u", {0, 2}, {10, 20})});
  CHECK(forcing(arrays, 1) == 15);
  CHECK(arrays.table("u")(2) == 20);
  CHECK(arrays.table_names() == std::vector<std::string>{"u"});
  CHECK(arrays.table_files().empty());
  CHECK(forcing(file, 1) == 3);

  CHECK_THROWS_WITH_AS((void)file.with({}, {{"U", "a.csv"}}), doctest::Contains("did you mean 'u'"), InputError);
  CHECK_THROWS_WITH_AS((void)file.with({}, {{"u", "a.csv"}}), doctest::Contains("no file 'a.csv'"), InputError);
  CHECK_THROWS_AS((void)file.with({}, {TableSetting("u", {2, 0}, {1, 1})}), InputError);
  CHECK_THROWS_AS((void)file.with({}, {TableSetting("u", {0, 2}, {1})}), InputError);
}

TEST_CASE("the output takes a table's own times") {
  const std::vector<TableSetting> rows{TableSetting("u", {-1, 0.25, 1.5, 2, 3}, {1, 2, 3, 4, 5})};
  const auto file = ProblemFile::parse(scalar("y = u", "data: {u: }\noutput: {times_of: u}", "[0, 2]"), "p", {}, rows);
  CHECK(file.output_times() == std::vector{0.25, 1.5, 2.0});
  CHECK(file.times_of("u") == file.output_times());
  CHECK_THROWS_AS((void)file.times_of("y"), InputError);
}

TEST_CASE("even output times are the nearest doubles to the exact ones") {
  const auto times = [](const std::string& interval, std::size_t points, const std::string& more = "") {
    return ProblemFile::parse(scalar("y = 1", more, interval)).output_times(points);
  };
  CHECK(times("[0, 0.3]", 4) == std::vector{0.0, 0.1, 0.2, 0.3});
  CHECK(times("[-0.3, 0.6]", 4) == std::vector{-0.3, 0.0, 0.3, 0.6});
  CHECK(times("[1.1e-9, 1.4e-9]", 4) == std::vector{1.1e-9, 1.2e-9, 1.3e-9, 1.4e-9});
  CHECK(times("[-1e300, 1e-300]", 3) == std::vector{-1e300, -5e299, 1e-300});
  const auto many = times("[0, 0.7]", 7001);
  for (std::size_t k = 0; k < many.size(); ++k) REQUIRE(many[k] == std::stod(std::to_string(k) + "e-4"));
  CHECK(close(times("[1e-3, 1e3]", 7, "output: {spacing: log}")[2], 0.1, 1e-15));
}

TEST_CASE("a table of parameters gives a member for each row") {
  const Folder folder;
  const auto file = ProblemFile::parse(scalar("y = a*b", "parameters: {a: 1, b: 1}"));
  folder.write("m.csv", "patient,b,a\nAnn,2,3\nBo,0.5,pi\n");
  const auto members = file.members(folder / "m.csv");
  REQUIRE(members.rows.size() == 2);
  CHECK(forcing(file.with(members.rows[0]), 0) == 6);
  CHECK(forcing(file.with(members.rows[1]), 0) == constant("pi/2"));
  REQUIRE(members.warnings.size() == 1);
  check_mentions(members.warnings[0], {"m.csv:1:1: warning: 'patient'"});
  folder.write("m.csv", "a,b\n1,\n");
  CHECK_THROWS_WITH_AS((void)file.members(folder / "m.csv"), doctest::Contains("m.csv:2:"), InputError);
}
