#include <doctest/doctest.h>

#include <cmath>

#include "sincconv/internal/exponential_sum.hpp"

TEST_CASE("the modes of a power kernel meet their tolerance from the shortest lag to the longest") {
  for (const double order : {0.001, 0.02, 0.3, 0.5, 0.9, 0.9999}) {
    for (const double tolerance : {1e-4, 1e-8, 1e-12, 1e-14}) {
      const double length = 40;
      sincconv::internal::PowerModes modes(order, length, tolerance);
      double worst = 0;
      for (int k = 0; k < 400; ++k) {
        const double lag = length * std::pow(0.77, k);
        const std::size_t count = modes.reach(lag);
        double sum = 0;
        for (std::size_t j = 0; j < count; ++j) sum += modes.sum().weights[j] * std::exp(-modes.sum().rates[j] * lag);
        const double miss = std::abs(sum * std::tgamma(order) * lag / std::pow(lag, order) - 1);
        if (miss > worst || std::isnan(miss)) worst = miss;
      }
      CAPTURE(order);
      CHECK(worst < tolerance);
    }
  }
}
