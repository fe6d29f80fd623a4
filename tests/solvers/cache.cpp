#include <atomic>
#include <thread>
#include <utility>

#include "support.hpp"

using namespace sincconv;
using namespace support;

TEST_CASE("a cache spares the work on a kernel, and changes no result") {
  int calls = 0;
  VolterraEquation equation{.interval = {0, 5},
                            .kernel = function_kernel([&](double t) { return ++calls, -1 / std::sqrt(t + t * t); }),
                            .forcing = [](double) { return 1.0; }};
  const Cache cache;
  CHECK(solve(equation, {.cache = &cache}).ok());
  equation.forcing = [](double t) { return 2 + t; };
  calls = 0;
  const Solution warm = solve(equation, {.cache = &cache});
  CHECK(std::exchange(calls, 0) <= 4 * 32);  // to recognise its profile and its history, for each of two tracks
  const Solution cold = solve(equation);
  CHECK(calls > 1000);
  for (const double t : {1e-9, 0.3, 5.0}) CHECK(warm(t) == cold(t));
}

TEST_CASE("a cache notices that a kernel's callback has come to give other values") {
  double rate = 0;
  const Cache cache;
  for (const Kernel& kernel : {function_kernel([&](double t) { return std::exp(-rate * t); }),
                               laplace_kernel([&](Complex s) { return 1.0 / (s + rate); })}) {
    const VolterraEquation equation{.interval = {0, 2}, .kernel = kernel, .forcing = [](double) { return 1.0; }};
    for (const double next : {2.0, 3.0, 3.000001, 2.0}) {
      rate = next;
      const auto exact = [&](double t) { return (rate - std::exp((1 - rate) * t)) / (rate - 1); };
      CHECK(error_of(solve(equation, {.cache = &cache}), exact) < 1e-10);
    }
  }
}

TEST_CASE("threads share a cache, a problem and a solution") {
  const Cache cache;
  const Problem shared(relaxation(30));
  const Solution first = solve(shared);
  std::atomic<int> wrong = 0;
  const auto work = [&](double rate) {
    for (int digits = 4; digits < 12; ++digits) {
      const Options options{.tolerance = std::pow(10, -digits), .cache = &cache};
      const auto exact = [&](double t) { return relaxed(rate * rate * t); };
      if (!(error_of(solve(relaxation(30, rate), options), exact) < options.tolerance)) ++wrong;
      if (!(error_of(solve(shared, options), [&](double t) { return first(t)[0]; }) < options.tolerance + 1e-10))
        ++wrong;
    }
  };
  {
    const std::jthread one(work, 1.0);
    const std::jthread two(work, 2.0);
    work(3);
  }
  CHECK(wrong == 0);
}
