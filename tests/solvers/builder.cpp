#include "sincconv/builder.hpp"

#include <numbers>
#include <stdexcept>

#include "support.hpp"

namespace {

using namespace sincconv;
using support::converged_error;
using support::Out;

constexpr double tolerance = 1e-10;
const Options tight{.tolerance = tolerance};

/// A callback that does the same at each time of its batch.
template <class Function>
auto each(Function function) {
  return [function](const auto& in, auto out) {
    for (std::size_t i = 0; i < out.size(); ++i) out[i] = function(in, i);
  };
}

/// y = 1 − ∫ log(t/s)^−½ y(s)/s ds/√π from 1, which is the relaxation of order ½ in log t.
ProblemBuilder hadamard() {
  ProblemBuilder builder({1, 20});
  const Variable y = builder.unknown();
  const Variable v = builder.integral({}, {y}, {}, each([=](const Batch& in, std::size_t i) {
                                        return in.past(y)[i] / in.s()[i] /
                                               std::sqrt(std::numbers::pi * std::log1p(in.lag()[i] / in.s()[i]));
                                      }));
  builder.equation({{y, v}, each([=](const Batch& in, std::size_t i) { return in[y][i] + in[v][i] - 1; })});
  return builder;
}

}  // namespace

TEST_CASE("the builder takes a singular kernel of two times, and declared linearity saves Newton steps") {
  const auto exact = [](double t) { return support::relaxed(std::log(t)); };
  ProblemBuilder builder = hadamard();
  const Solution plain = solve(builder.build(), tight);
  builder.declare_linear();
  const Solution linear = solve(builder.build(), tight);
  CHECK(converged_error(plain, exact) <= tolerance);
  CHECK(converged_error(linear, exact) <= tolerance);
  CHECK(linear.stats().evaluations < plain.stats().evaluations);
}

TEST_CASE("the builder takes a kernel that holds the unknown") {
  ProblemBuilder builder({0, 10});
  const Variable slope = builder.unknown();
  const Variable g = builder.convolution(fractional_kernel(1), slope, 1);
  const Variable v = builder.integral(
      {}, {g}, {g}, each([=](const Batch& in, std::size_t i) { return in.lagged(g)[i] * in.past(g)[i]; }));
  builder.equation({{slope, v}, each([=](const Batch& in, std::size_t i) { return in[slope][i] + in[v][i]; })});
  builder.output(g);
  const auto exact = [](double t) { return t > 0 ? std::cyl_bessel_j(1, 2 * t) / t : 1; };
  CHECK(converged_error(solve(builder.build(), tight), exact) <= tolerance);
}

TEST_CASE("the builder takes an order that depends on the solution") {
  ProblemBuilder builder({0, 2});
  const Variable slope = builder.unknown();
  const Variable y = builder.convolution(fractional_kernel(1), slope);
  const auto order = [](double value) { return 0.3 + 0.1 * value; };
  const Variable derivative =
      builder.varying_integral(slope, {{y}, each([=](const Batch& in, std::size_t i) { return 1 - order(in[y][i]); })});
  builder.equation({{derivative}, each([=](const Batch& in, std::size_t i) {
                      const double t = in.t()[i];
                      return in[derivative][i] - 2 * std::pow(t, 2 - order(t * t)) / std::tgamma(3 - order(t * t));
                    })});
  builder.output(y);
  CHECK(converged_error(solve(builder.build(), tight), [](double t) { return t * t; }) <= tolerance);
}

TEST_CASE("the builder's delays and integrals read the history") {
  SUBCASE("a delay that depends on the solution") {
    constexpr double e = std::numbers::e;
    ProblemBuilder builder({1, 7});
    const Variable slope = builder.unknown();
    const Variable y = builder.convolution(fractional_kernel(1), slope, 1);
    builder.history(y, [](double) { return 1; });
    const Variable old =
        builder.delayed(y, {{y}, each([=](const Batch& in, std::size_t i) { return std::log(in[y][i]); })});
    builder.equation({{slope, y, old}, each([=](const Batch& in, std::size_t i) {
                        return in[slope][i] - in[y][i] * in[old][i] / in.t()[i];
                      })});
    const auto exact = [](double t) { return t <= e ? t : std::exp(t / e); };
    CHECK(converged_error(solve(builder.build(), tight), exact, 1) <= tolerance);
  }
  SUBCASE("complex memory from the infinite past") {
    const Complex rate(1, 2);
    ComplexProblemBuilder builder({0, 2});
    const Variable slope = builder.unknown();
    const Variable y = builder.convolution(fractional_kernel(1), slope, 1);
    builder.history(y, [=](double t) { return std::exp(rate * t); });
    const Variable v = builder.integral({}, {y}, {}, each([=](const ComplexBatch& in, std::size_t i) {
                                          return in.past(y)[i] / std::sqrt(in.lag()[i]);
                                        }),
                                        [](double) { return -INFINITY; });
    const Complex factor = std::pow(rate, 1.5) / std::sqrt(std::numbers::pi);
    builder.equation(
        {{slope, v}, each([=](const ComplexBatch& in, std::size_t i) { return in[slope][i] - factor * in[v][i]; })});
    builder.output(y);
    builder.declare_linear();
    const Solution solution = solve(builder.build(), {.tolerance = 1e-8});
    CHECK(converged_error(
              solution, [](double t) { return std::exp(t) * std::cos(2 * t); }, 0) <= 1e-8);
    CHECK(converged_error(
              solution, [](double t) { return std::exp(t) * std::sin(2 * t); }, 1) <= 1e-8);
  }
}

