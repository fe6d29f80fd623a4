#include "sincconv/internal/graded_rule.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <boost/math/special_functions/digamma.hpp>
#include <boost/math/special_functions/expint.hpp>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <vector>

#include "sincconv/internal/kernel_profile.hpp"
#include "sincconv/internal/logarithmic_rule.hpp"
#include "sincconv/internal/radau_rule.hpp"
#include "sincconv/internal/simd.hpp"
#include "sincconv/internal/sinc_rule.hpp"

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

// The derivative by a of Γ(p + 1)/Γ(p + a + 1)·x^(p + a), which is the integral of order a of x^p.
TEST_CASE("the weights of each rule have their derivative by the order") {
  const auto check = [](const Rule& rule, double p, double bound) {
    for (const double order : {1e-6, 0.1, 0.39, 0.8, 1.0}) {
      Matrix weights;
      Matrix values(rule.size(), 1);
      Matrix integrals;
      rule.log_power_weights(order, weights);
      for (std::size_t i = 0; i < rule.size(); ++i) values(i, 0) = std::pow(rule.left()[i], p);
      simd::multiply(weights, values, integrals);
      for (std::size_t i = 0; i < rule.size(); ++i) {
        const double x = rule.left()[i];
        const double exact = std::tgamma(p + 1) / std::tgamma(p + order + 1) * std::pow(x, p + order) *
                             (std::log(x) - boost::math::digamma(p + order + 1));
        CHECK_MESSAGE(std::abs(integrals(i, 0) - exact) < bound * std::max(1.0, std::abs(exact)), "x^", p, ", order ",
                      order, ", node ", i);
      }
    }
  };
  for (const int k : {0, 1, 7}) {
    check(radau_rule(12), k, 1e-13);
    check(radau_rule(24), k, 1e-13);
    for (const double power : {0.02, 0.1, 0.8}) check(*graded_rule(max_graded_nodes, power), k * power, 1e-13);
    check(logarithmic_rule(24, 2), k, 1e-11);
    check(*sinc_rule(SincNodes::for_tolerance(1e-13, 0.5, 1)), 0.5 * k, 1e-11);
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

// With τ the time since the breakpoint in units of the panel's distance from it, the integral of order 1/2 of 1/√τ from
// the panel's start is 2·acos(1/√τ)/√π.
TEST_CASE("a logarithmic rule integrates a power of the time since its breakpoint") {
  for (const int octaves : {2, 5, 10, most_octaves}) {
    const Rule& rule = logarithmic_rule(24, octaves);
    const double length = std::ldexp(1.0, octaves) - 1;
    Matrix values(24, 1);
    for (std::size_t i = 0; i < 24; ++i) values(i, 0) = 1 / std::sqrt(1 + length * rule.left()[i]);
    Matrix by_order;
    Matrix by_kernel;
    rule.power_weights(0.5, by_order);
    rule.product_weights(KernelProfile(KernelAccess::terms(sincconv::fractional_kernel(0.5)), length, 0), length,
                         by_kernel);
    for (const auto& [weights, scale] : {std::pair{&by_order, std::sqrt(length)}, std::pair{&by_kernel, 1.0}}) {
      Matrix integrals;
      simd::multiply(*weights, values, integrals);
      for (std::size_t i = 0; i < 24; ++i) {
        const double exact = 2 * std::atan(std::sqrt(length * rule.left()[i])) * std::numbers::inv_sqrtpi;
        CHECK_MESSAGE(std::abs(scale * integrals(i, 0) - exact) < 2e-15 * std::sqrt(length) + 4e-15, octaves,
                      " octaves, node ", i);
      }
    }
  }
}

TEST_CASE("a logarithmic rule takes a power into decaying modes") {
  const Rule& rule = logarithmic_rule(24, 8);
  Matrix values(24, 1);
  for (std::size_t i = 0; i < 24; ++i) values(i, 0) = 1 / (1 + 255 * rule.left()[i]);
  const std::vector rates{0.0, 1.0, 30.0};
  Matrix table;
  Matrix mapped;
  Matrix moments;
  rule.decay_table(rates, table);
  simd::multiply(rule.decay_map(), values, mapped);
  simd::multiply(table, mapped, moments);
  CHECK(std::abs(moments(0, 0) - std::log(256.0) / 255) < 1e-15);
  for (const std::size_t r : {1, 2}) {
    const double end = rates[r] * 256 / 255;
    const double exact = std::exp(-end) * (boost::math::expint(end) - boost::math::expint(end / 256)) / 255;
    CHECK(std::abs(moments(r, 0) - exact) < 1e-15);
  }
}
