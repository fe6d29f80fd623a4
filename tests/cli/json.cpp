// Everything that is read as JSON, in one file because the parser is slow to compile.
#include <doctest/doctest.h>

#include <map>
#include <nlohmann/json.hpp>

#include "problems.hpp"
#include "program/program.hpp"

using namespace sincconv::testing;
using nlohmann::json;

TEST_CASE("solve gives the promised fields, and the ending of --output picks JSON") {
  const Scratch scratch;
  REQUIRE(scratch.run(solve_relaxation + "--times 0,1 --output y.JSON").code == 0);
  const json result = json::parse(scratch.read("y.JSON"));
  CHECK(result.at("status").get<std::string>() == "converged");
  CHECK(result.at("message").is_string());
  for (const char* key : {"warnings", "events"}) CHECK(result.at(key) == json::array());
  CHECK(result.at("t").get<std::vector<double>>() == std::vector<double>{0, 1});
  CHECK(result.at("error_estimate").get<double>() <= 1e-10);
  for (const char* key : {"seconds", "panels", "nodes", "evaluations"})
    CHECK(result.at("stats").at(key).get<double>() > 0);

  const auto y = result.at("values").at("y").get<std::vector<double>>();
  CHECK(y == Csv(scratch.run(solve_relaxation + "--times 0,1").out).numbers("y"));
  CHECK(y[0] == 1);
  const double error = std::abs(y[1] - relaxation(1));
  CHECK(error < 1e-10);
  CHECK(std::abs(result.at("error").get<double>() - error) < 1e-14);
}

TEST_CASE("JSON stays valid at a singular point and after a failure") {
  const Scratch scratch;
  scratch.write("singular.yaml", "interval: [0, 1]\nunknowns: [u]\nequations:\n  - I(u, 0.5) = 1\n");
  const json singular = json::parse(scratch.run("sincconv solve singular.yaml --times 0,1 --format json").out);
  CHECK(singular.at("values").at("u").at(0).is_null());
  CHECK(singular.at("values").at("u").at(1).get<double>() == doctest::Approx(0.5641895835477563).epsilon(1e-9));

  scratch.write("p.yaml", blow_up);
  const json failed = json::parse(scratch.run("sincconv solve p.yaml --times 1.5 --format json").out);
  CHECK(failed.at("status").get<std::string>() == "blow_up");
  CHECK(failed.at("time_reached").get<double>() == doctest::Approx(1).epsilon(1e-2));
  CHECK(failed.at("values").at("y").empty());
}

TEST_CASE("events are listed, and a stop is a success that ends the results") {
  const Scratch scratch;
  scratch.write("p.yaml",
                "interval: [0, 9]\nunknowns: [y]\nequations: [y' = 1]\ninitial: {y: 0}\n"
                "events: [{at: [1, 2], set: {y: y + 1}}, {when: y > 4.5, stop: true}]\n");
  const Finished done = scratch.run("sincconv solve p.yaml --times 1.5,3 --format json --plot p.svg");
  REQUIRE(done.code == 0);
  CHECK(contains(done.err, "3 events, stopped at t = 2.5"));
  const json result = json::parse(done.out);
  CHECK(result.at("event_indices") == json{0, 0, 1});
  CHECK(result.at("events").at(2).get<double>() == doctest::Approx(2.5).epsilon(1e-9));
  CHECK(result.at("t") == json{1.5});
}

TEST_CASE("a sweep gives one object for each member") {
  const Finished done =
      Scratch().run("sincconv sweep problems/relaxation.yaml --set alpha=-1,0.5 --times 1 --format json");
  const json runs = json::parse(done.out).at("runs");
  REQUIRE(runs.size() == 2);
  CHECK(runs[0].at("status").get<std::string>() == "invalid_input");
  CHECK(runs[1].at("parameters").at("alpha").get<double>() == 0.5);
  CHECK(std::abs(runs[1].at("values").at("y").at(0).get<double>() - relaxation(1)) < 1e-10);
}

TEST_CASE("compare climbs a ladder of tolerances for each method") {
  const Finished done = Scratch().run("sincconv compare problems/mann-wolf.yaml --times 0.5,1 --format json");
  REQUIRE(done.code == 0);
  const json result = json::parse(done.out);
  std::map<std::string, std::map<double, double>> errors;
  for (const json& run : result.at("runs")) {
    CHECK(run.at("seconds").get<double>() > 0);
    CHECK(run.at("error").get<double>() > 0);
    errors[run.at("method")][run.at("tolerance")] = run.at("error");
  }
  for (const double tolerance : {1e-3, 1e-6, 1e-10}) CHECK(errors.at("auto").at(tolerance) <= tolerance);
#ifdef SINCCONV_HAS_BASELINES
  CHECK(errors.at("ida").at(1e-9) < 1e-6);
  CHECK(errors.at("ida").at(1e-15) < 1e-10);
  CHECK(errors.at("ida").at(1e-9) < errors.at("ida").at(1e-3));
#else
  CHECK(contains(result.at("skipped").at("cvode"), "SUNDIALS"));
#endif
}
