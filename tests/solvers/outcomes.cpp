// How a solve ends when it cannot meet the tolerance, is stopped, or is misused.
#include <stdexcept>
#include <string>

#include "support.hpp"

namespace {

using namespace sincconv;
using namespace support;

bool says(const Solution& solution, const std::string& words) {
  return solution.message().find(words) != std::string::npos;
}

FractionalOde lorenz() {
  return {{0, 100}, {1}, {1, 1, 1}, [](double, In y, Out f) {
            f[0] = 10 * (y[1] - y[0]);
            f[1] = y[0] * (28 - y[2]) - y[1];
            f[2] = y[0] * y[1] - 8 * y[2] / 3;
          }};
}

}  // namespace

TEST_CASE("blow-up gives its time, and the part before it only on request") {
  const Solution solution = solve(FractionalOde{{0, 2}, {1}, {1}, [](double, In y, Out f) { f[0] = y[0] * y[0]; }});
  CHECK(solution.status() == Status::blow_up);
  CHECK_FALSE(solution.ok());
  CHECK(solution.interval().end == doctest::Approx(1).epsilon(1e-5));
  CHECK_THROWS_AS(solution(0.5), SolveError);
  CHECK(solution.partial()(0.99)[0] == doctest::Approx(100).epsilon(1e-8));
  CHECK_THROWS_AS(solution.partial()(1.5), std::out_of_range);
}

TEST_CASE("growth past the range of doubles is named as such") {
  const Solution solution = solve(FractionalOde{{0, 1000}, {1}, {1}, [](double, In y, Out f) { f[0] = y[0]; }});
  CHECK(solution.status() == Status::blow_up);
  CHECK(says(solution, "outgrows double precision"));
}

TEST_CASE("leaving the domain gives its time") {
  const Solution solution =
      solve(FractionalOde{{0, 2}, {0.5}, {0}, [](double t, In, Out f) { f[0] = std::sqrt(1.25 - t); }});
  CHECK(solution.status() == Status::domain_error);
  CHECK(solution.interval().end == doctest::Approx(1.25).epsilon(1e-6));
}

TEST_CASE("a solution that runs out of the domain is told from one that cannot be resolved") {
  for (const double tolerance : {1e-3, 1e-10}) {
    const auto falling = [&](double order) {
      return solve(FractionalOde{{0, 2}, {order}, {1}, [](double, In y, Out f) { f[0] = -std::sqrt(y[0]) - 1; }},
                   {.tolerance = tolerance});
    };
    CHECK(falling(0.5).status() == Status::domain_error);
    CHECK(falling(1).status() == Status::domain_error);
    CHECK(falling(1).interval().end == doctest::Approx(2 - 2 * std::log(2)).epsilon(1e-3));
  }
}

TEST_CASE("a kernel that is not integrable, and a first-kind equation with no solution, are refused") {
  VolterraEquation equation{.interval = {0, 1},
                            .kernel = function_kernel([](double t) { return 1 / t; }),
                            .forcing = [](double) { return 1.0; }};
  CHECK(solve(equation).status() == Status::invalid_kernel);
  equation.kind = Kind::first;
  equation.kernel = exponential_kernel(1);
  CHECK(solve(equation).status() == Status::no_solution);
}

TEST_CASE("a general equation of the first kind has the same margin with and without its sparsity") {
  // The convolution of exp(-t) with y is t·exp(-t), so y = exp(-t).
  GeneralEquation equation{.interval = {0, 3},
                           .unknowns = 1,
                           .memory = {{exponential_kernel(1), 0}},
                           .residual = [](double t, In, In v, Out r) { r[0] = v[0] - t * std::exp(-t); },
                           .integrands = [](double, In z, In, Out g) { g[0] = z[0]; }};
  const Solution undeclared = solve(equation, {.tolerance = 1e-6});
  equation.sparsity = {{0, 1}, {1, 0}};
  const Solution declared = solve(equation, {.tolerance = 1e-6});
  CHECK(converged_error(undeclared, [](double t) { return std::exp(-t); }) < 1e-6);
  CHECK(undeclared.error_estimate() == doctest::Approx(declared.error_estimate()).epsilon(0.2).scale(0));
}

TEST_CASE("the trace shows each panel tried, and why it was rejected") {
  std::size_t accepted = 0;
  std::size_t rejected = 0;
  double end = 0;
  Options options{.tolerance = 1e-8};
  options.trace = [&](const PanelTrace& panel) {
    CHECK(panel.start == doctest::Approx(end));
    CHECK(panel.accepted == panel.reason.empty());
    CHECK((panel.rule != "radau") == (panel.start == 0));
    if (panel.accepted) CHECK(panel.error <= 1);
    if (panel.accepted) end += panel.length;
    ++(panel.accepted ? accepted : rejected);
  };
  FractionalOde forced = relaxation(10);
  forced.rhs = [](double t, In y, Out f) { f[0] = std::sin(t * t) - y[0]; };
  const Solution solution = solve(forced, options);
  CHECK(accepted == solution.stats().panels);
  CHECK(rejected == solution.stats().rejected_panels);
  CHECK(rejected > 0);
}

