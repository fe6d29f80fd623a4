// Other tables, standard input, members from a file, and warnings.
#include <doctest/doctest.h>

#include <complex>

#include "problems.hpp"
#include "program/program.hpp"

using namespace sincconv::testing;

namespace {

const std::string integrator =
    "interval: [0, 2]\nunknowns: [y]\ndata: {u: {table: u.csv}}\nequations: [y' = u]\ninitial: {y: 0}\n";

}  // namespace

TEST_CASE("--data replaces a table, and --times-of gives its times") {
  const Scratch scratch;
  scratch.write("p.yaml", integrator);
  scratch.write("run=7.csv", "t,u\n0,0\n0.5,1\n2,4\n3,6\n");
  for (const std::string call :
       {"sincconv solve p.yaml --data u=run=7.csv", "sincconv solve - --data u=run=7.csv <p.yaml",
        "cat run=7.csv | sincconv solve p.yaml --data u=-"}) {
    const Finished done = scratch.run(call + " --times-of u");
    REQUIRE_MESSAGE(done.code == 0, done.err);
    const Csv csv(done.out);
    REQUIRE(csv.numbers("t") == std::vector<double>{0, 0.5, 2});
    CHECK(std::abs(csv.numbers("y")[2] - 4) < 4e-10);
  }
  for (const auto& [flags, advice] : std::vector<std::pair<std::string, std::string>>{
           {"p.yaml --data u", "NAME=PATH"},
           {"p.yaml --data u=run=7.csv --times-of v", "'v'"},
           {"p.yaml --data u=run=7.csv --times-of u --points 3", "not both"},
           {"p.yaml --data u=run=7.csv -o run=7.csv", "would replace"},
           {"- -o p.yaml <p.yaml", "would replace"},
           {"- --data u=-", "only once"},
           {"- <<<'interval: 1'", "<stdin>:1:"}}) {
    const Finished done = scratch.run("sincconv solve " + flags);
    CHECK(done.code == 2);
    CHECK_MESSAGE(contains(done.err, advice), done.err);
  }
}

TEST_CASE("after -- a file may start with a dash, and .tsv gets tabs") {
  const Scratch scratch;
  REQUIRE(scratch.run("cp problems/relaxation.yaml ./-p.yaml; sincconv solve --times 0 -o y.tsv -- -p.yaml").code == 0);
  CHECK(scratch.read("y.tsv") == "t\ty\n0\t1\n");
  CHECK(scratch.run(solve_relaxation + "--times 0 --format tsv --").out == "t\ty\n0\t1\n");
}

TEST_CASE("a sweep takes its members from a table, and crosses them with --set") {
  const Scratch scratch;
  scratch.write("members.csv", "lambda\n2\n0.5\n");
  const std::string sweep = "sincconv sweep problems/relaxation.yaml --members members.csv --times 1 ";
  const Csv csv(scratch.run(sweep + "--set alpha=0.5,1").out);
  REQUIRE(csv.numbers("lambda") == std::vector<double>{2, 2, 0.5, 0.5});
  CHECK(std::abs(csv.numbers("y")[0] - relaxation(1, 2)) < 1e-10);
  CHECK(std::abs(csv.numbers("y")[3] - std::exp(-0.5)) < 1e-10);
  CHECK(contains(scratch.run(sweep + "--set lambda=3").err, "a column of --members too"));
  CHECK(contains(scratch.run(sweep + "-o members.csv").err, "would replace"));
}

TEST_CASE("a sweep takes complex values and ranges") {
  const Csv csv(
      Scratch().run("sincconv sweep problems/relaxation.yaml --set alpha=1 --set 'lambda=1:3-2*i:3,i' --times 1").out);
  REQUIRE(csv.numbers("lambda.re") == std::vector<double>{1, 2, 3, 0});
  REQUIRE(csv.numbers("lambda.im") == std::vector<double>{0, -1, -2, 1});
  for (std::size_t i = 0; i < 4; ++i) {
    const auto value = [&](const std::string& name) {
      return std::complex(csv.numbers(name + ".re")[i], csv.numbers(name + ".im")[i]);
    };
    CHECK(std::abs(value("y") - std::exp(-value("lambda"))) < 1e-10);
  }
}

TEST_CASE("every command prints a file's warnings once, and puts them in its JSON") {
  const Scratch scratch;
  scratch.write("p.yaml",
                "interval: [0, 1]\nunknowns: [y]\nparameters: {k: !odd 1}\nequations:\n  - y = 1 - k*I(y, 1)\n");
  for (const std::string command :
       {"check", "solve -q", "sweep --set k=1,2", "convergence --n 2", "compare --method auto"}) {
    CAPTURE(command);
    const bool has_json = command != "check";
    const Finished done = scratch.run("sincconv " + command + " p.yaml" + (has_json ? " --format json --times 1" : ""));
    CHECK(done.code == 0);
    CHECK(done.err.starts_with("p.yaml:3:"));
    CHECK(contains(done.err, ": warning: "));
    CHECK(done.err.find(": warning: ") == done.err.rfind(": warning: "));
    CHECK(contains(done.out, "\"warnings\":[\"p.yaml:3:") == has_json);
  }
}
