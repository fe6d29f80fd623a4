// Functions whose fractional integrals and derivatives are known in closed form.
#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "sincconv/internal/text.hpp"

namespace manufactured {

/// A number as a problem file reads it back exactly.
inline std::string text(double value) { return std::string("(") + sincconv::internal::to_text(value, 17) + ")"; }

/// Σ coefficient·((t − onset)/length)^power, each term from its onset on.
struct PowerSum {
  struct Term {
    double coefficient;
    double power;
    double onset;
  };
  double start = 0;
  double length = 1;
  std::vector<Term> terms{};

  [[nodiscard]] long double operator()(double t) const {
    long double sum = 0;
    for (const auto& [coefficient, power, onset] : terms) {
      const long double x = (static_cast<long double>(t) - onset) / length;
      if (x >= 0) sum += coefficient * std::pow(x, static_cast<long double>(power));
    }
    return sum;
  }

  /// The integral of this order; for a negative order, the Caputo derivative.
  [[nodiscard]] PowerSum integral(double order) const {
    PowerSum result{start, length};
    for (const auto& [coefficient, power, onset] : terms) {
      if (power == std::floor(power) && power < -order) continue;
      const long double p = power;
      const long double factor = std::pow(static_cast<long double>(length), static_cast<long double>(order)) *
                                 std::tgamma(p + 1) / std::tgamma(p + 1 + order);
      result.terms.push_back({static_cast<double>(coefficient * factor), power + order, onset});
    }
    return result;
  }

  /// The same function of `time` in a problem file.
  [[nodiscard]] std::string expression(const std::string& time = "t") const {
    std::string sum = "(0";
    for (const auto& [coefficient, power, onset] : terms) {
      const std::string lag = "(" + time + " - " + text(onset) + ")";
      sum += " + " + text(coefficient);
      if (power != 0)
        sum += "*(" + (onset > start ? "max(" + lag + ", 0)" : lag) + "/" + text(length) + ")^" + text(power);
    }
    return sum + ")";
  }
};

}  // namespace manufactured
