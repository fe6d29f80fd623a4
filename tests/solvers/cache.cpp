#include <atomic>
#include <thread>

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
  CHECK(calls == 0);
  const Solution cold = solve(equation);
  CHECK(calls > 0);
  for (const double t : {1e-9, 0.3, 5.0}) CHECK(warm(t) == cold(t));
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