TEST_CASE("chaos is refused under global control, which offers local control") {
  const Solution global = solve(lorenz());
  CHECK(global.status() == Status::tolerance_not_met);
  CHECK(says(global, "ErrorControl::local"));
  CHECK(global.interval().end > 10);
  CHECK(global.interval().end < 50);

  const Solution local = solve(lorenz(), {.error_control = ErrorControl::local});
  CHECK(local.status() == Status::local_control);
  CHECK(std::isnan(local.error_estimate()));
  CHECK(local(5)[2] == doctest::Approx(global.partial()(5)[2]).epsilon(1e-8));
  CHECK(std::abs(local(100)[2] - 25) < 25);
}

TEST_CASE("chaos in a larger system does not hold the panels at the level of rounding") {
  constexpr std::size_t size = 10;
  FractionalOde ode{{0, 100}, {0.98}, std::vector(size, 8.0), [](double, In y, Out f) {
                      for (std::size_t i = 0; i < size; ++i) {
                        f[i] = (y[(i + 1) % size] - y[(i + size - 2) % size]) * y[(i + size - 1) % size] - y[i] + 8;
                      }
                    }};
  ode.initial[0] = 8.01;
  const Solution solution = solve(ode);
  CHECK(solution.status() == Status::tolerance_not_met);
  CHECK(solution.stats().panels < 10'000);
}

TEST_CASE("a tolerance below rounding is not claimed, and an absolute one can stand in for it") {
  const Solution solution = solve(relaxation(), {.tolerance = 1e-17});
  CHECK(solution.status() == Status::tolerance_not_met);
  CHECK(error_of(solution.partial(), relaxed) < 1e-14);
  CHECK(converged_error(solve(relaxation(), {.tolerance = 1e-17, .absolute_tolerance = 1e-8}), relaxed) < 1e-8);
}

TEST_CASE("the budget of panels ends a solve") {
  const Solution solution = solve(lorenz(), {.max_panels = 20});
  CHECK(solution.status() == Status::budget_spent);
  CHECK(solution.stats().panels + solution.stats().rejected_panels <= 21);
}

TEST_CASE("progress rises to 1, and returning false cancels") {
  std::vector<double> fractions;
  const auto watch = [&](const Progress& progress) { return fractions.emplace_back(progress.fraction) >= 0; };
  CHECK(solve(relaxation(500), {.progress = watch}).ok());
  REQUIRE(fractions.size() > 2);
  CHECK(std::is_sorted(fractions.begin(), fractions.end()));
  CHECK(fractions.back() == 1);

  const Solution stopped = solve(relaxation(500), {.progress = [](const Progress& p) { return p.time < 1; }});
  CHECK(stopped.status() == Status::cancelled);
  CHECK(stopped.interval().end < 500);
  CHECK(error_of(stopped.partial(), relaxed) < 1e-10);
}

TEST_CASE("a solve can be cancelled while it inverts a transform") {
  std::size_t calls = 0;
  const VolterraEquation equation{.interval = {0, 10},
                                  .kernel = laplace_kernel([&](Complex s) {
                                    ++calls;
                                    return -1.0 / (1.0 + std::pow(s, 0.6));
                                  }),
                                  .forcing = [](double) { return 1; }};
  REQUIRE(solve(equation).ok());
  const std::size_t whole = calls;
  calls = 0;
  CHECK(solve(equation, {.progress = [](const Progress&) { return false; }}).status() == Status::cancelled);
  CHECK(calls < whole / 2);
}

TEST_CASE("an exception from any callback passes through") {
  struct Mine {};
  FractionalOde ode = relaxation();
  CHECK_THROWS_AS(solve(ode, {.progress = [](const Progress&) -> bool { throw Mine{}; }}), Mine);
  ode.jacobian = [](double, In, Out) { throw Mine{}; };
  CHECK_THROWS_AS(solve(ode), Mine);
  ode = relaxation();
  ode.rhs = [](double t, In y, Out f) { f[0] = t < 0.5 ? -y[0] : throw Mine{}; };
  CHECK_THROWS_AS(solve(ode), Mine);
  const Kernel kernel = function_kernel([](double) -> double { throw Mine{}; });
  CHECK_THROWS_AS(solve(VolterraEquation{.interval = {0, 1}, .kernel = kernel}), Mine);
}

TEST_CASE("misuse throws with the value and the constraint") {
  FractionalOde ode = relaxation();
  CHECK_THROWS_WITH_AS(solve(ode, {.tolerance = 2}), "the tolerance is 2, but must be between 0 and 1",
                       std::invalid_argument);
  ode.orders = {1.5};
  CHECK_THROWS_AS(solve(ode), std::invalid_argument);
  ode = relaxation(-1);
  CHECK_THROWS_AS(solve(ode), std::invalid_argument);
  ode = relaxation();
  ode.sparsity = {{0, 1}};
  CHECK_THROWS_AS(solve(ode), std::invalid_argument);
  CHECK_THROWS_AS(solve(relaxation())(1.1), std::out_of_range);
}

TEST_CASE("an equation of the first kind whose kernel starts from 0 is solved, or blamed") {
  VolterraEquation equation{
      .interval = {0, 30}, .kernel = fractional_kernel(1.5), .forcing = [](double t) { return t * std::sqrt(t); }};
  equation.kind = Kind::first;
  CHECK(error_of(solve(equation, {.tolerance = 1e-8}), [](double) { return std::tgamma(2.5); }) < 1e-8);
  equation.kernel = function_kernel([](double t) { return std::sin(t); });
  equation.forcing = [](double t) { return t * std::sin(t) / 2; };
  const Solution solution = solve(equation);
  CHECK(solution.status() == Status::tolerance_not_met);
  CHECK(says(solution, "solve its derivative"));
}