TEST_CASE("the builder's events set a variable and stop the solve") {
  ProblemBuilder builder({0, 10});
  const Variable slope = builder.unknown();
  const Variable y = builder.convolution(fractional_kernel(1), slope, 1);
  builder.equation({{slope, y}, each([=](const Batch& in, std::size_t i) { return in[slope][i] + in[y][i]; })});
  builder.event_at({1}, {{y, {{y}, each([=](const Batch& in, std::size_t i) { return 2 * in[y][i]; })}}});
  builder.event_when({{y}, each([=](const Batch& in, std::size_t i) { return 0.1 - in[y][i]; })}, {}, true);
  const Solution solution = solve(builder.build(), tight);
  REQUIRE(solution.ok());
  CHECK(solution.events().size() == 2);
  CHECK(std::abs(solution.interval().end - std::log(20)) <= 10 * tolerance);
  CHECK(std::abs(solution(2)[1] - 2 * std::exp(-2)) <= tolerance);
}

TEST_CASE("a root function shows a switch that no node would meet") {
  constexpr double width = 1e-4;
  ProblemBuilder builder({0, 1});
  const Variable slope = builder.unknown();
  const Variable clock =
      builder.convolution(fractional_kernel(1), {{}, each([](const Batch&, std::size_t) { return 1; })});
  const auto inside = [=](const Batch& in, std::size_t i) { return width * width - std::pow(in[clock][i] - 0.43, 2); };
  builder.equation({{slope, clock},
                    each([=](const Batch& in, std::size_t i) { return in[slope][i] - (inside(in, i) > 0 ? 1 : 0); })});
  builder.root({{clock}, each(inside)});
  builder.output(builder.convolution(fractional_kernel(1), slope));
  const Solution solution = solve(builder.build(), {.tolerance = 1e-6});
  REQUIRE(solution.ok());
  CHECK(std::abs(solution(1)[0] / (2 * width) - 1) <= 1e-6);
}

TEST_CASE("the builder reports misuse") {
  ProblemBuilder builder({0, 1});
  const Variable y = builder.unknown();
  const auto nothing = [](const Batch&, Out) {};
  CHECK_THROWS_WITH_AS(static_cast<void>(builder.build()), doctest::Contains("equations"), std::invalid_argument);
  CHECK_THROWS_WITH_AS(builder.output(Variable{7}), doctest::Contains("this builder"), std::invalid_argument);
  CHECK_THROWS_WITH_AS(builder.event_at({0.5}, {{y, y}}), doctest::Contains("convolutions"), std::invalid_argument);
  CHECK_THROWS_WITH_AS(builder.integral({}, {y}, {}, nothing, {}, [](double) { return 1; }),
                       doctest::Contains("Fredholm"), std::invalid_argument);
  CHECK_THROWS_WITH_AS(builder.integral({}, {y}, {}, nothing, [](double t) { return t - 1; }),
                       doctest::Contains("history"), std::invalid_argument);

  ProblemBuilder undeclared = builder;
  undeclared.equation({{}, each([=](const Batch& in, std::size_t i) { return in[y][i]; })});
  CHECK_THROWS_WITH_AS(solve(undeclared.build()), doctest::Contains("not declared"), std::invalid_argument);

  builder.equation({{y}, each([=](const Batch& in, std::size_t i) { return in[y][i] + std::abs(in[y][i]) / 2 - 1; })});
  builder.declare_linear();
  CHECK_THROWS_WITH_AS(solve(builder.build()), doctest::Contains("not affine"), std::invalid_argument);

  CHECK_THROWS_WITH_AS(solve(hadamard().build(), {.method = Method::sinc_de}), doctest::Contains("only convolutions"),
                       std::invalid_argument);
}
