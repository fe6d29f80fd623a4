#include "sincconv/internal/graded_rule.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <cstddef>
#include <vector>

#include "sincconv/internal/simd.hpp"

using namespace sincconv::internal;

TEST_CASE("a graded rule integrates the powers of its variable under power kernels") {
  for (const double power : {0.05, 0.25, 0.5, 0.7, 0.97}) {
    for (const std::size_t n : {12, 24, 32}) {
      const auto rule = graded_rule(n, power);
      for (const double order : {power, 1.0}) {
        Matrix weights;
        rule->power_weights(order, weights);
        for (const int k : {0, 1, 2, 5, 9}) {
          const double p = k * power;
          Matrix values(n, 1);
          for (std::size_t i = 0; i < n; ++i) values(i, 0) = std::pow(rule->left()[i], p);
          Matrix integrals;
          simd::multiply(weights, values, integrals);
          std::size_t right = 0;
          for (std::size_t i = 0; i < n; ++i) {
            const double exact = std::tgamma(p + 1) / std::tgamma(p + order + 1) * std::pow(rule->left()[i], p + order);
            right += std::abs(integrals(i, 0) - exact) < 1e-14 ? 1 : 0;
          }
          CHECK_MESSAGE(right == n, "power ", power, ", order ", order, ", term ", k);
        }
      }
    }
  }
}

TEST_CASE("a graded rule takes the square root into decaying modes") {
  const auto rule = graded_rule(16, 0.5);
  Matrix values(16, 1);
  for (std::size_t i = 0; i < 16; ++i) values(i, 0) = std::sqrt(rule->left()[i]);
  const std::vector rates{0.0, 1.0, 30.0};
  Matrix table;
  Matrix mapped;
  Matrix moments;
  rule->decay_table(rates, table);
  simd::multiply(rule->decay_map(), values, mapped);
  simd::multiply(table, mapped, moments);
  for (std::size_t r = 0; r < rates.size(); ++r) {
    double exact = 0;  // by the exponential's series
    double term = std::exp(-rates[r]);
    for (int k = 0; k < 200; ++k) {
      exact += term / (k + 1.5);
      term *= rates[r] / (k + 1);
    }
    CHECK(std::abs(moments(r, 0) - exact) < 2e-15);
  }
}
