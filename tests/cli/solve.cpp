#include <doctest/doctest.h>

#include "problems.hpp"
#include "program/program.hpp"
#include "sincconv/problem_file.hpp"

using namespace sincconv::testing;

TEST_CASE("solve writes CSV that reads back to the same doubles, and its summary elsewhere") {
  const Finished done = Scratch().run(solve_relaxation);
  REQUIRE(done.code == 0);
  CHECK(done.err.starts_with("converged: estimated error "));
  CHECK(contains(done.err, "true error"));
  const Csv csv(done.out);
  CHECK(csv.header == std::vector<std::string>{"t", "y"});
  REQUIRE(csv.rows.size() == 201);

  const auto solution = solve(sincconv::ProblemFile::load(SINCCONV_SOURCE_DIR "/problems/relaxation.yaml").problem());
  CHECK(csv.numbers("y") == solution.sample(csv.numbers("t")));
  for (const auto& row : csv.rows) {
    const double t = std::stod(row[0]);
    CHECK(std::abs(std::stod(row[1]) - relaxation(t)) < 1e-10);
  }
}

TEST_CASE("--set, --times and --points lie over the file") {
  const Scratch scratch;
  const Csv csv(scratch.run(solve_relaxation + "--set 'lambda=max(1, 4*alpha)' --times=1,1/4,0.1*3/0.3,0").out);
  CHECK(csv.numbers("t") == std::vector<double>{1, 0.25, 1, 0});
  CHECK(std::abs(csv.numbers("y")[1] - relaxation(0.25, 2)) < 1e-10);
  CHECK(Csv(scratch.run(solve_relaxation + "--points 3").out).numbers("t") == std::vector<double>{0, 0.5, 1});
  CHECK(Csv(scratch.run(solve_relaxation + "--points 010").out).rows.size() == 10);
}

TEST_CASE("a table lines up, also under Greek names, and shows the digits of the tolerance") {
  const Scratch scratch;
  scratch.write("p.yaml", "interval: [0, 1]\nunknowns: [θ, u]\nequations:\n  - θ = (1 + t)/3\n  - u = 2\n");
  const Finished done = scratch.run("sincconv solve p.yaml --points 2 --tolerance 1e-6 --format table --quiet");
  CHECK(done.out == "t  θ          u\n0  0.3333333  2\n1  0.6666667  2\n");
  CHECK(done.err.empty());
}

TEST_CASE("a failed solve exits with 1 and still writes what it computed") {
  const Scratch scratch;
  scratch.write("p.yaml", blow_up);
  const Finished done = scratch.run("sincconv solve p.yaml --times 0.5,1.5,0.75 --quiet");
  CHECK(done.code == 1);
  CHECK(done.err.starts_with("blow_up: "));
  const Csv csv(done.out);
  REQUIRE(csv.numbers("t") == std::vector<double>{0.5, 0.75});
  CHECK(csv.numbers("y")[1] == doctest::Approx(4).epsilon(1e-6));
}

TEST_CASE("the options of the solver reach it") {
  const Scratch scratch;
  const std::string solve_long = "sincconv solve problems/brusselator-long.yaml --points 2 ";
  CHECK(scratch.run(solve_long + "--max-panels 3").err.starts_with("budget_spent: "));
  CHECK(scratch.run(solve_long + "--error-control local --tolerance 1e-4").err.starts_with("local_control: "));
  CHECK(scratch.run(solve_relaxation + "--tolerance 1e-19").code == 1);
  CHECK(scratch.run(solve_relaxation + "--tolerance 1e-19 --absolute-tolerance 1e-8").code == 0);

  const Finished fixed = scratch.run(solve_relaxation + "--method sinc-se --weights stenger --n 8 --verbose");
  CHECK(fixed.code == 0);
  CHECK(fixed.err.starts_with("fixed_grid: "));
  CHECK(contains(fixed.err, "nodes 17,"));

  scratch.write("p.yaml",
                "interval: [0, 1]\nunknowns: [y]\nequations:\n  - y = 1 - I(y, 1)\n"
                "solver: {method: sinc-de, weights: stenger, n: 8}\n");
  CHECK(scratch.run("sincconv solve p.yaml --method auto").err.starts_with("converged: "));
}

