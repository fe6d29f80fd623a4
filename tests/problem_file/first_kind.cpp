// Equations of the first kind whose right side has kinks or jumps, against sums of ramps.
#include <algorithm>
#include <functional>
#include <numbers>
#include <sstream>
#include <tuple>

#include "sincconv/solve.hpp"
#include "solving.hpp"

using namespace support;

namespace {

// The derivative of order a of max(x, 0)^p.
double ramp(double x, double p, double a) {
  return x > 0 ? std::pow(x, p - a) * std::tgamma(p + 1) / std::tgamma(p + 1 - a) : 0;
}

// The error is over the largest magnitude at times that keep clear of the breakpoints.
void check_solution(const ProblemFile& file, const std::function<double(double)>& exact, std::size_t column = 0) {
  for (const double tolerance : {1e-10, 1e-12}) {
    CAPTURE(tolerance);
    const auto solution = sincconv::solve(file.problem(), {.tolerance = tolerance});
    REQUIRE_MESSAGE(solution.ok(), solution.message());
    const auto [start, end] = solution.interval();
    double size = 0;
    std::vector<double> times;
    for (int k = 0; k < 50; ++k) {
      times.push_back(start + (end - start) * (k + std::numbers::inv_pi) / 50);
      REQUIRE(std::isfinite(exact(times.back())));
      size = std::max(size, std::abs(exact(times.back())));
    }
    for (const double t : file.problem().system().breakpoints) times.insert(times.end(), {t - 1e-6, t + 1e-6});
    const auto is_right = [&](double t) {
      return std::abs(solution(t)[column] - exact(t)) <= tolerance * std::max(size, std::abs(exact(t)));
    };
    CHECK(std::all_of(times.begin(), times.end(), is_right));
  }
}

// The table's times are exact in binary, however late they start.
const std::vector<double> row_times{0, 0.25, 0.265625, 1, 2.5, 2.625, 4, 7.5, 8};

ProblemFile measured(const std::string& order, const std::string& interpolation, double start,
                     const std::vector<double>& values) {
  std::ostringstream rows;
  rows.precision(17);
  for (std::size_t k = 0; k < values.size(); ++k) rows << start + row_times[k] << ',' << values[k] << '\n';
  const Folder folder;
  folder.write("u.csv", rows.str());
  return ProblemFile::parse(
      scalar("I(y, " + order + ") = u", "data: {u: {table: u.csv, interpolation: " + interpolation + "}}",
             "[" + std::to_string(start) + ", " + std::to_string(start + 8) + "]"),
      folder / "p.yaml");
}

}  // namespace

TEST_CASE("measured data are differentiated to any order") {
  for (const auto& [order, start, first] : {std::tuple{"0.5", 0.0, 0.0},
                                            {"0.1", 0.0, 0.7},
                                            {"0.9", 0.0, 0.0},
                                            {"1", 0.0, 0.0},
                                            {"1.5", 0.0, 0.0},
                                            {"0.5", 1.7e9, 1e-7}}) {
    const double a = std::stod(order);
    const double origin = start;
    CAPTURE(a);
    const std::vector<double> u{first, 0.31, 0.29, 1.2, -0.4, -0.37, 2.1, 0.6, 0.9};
    check_solution(measured(order, "linear", start, u), [&](double t) {
      double sum = u[0] == 0 ? 0 : u[0] * ramp(t - origin, 0, a);
      for (std::size_t k = 0; k + 1 < u.size(); ++k) {
        const double slope = (u[k + 1] - u[k]) / (row_times[k + 1] - row_times[k]);
        sum += slope * (ramp(t - origin - row_times[k], 1, a) - ramp(t - origin - row_times[k + 1], 1, a));
      }
      return sum;
    });
  }
}

TEST_CASE("cubic and held data are differentiated too") {
  // The spline through samples of a spline is that spline.
  const auto spline = [](double t, double a) { return ramp(t, 1, a) - ramp(t, 3, a) / 8 + ramp(t - 2.5, 3, a) / 4; };
  std::vector<double> u(row_times.size());
  std::transform(row_times.begin(), row_times.end(), u.begin(), [&](double t) { return spline(t, 0); });
  for (const double a : {0.5, 1.5}) {
    check_solution(measured(std::to_string(a), "cubic", 0, u), [&](double t) { return spline(t, a); });
  }
  check_solution(measured("0.5", "hold", 0, {0, 0, 0, 2, 2, 2, -1, -1, -1}),
                 [](double t) { return 2 * ramp(t - 1, 0, 0.5) - 3 * ramp(t - 4, 0, 0.5); });
}

