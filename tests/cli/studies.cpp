// Commands that solve many times.
#include <doctest/doctest.h>

#include "problems.hpp"
#include "program/program.hpp"

using namespace sincconv::testing;

TEST_CASE("convergence reports the true error of each grid, and DE overtakes SE") {
  const Scratch scratch;
  const Finished done = scratch.run("sincconv convergence problems/okayama-1.yaml --n 31 --weights stenger");
  REQUIRE(done.code == 0);
  const Csv table(done.out);
  CHECK(table.numbers("n").back() == 31);
  CHECK(table.numbers("nodes").back() == 63);
  CHECK(table.numbers("sinc-se").back() < 1e-3 * table.numbers("sinc-se").front());
  CHECK(table.numbers("sinc-de").back() < 1e-3 * table.numbers("sinc-se").back());

  const Csv solved(scratch.run("sincconv solve problems/okayama-1.yaml --n 31 --weights stenger --method sinc-se").out);
  const auto exact = [](double t) { return 4 * std::pow(t, 2.5) / 15; };
  double error = 0;
  for (const auto& row : solved.rows) {
    const double difference = std::abs(std::stod(row[1]) - exact(std::stod(row[0])));
    REQUIRE(std::isfinite(difference));
    error = std::max(error, difference);
  }
  CHECK(table.numbers("sinc-se").back() / (error / exact(2)) == doctest::Approx(1).epsilon(1e-5));
}

TEST_CASE("a study without a reference says so") {
  const Scratch scratch;
  scratch.write("p.yaml", blow_up);
  const Finished done = scratch.run("sincconv compare p.yaml");
  CHECK(done.code == 1);
  CHECK(contains(done.err, "no solution to measure errors against"));
}

TEST_CASE("a baseline gives the times in their order, under its own status") {
  const Finished done = Scratch().run(solve_relaxation + "--method cvode --times 1,0.25,1");
#ifdef SINCCONV_HAS_BASELINES
  CHECK(done.code == 0);
  CHECK(done.err.starts_with("no_global_estimate: "));
  const Csv csv(done.out);
  REQUIRE(csv.numbers("t") == std::vector<double>{1, 0.25, 1});
  for (const auto& row : csv.rows) CHECK(std::abs(std::stod(row[1]) - relaxation(std::stod(row[0]))) < 1e-7);
#else
  CHECK(done.code == 2);
  CHECK(contains(done.err, "built without SUNDIALS"));
#endif
}

TEST_CASE("a sweep gives the same table on any number of threads") {
  const Scratch scratch;
  const std::string sweep =
      "sincconv sweep problems/relaxation.yaml --set alpha=0.1:0.9:9 --set lambda=0.01:1:3:log,2 ";
  const Finished one = scratch.run(sweep + "--times 0.5,1 --jobs 1");
  const Finished four = scratch.run(sweep + "--times 0.5,1 --jobs 4");
  REQUIRE(one.code == 0);
  REQUIRE_MESSAGE(four.code == 0, four.err);
  CHECK(one.out == four.out);

  const Csv csv(four.out);
  CHECK(csv.header == std::vector<std::string>{"alpha", "lambda", "t", "y", "status", "error_estimate"});
  REQUIRE(csv.rows.size() == 72);
  const std::vector<std::string> lambdas{"0.01", "0.1", "1", "2"};
  for (std::size_t i = 0; i < csv.rows.size(); ++i) {
    const auto& row = csv.rows[i];
    CHECK(row[0] == "0." + std::to_string(1 + i / 8));
    CHECK(row[1] == lambdas[i / 2 % 4]);
    if (row[0] == "0.5") CHECK(std::abs(std::stod(row[3]) - relaxation(std::stod(row[2]), std::stod(row[1]))) < 1e-10);
  }
}

TEST_CASE("a member that fails is marked and stops no thread") {
  const Scratch scratch;
  scratch.write("p.yaml", blow_up);
  const Finished done = scratch.run("sincconv sweep p.yaml --set k=1,0.25 --times 0.5,2 --jobs 2");
  CHECK(done.code == 1);
  CHECK(done.err.starts_with("k=1: blow_up: "));
  const Csv csv(done.out);
  REQUIRE(csv.words("status") == std::vector<std::string>{"blow_up", "blow_up", "converged", "converged"});
  const std::vector<double> y = csv.numbers("y");
  CHECK(y[0] == doctest::Approx(2).epsilon(1e-6));
  CHECK(std::isnan(y[1]));
  CHECK(y[3] == doctest::Approx(2).epsilon(1e-9));
}

#ifdef SINCCONV_HAS_BASELINES
TEST_CASE("a comparison skips the SUNDIALS methods where there are events") {
  const Scratch scratch;
  scratch.write(
      "p.yaml",
      "interval: [0, 2]\nunknowns: [y]\nequations: [y' = -y]\ninitial: {y: 1}\nevents: [{at: 1, set: {y: 2}}]\n");
  const Finished done = scratch.run("sincconv compare p.yaml");
  CHECK(done.code == 0);
  CHECK(contains(done.err, "take no events"));
}
#endif
