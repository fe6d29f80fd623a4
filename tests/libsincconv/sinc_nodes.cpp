#include "sincconv/internal/sinc_nodes.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <vector>

#include "sincconv/internal/dispatch.hpp"
#include "sincconv/internal/sinc_weights.hpp"

using namespace sincconv::internal;
using sincconv::Map;

namespace {

bool agree(const std::vector<double>& a, const std::vector<double>& b, double tolerance) {
  for (std::size_t k = 0; k < a.size(); ++k) {
    if (!(std::abs(a[k] - b[k]) <= tolerance)) return false;
  }
  return true;
}

std::vector<double> half_weights(const SincNodes& nodes) {
  std::vector<double> weights(nodes.size() * nodes.size());
  nodes.power_weights(0.5, weights);
  return weights;
}

/// At the ends, on a node, next to one, and at distances that nearly underflow: all at once, then one by one.
std::vector<double> awkward_basis(const SincNodes& nodes) {
  const std::vector<double> left = {0, 1, 0.5, 0.5 + 1e-16, 1e-300, 1, 0.123, nodes.left()[1], 0.9};
  const std::vector<double> right = {1, 0, 0.5, 0.5 - 1e-16, 1, 1e-300, 0.877, nodes.right()[1], 0.1};
  std::vector<double> basis(left.size() * nodes.size());
  nodes.basis(left, right, basis);
  std::vector<double> row(nodes.size());
  for (std::size_t p = 0; p < left.size(); ++p) {
    nodes.basis({&left[p], 1}, {&right[p], 1}, row);
    basis.insert(basis.end(), row.begin(), row.end());
  }
  return basis;
}

}  // namespace

TEST_CASE("every instruction set that this processor runs agrees with the scalar formulas") {
  for (const SincNodes& nodes : {paper_nodes(Map::se, 1, 0), paper_nodes(Map::se, 12, 0), paper_nodes(Map::de, 20, 0),
                                 SincNodes::for_tolerance(1e-10, 0.02, 1)}) {
    const SincNodes scalar = nodes.computing_with(std::nullopt);
    const auto weights = half_weights(scalar);
    for (const InstructionSet set : {InstructionSet::portable, InstructionSet::avx2, InstructionSet::avx512}) {
      if (set > instruction_set()) continue;
      CAPTURE(static_cast<int>(set));
      CAPTURE(nodes.size());
      CHECK(agree(half_weights(nodes.computing_with(set)), weights, 1e-14));
      CHECK(agree(awkward_basis(nodes.computing_with(set)), awkward_basis(scalar), 3e-14));
    }
  }
}

TEST_CASE("nodes for a tolerance integrate powers of their exponent to it") {
  for (const double order : {0.05, 0.3, 0.5, 1.0, 1.7, 4.0}) {
    for (const double tolerance : {1e-4, 1e-8, 1e-13}) {
      const SincNodes nodes = SincNodes::for_tolerance(tolerance, order, 1);
      const std::size_t size = nodes.size();
      std::vector<double> weights(size * size);
      nodes.power_weights(order, weights);
      std::vector<double> result(size);
      std::vector<double> exact(size);
      for (std::size_t j = 0; j < size; ++j) {
        const double power = std::pow(nodes.left()[j], order);
        exact[j] = std::tgamma(order + 1) / std::tgamma(2 * order + 1) * power * power;
        for (std::size_t i = 0; i < size; ++i) result[i] += weights[i + j * size] * power;
      }
      CAPTURE(order);
      CAPTURE(tolerance);
      CHECK(agree(result, exact, tolerance));
    }
  }
}