TEST_CASE("check describes a file, and locates its faults") {
  const Scratch scratch;
  const Finished good = scratch.run("sincconv check problems/creep.yaml");
  CHECK(good.code == 0);
  CHECK(contains(good.out, "strain"));

  scratch.write("p.yaml", "interval: [0, 1]\nunknowns: [y]\nequations:\n  - y = 2t\n");
  const Finished bad = scratch.run("sincconv check p.yaml");
  CHECK(bad.code == 2);
  CHECK(bad.err.starts_with("p.yaml:4:"));
  CHECK(bad.out.empty());
}

TEST_CASE("a wrong call exits with 2 and says what to type") {
  const Scratch scratch;
  const std::string sweep = "sincconv sweep problems/relaxation.yaml ";
  const std::vector<std::pair<std::string, std::string>> calls{
      {"sincconv", "name a command"},
      {"sincconv slove p.yaml", "the commands are solve"},
      {"sincconv p.yaml", "sincconv solve p.yaml"},
      {"sincconv solve", "name a problem file"},
      {"sincconv solve absent.yaml", "absent.yaml"},
      {solve_relaxation + "--tol 1e-3", "--tolerance"},
      {solve_relaxation + "--tolerance", "--tolerance"},
      {solve_relaxation + "--tolerance nan", "above 0 and below 1"},
      {solve_relaxation + "--tolerance 0", "above 0 and below 1"},
      {solve_relaxation + "--absolute-tolerance -1", "0 or more"},
      {solve_relaxation + "--format xml", "table, csv, json"},
      {solve_relaxation + "--points 1", "from 2 to 1000000"},
      {solve_relaxation + "--points 1e12", "from 2 to 1000000"},
      {solve_relaxation + "--points 3 --times 1", "not both"},
      {solve_relaxation + "--times 0.5 1", "commas"},
      {solve_relaxation + "--times 2", "outside the interval [0, 1]"},
      {solve_relaxation + "--times 0,,1", "empty item"},
      {solve_relaxation + "--times soon", "soon"},
      {solve_relaxation + "--set alpha", "NAME=VALUE"},
      {solve_relaxation + "--set alpah=0.3", "alpha"},
      {solve_relaxation + "--n 20", "--method sinc-de"},
      {solve_relaxation + "--method sinc-de --n 100000", "from 1 to 500"},
      {solve_relaxation + "--plot y.png", ".svg"},
      {solve_relaxation + "--output y.svg", "--plot"},
      {solve_relaxation + "--output problems/../problems/relaxation.yaml", "would replace the problem file"},
      {"sincconv solve problems/measured-load.yaml --output problems/load.csv", "the problem's table"},
      {"sed s/lambda/status/ problems/relaxation.yaml >problems/p.yaml; sincconv sweep problems/p.yaml --set "
       "status=1,2",
       "two columns"},
      {sweep, "name what to sweep"},
      {sweep + "--set alpah=0.3,0.4", "alpha"},
      {sweep + "--set alpah=0.1:0.9:1e6 --times 1", "alpha"},
      {sweep + "--set alpha=0.1:0.9", "FIRST:LAST:COUNT"},
      {sweep + "--set alpha=0.1:0.1:0.9", "number of values"},
      {sweep + "--set alpha=0:0.1:1", "without a step"},
      {sweep + "--set lambda=0:1:5:log", "positive ends"},
      {sweep + "--set alpha=0.1,0.2 --set alpha=0.3", "twice"},
      {sweep + "--set alpha=0.1:0.9:1e4 --set lambda=1:2:1e4", "limit of 1000000 members"},
      {sweep + "--set alpha=0.1:0.9:100 --points 1e6", "the limit is 20000000"},
  };
  for (const auto& call : calls) {
    const Finished done = scratch.run(call.first);
    INFO(call.first, ": ", done.err);
    CHECK(done.code == 2);
    CHECK(contains(done.err, call.second));
    CHECK(done.out.empty());
  }
  CHECK(scratch.files().empty());
}

