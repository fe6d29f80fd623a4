#include <doctest/doctest.h>

#include <array>
#include <string>

#include "program/program.hpp"

using namespace sincconv::testing;

namespace {

const std::string decay =
    "interval: [0, 4]\nunknowns: [y]\nparameters: {k: 1, b: 1}\nequations: [y' = -k*y]\ninitial: {y: b}\nfit:\n";

}  // namespace

TEST_CASE("bad input to a fit is reported at its place") {
  const Scratch scratch;
  scratch.write("d.csv", "t,y,z\n1,0.6,1\n2,-0.1,\n");
  for (const auto& [section, place, words] : {
           std::array<std::string, 3>{"  vary: [k]\n  observe: [{match: x, table: d.csv}]",
                                      "p.yaml:8:", "not an unknown"},
           {"  vary: [k]\n  observe: [{match: y, table: d.csv, column: w}]", "p.yaml:8:", "'w'"},
           {"  vary: [k]\n  observe: [{match: y, table: d.csv, residuals: log}]", "d.csv:3:", "logarithm"},
           {"  vary: [k, b]\n  observe: [{match: y, table: d.csv, column: z}]", "p.yaml:7:", "fewer points"},
           {"  vary: {k: {min: 2}}\n  observe: [{match: y, table: d.csv}]", "p.yaml:7:", "outside its bounds"},
       }) {
    scratch.write("p.yaml", decay + section + "\n");
    const Finished done = scratch.run("sincconv fit p.yaml");
    INFO(done.err);
    CHECK(done.code == 2);
    CHECK(done.err.starts_with(place));
    CHECK(contains(done.err, words));
  }
}

TEST_CASE("check shows what a fit varies and observes, and finds faults in its measurements") {
  const Scratch scratch;
  scratch.write("p.yaml",
                decay + "  vary: {k: {min: 0}}\n  observe: [{match: y, table: d.csv, column: z, set: {b: 2}}]\n");
  CHECK(scratch.run("sincconv check p.yaml").code == 2);
  scratch.write("d.csv", "t,y,z\n1,0.6,1\n2,-0.1,\n");
  const Finished done = scratch.run("sincconv check p.yaml");
  CHECK(done.code == 0);
  CHECK(contains(done.out, "vary:        k, at least 0\n"));
  CHECK(contains(done.out, "observe:     y: 1 point of d.csv (1 empty cell skipped), absolute residuals, b = 2\n"));
  CHECK(contains(scratch.run("sincconv fit p.yaml --data y=d.csv").err, "'observe' names their files"));
}

TEST_CASE("a fit that does not converge gives exit 1, its best point and its plot") {
  const Scratch scratch;
  const Finished done = scratch.run("sincconv fit problems/creep-fit.yaml --max-trials 1 --plot f.svg");
  CHECK(done.code == 1);
  CHECK(contains(done.out, "the best point so far"));
  CHECK(contains(done.err, "not_converged"));
  CHECK(contains(scratch.read("f.svg"), ">residual<"));
  CHECK(contains(scratch.read("f.svg"), ">strain, load = 50000<"));
}

TEST_CASE("an experiment reads tables of its own, and a fit spares its measurements") {
  const Scratch scratch;
  scratch.write("one.csv", "t,u,y\n0,1,0\n1,1,3\n");
  scratch.write("two.csv", "t,u,y\n0,2,0\n1,2,6\n");
  scratch.write(
      "p.yaml",
      "interval: [0, 1]\nunknowns: [y]\nparameters: {g: 1}\ndata: {u: {table: one.csv, column: u}}\n"
      "equations: [y' = g*u]\ninitial: {y: 0}\nfit:\n  vary: [g]\n  observe:\n"
      "    - {match: y, table: one.csv, column: y}\n    - {match: y, table: two.csv, column: y, data: {u: two.csv}}\n");
  CHECK(Csv(scratch.run("sincconv fit p.yaml --format csv").out).numbers("value").at(0) ==
        doctest::Approx(3).epsilon(1e-9));
  CHECK(scratch.run("sincconv fit p.yaml --output two.csv").code == 2);
}
