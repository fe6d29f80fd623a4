// Kernels are recognised in closed form where that is exact, and left general where it is not.
#include "sincconv/internal/kernel_terms.hpp"
#include "support.hpp"

using namespace support;
using namespace sincconv::internal;
using sincconv::Complex;

namespace {

ProblemFile with_kernel(const std::string& kernel) {
  return ProblemFile::parse(scalar("y = a + conv(k, y)", "parameters: {a: 1, b: 2}\nkernels:\n  k: " + kernel));
}

std::span<const KernelTerm> terms_of(const ProblemFile& file) {
  return KernelAccess::terms(file.problem().system().memory.at(0).kernel);
}

// NaN unless every term is in closed form.
double closed_value(const std::string& kernel, double t) {
  const ProblemFile file = with_kernel(kernel);
  Complex sum = 0;
  for (const KernelTerm& term : terms_of(file)) {
    const auto* power = std::get_if<PowerShape>(&term.shape);
    if (!power) return NAN;
    const double lag = t - term.delay;
    if (lag > 0)
      sum += term.factor * std::exp(-power->rate * lag) * std::pow(lag, power->order - 1) / std::tgamma(power->order);
  }
  return sum.real();
}

}  // namespace

TEST_CASE("closed forms have the values of their expressions") {
  constexpr double t = 1.7;
  const std::vector<std::pair<std::string, double>> cases{
      {"exp(-t/2)*t^-0.3/gamma(0.7)", std::exp(-t / 2) * std::pow(t, -0.3) / std::tgamma(0.7)},
      {"1/sqrt(3*t) + 2^-t", 1 / std::sqrt(3 * t) + std::pow(2, -t)},
      {"(1 + t)^2*e^(1 - t)*sin(3*t + 1)", (1 + t) * (1 + t) * std::exp(1 - t) * std::sin(3 * t + 1)},
      {"cosh(t)*exp(-2*t) + 1 - cos(t)", std::cosh(t) * std::exp(-2 * t) + 1 - std::cos(t)},
      {"3*step(t - 1)/sqrt(t - 1)", 3 / std::sqrt(t - 1)},
      {"{laplace: (2*s + 1)^-1.5}", std::exp(-t / 2) * std::sqrt(t / 8) / std::tgamma(1.5)},
      {"{laplace: 1/(s*(s + 2))}", (1 - std::exp(-2 * t)) / 2},
      {"{laplace: (s + 1)/(s^2 + 2*s + 5)}", std::exp(-t) * std::cos(2 * t)},
      {"{laplace: 1/(s*(1 - exp(-s/2)))}", 4},
      {"{laplace: tanh(s/2)/s}", -1},
      {"{laplace: 1/(s + exp(-s))}", 2 - t},
      {"{laplace: s/(s + 1)^2}", (1 - t) * std::exp(-t)},
      {"{laplace: (1 - exp(-s))^2/s^2}", 2 - t},
      {"{laplace: exp(1 - s/2)/sqrt(s)}", std::exp(1) / std::sqrt(t - 0.5) / std::tgamma(0.5)},
  };
  for (const auto& entry : cases) {
    CAPTURE(entry.first);
    CHECK(close(closed_value(entry.first, t), entry.second));
  }
}

TEST_CASE("terms that would cancel, or cross a branch cut, stay whole") {
  for (const std::string kernel :
       {"(1 - exp(-t))/t", "sin(t)/t", "1 - exp(-1e-9*t)", "sqrt(1 + t)", "{laplace: 1/sqrt(s^2 + 1)}",
        "{laplace: exp(s - sqrt(s^2 + 1))/s}", "{laplace: 1/((s + 1)*(s + 1.000001))}"}) {
    CAPTURE(kernel);
    CHECK(std::isnan(closed_value(kernel, 1)));
  }
}

TEST_CASE("general kernels evaluate, with their breakpoints and delays") {
  const ProblemFile function = with_kernel("3*max(0, 1 - t)");
  const KernelTerm& term = terms_of(function)[0];
  const auto& f = *std::get<std::shared_ptr<const LagFunction>>(term.shape);
  std::vector<Complex> values(2);
  f.evaluate(std::vector{0.25, 2.0}, values);
  CHECK(term.factor * values[0] == 2.25);
  CHECK(values[1] == 0.0);
  CHECK(f.breakpoints == std::vector{1.0});

  const ProblemFile transform = with_kernel("{laplace: exp(-2*s - sqrt(s))}");
  CHECK(terms_of(transform)[0].delay == 2);
  const std::vector<Complex> s{{1, 2}, {3, -4}};
  std::get<std::shared_ptr<const Transform>>(terms_of(transform)[0].shape)->evaluate(s, values);
  CHECK(std::abs(values[1] - std::exp(-Complex(2, -1))) < 1e-16);
}

TEST_CASE("a constant in a transform acts at once") {
  const ProblemFile file = with_kernel("{laplace: 0.25 + 1/(1 + s^0.7)}");
  REQUIRE(terms_of(file).size() == 1);
  const std::vector<double> state{1, 0};
  std::vector<double> out(2);
  const double offset = 1;
  file.problem().system().evaluator()->equations({0, {&offset, 1}, 1}, state.data(), out.data());
  CHECK(out[0] == 1 - 1 - 0.25);
}

TEST_CASE("new parameters keep the identity of the kernels that they do not change") {
  for (const std::string kernel : {"a*exp(-t^b)", "{laplace: a/(1 + s^(1/b))}"}) {
    const ProblemFile file = with_kernel(kernel);
    CHECK((terms_of(file.with({{"a", 5}}))[0].shape == terms_of(file)[0].shape));
    CHECK_FALSE((terms_of(file.with({{"b", 5}}))[0].shape == terms_of(file)[0].shape));
  }
}