#ifndef __has_feature  // clang, with whose sanitizers no program starts under such a cap
TEST_CASE("input past the limits is refused within 1 GB of memory") {
  const Scratch scratch;
  std::string doubling = "define:\n  d0: t\n";
  for (int k = 1; k <= 60; ++k) {
    const std::string below = "d" + std::to_string(k - 1);
    doubling += "  d" + std::to_string(k) + ": " + below + "(sin(t)) + " + below + "(cos(t))\n";
  }
  const std::string head = "interval: [0, 1]\nunknowns: [y]\nequations:\n  - y = ";
  scratch.write("define.yaml", head + "d60\n" + doubling);
  scratch.write("table.yaml", head + "u\ndata: {u: {table: huge.csv}}\n");
  scratch.write("jumps.yaml", head + "floor(1e12*t)\n");
  for (const std::string call :
       {"define.yaml", "table.yaml", "jumps.yaml", "huge.csv", "problems/relaxation.yaml --points 1e12",
        "problems/relaxation.yaml --method sinc-de --n 100000"}) {
    CAPTURE(call);
    CHECK(scratch.run("truncate -s 3G huge.csv; ulimit -v 1000000; sincconv solve " + call).code == 2);
  }
}
#endif

TEST_CASE("too many values are refused before the solve") {
  const Scratch scratch;
  std::string outputs = "outputs:\n";
  for (int k = 0; k < 19; ++k) outputs += "  o" + std::to_string(k) + ": y\n";
  scratch.write("p.yaml", endless + outputs);
  const Finished done = scratch.run("sincconv solve p.yaml --points 1e6");
  CHECK(done.code == 2);
  CHECK(contains(done.err, "--points 500000 or fewer"));
}

TEST_CASE("--version answers, and every example of --help runs") {
  const Scratch scratch;
  CHECK(scratch.run("sincconv --version").out.starts_with("sincconv 1."));
  for (const std::string command : {"", "solve", "check", "convergence", "compare", "sweep"}) {
    const Finished help = scratch.run("sincconv " + command + " --help");
    CHECK(help.code == 0);
    int examples = 0;
    for (const std::string& line : lines_of(help.out)) {
      if (!line.starts_with("  sincconv ")) continue;
      ++examples;
      const Finished done = scratch.run(line);
      CHECK_MESSAGE(done.code == 0, line, ": ", done.err);
    }
    CHECK(examples > 0);
  }
}

TEST_CASE("--verbose given twice traces each panel, and messages name flags") {
  const Scratch scratch;
  const std::string solve = "sincconv solve problems/brusselator.yaml --times 1 ";
  const std::string trace = scratch.run(solve + "-vv").err;
  CHECK(trace.starts_with("pass 1, t = 0 + "));
  for (const char* text :
       {": graded, ", ": radau, ", "of its allowance, accepted\n", ", rejected: the error is too large"}) {
    CHECK(contains(trace, text));
  }
  CHECK_FALSE(contains(scratch.run(solve + "-v").err, "pass 1"));
  CHECK(contains(scratch.run("sincconv solve problems/brusselator-two-orders.yaml --times 1 -vv").err, ": sinc, "));

  scratch.write("p.yaml", "interval: [0, 1e5]\nunknowns: [y]\nequations: [y' = cos(t)]\ninitial: {y: 0}\n");
  CHECK(contains(scratch.run("sincconv solve p.yaml --max-panels 5").err, "`--max-panels` raises it"));
}