TEST_CASE("kinks and jumps of a formula are inverted, however the integral is written") {
  const auto kinked = [](double t) { return ramp(t, 1, 0.5) - ramp(t - 3, 1, 0.5); };
  const std::vector<std::pair<std::string, std::function<double(double)>>> cases{
      {"I(y, 0.5) = min(t, 3)", kinked},
      {"2*conv(1/sqrt(pi*t), y) + abs(t - 3) = t + 3", kinked},
      {"I(I(y, 0.2), 0.3) = t - step(t - 3)*(t - 3)", kinked},
      {"I(y, 0.5) - I(t, 0.5) = min(t, 3)", [&](double t) { return kinked(t) + t; }},
      {"I(exp(y), 0.5) = sqrt(t) + max(t - 3, 0)",
       [](double t) { return std::log(std::tgamma(1.5) + ramp(t - 3, 1, 0.5)); }},
      {"I(y, 0.9) = max(t - 3, 0)^1.1", [](double t) { return ramp(t - 3, 1.1, 0.9); }},
      {"I(y, 2) = max(t - 3, 0)^2.5", [](double t) { return ramp(t - 3, 2.5, 2); }},
      {"I(y, 0.5) = t*max(t - 3, 0)^0.7", [](double t) { return 3 * ramp(t - 3, 0.7, 0.5) + ramp(t - 3, 1.7, 0.5); }},
      {"I(y, 0.97) = 1 + step(t - 3)", [](double t) { return ramp(t, 0, 0.97) + ramp(t - 3, 0, 0.97); }},
      {"I(y, 0.5) = mod(t, 6)", [](double t) { return ramp(t, 1, 0.5) - 6 * ramp(t - 6, 0, 0.5); }},
  };
  for (const auto& entry : cases) {
    CAPTURE(entry.first);
    check_solution(ProblemFile::parse(scalar(entry.first)), entry.second);
  }
  // The integral may be needed elsewhere, and other memory terms keep their meaning.
  const auto file = ProblemFile::parse(scalar("I(y, 0.5) = min(t, 3)", "outputs:\n  w: I(I(y, 0.5), 1)"));
  check_solution(
      file, [](double t) { return ramp(t, 1, -1) - ramp(t - 3, 1, -1); }, 1);
}

TEST_CASE("a small jump at the start counts, and rounding does not") {
  const auto near_start = [](const std::string& f, const std::string& interval, double t) {
    return sincconv::solve(ProblemFile::parse(scalar("I(y, 0.5) = " + f, "", interval)).problem())(t)[0];
  };
  CHECK(close(near_start("1e-4 + tanh(1e6*t) + max(t - 9e5, 0)", "[0, 1e6]", 1e-30), 1e-4 * ramp(1e-30, 0, 0.5), 1e-9));
  CHECK(std::abs(near_start("abs(cos(t))", "[pi/2, 6]", std::numbers::pi / 2)) < 1e-10);
}

TEST_CASE("an equation stays as written where the inversion is in doubt") {
  for (const std::string equation :
       {"I(y, 0.5) = sin(t)", "I(y, 0.5) + y = abs(t - 3)", "t*I(y, 0.5) = abs(t - 3)",
        "I(y, 0.5) + I(y, 0.3) = min(t, 3)", "conv(exp(-t)/sqrt(t), y) = min(t, 3)", "I(y, 0.5) = atan(1/(t^2 - 2))",
        "I(y, 0.5) = sin(t)/t + abs(t - 3)", "I(y, 0.5) = abs(sin(t))^0.7", "I(y, 0.5) = erf(sqrt(t)) + min(t, 3)",
        "I(y, 1.5) = step(t - 3)", "I(y, 0.5) = i*min(t, 3)"}) {
    CAPTURE(equation);
    CHECK(ProblemFile::parse(scalar(equation)).describe().find("inverted") == std::string::npos);
  }
  CHECK(ProblemFile::parse(scalar("I(y, 0.5) = min(t, 3)")).describe().find("inverted") != std::string::npos);
}

TEST_CASE("an equation is differentiated where its kernel starts from 0, or where it has kinks") {
  for (const auto& [equation, y] : {std::pair{"conv(sin(t), y) = t*sin(t)/2", "cos(t)"},
                                    {"conv(besselj(1, t), y) = 1 - besselj(0, t)", "1"},
                                    {"I(y, 1.5) = t^1.5", "gamma(2.5)"},
                                    {"conv(t*exp(-t), y^3) = t^2*exp(-t)/2", "exp(-t/3)"},
                                    {"conv(exp(-t), y) = max(t - 1, 0)", "t*step(t - 1)"},
                                    {"conv(step(3 - t), y) = t", "1 + floor(t/3)"}}) {
    CAPTURE(equation);
    CHECK(error_of(scalar(equation, exact(y))) < 1e-10);
  }
  // The derivative would have a solution, but the equation has none.
  CHECK_FALSE(solved(scalar("conv(sin(t), y) = 1 + t^2")).ok());
  CHECK_FALSE(solved(scalar("conv(sin(t), y) = t")).ok());
  CHECK_FALSE(solved(scalar("conv(exp(-t), y) = step(t - 1)")).ok());
}

TEST_CASE("the estimate covers the rounding errors that a kink magnifies") {
  // The transform is that of I(y, 0.75), in a form that the reader cannot invert.
  const auto file = ProblemFile::parse(scalar("conv(k, y) = t^0.75 - t^2 + max(t - 0.25, 0)^2.4",
                                              "kernels: {k: {laplace: 's^-0.75*(s + 1)/sqrt((s + 1)^2)'}}", "[0, 1]"));
  const auto y = [](double t) { return std::tgamma(1.75) - ramp(t, 2, 0.75) + ramp(t - 0.25, 2.4, 0.75); };
  int successes = 0;
  for (const double tolerance : {1e-9, 2e-10, 1e-10, 6e-11, 4e-11, 3.16e-11, 2e-11}) {
    CAPTURE(tolerance);
    const auto solution = sincconv::solve(file.problem(), {.tolerance = tolerance});
    if (!solution.ok()) continue;
    ++successes;
    double error = 0;
    for (int k = 0; k < 80; ++k) {
      const double t = 0.25 + 0.5 * std::pow(0.6, k);
      const double miss = std::abs(solution(t)[0] - y(t));
      REQUIRE(std::isfinite(miss));
      error = std::max(error, miss);
    }
    CHECK(error / y(0) < solution.error_estimate());  // y is largest at the start
  }
  CHECK(successes > 0);
}
