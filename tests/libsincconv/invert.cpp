#include "sincconv/internal/invert.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

using namespace sincconv::internal;
using sincconv::Complex;

namespace {

/// Whether the computed inverse of a unitary matrix is its adjoint.
template <class Entry>
bool inverts_unitary(InstructionSet set, std::size_t size, const Entry& entry) {
  std::vector<Complex> matrix(size * size);
  for (std::size_t at = 0; at < matrix.size(); ++at) matrix[at] = entry(at % size, at / size);
  invert(set, size, matrix);
  for (std::size_t at = 0; at < matrix.size(); ++at) {
    if (!(std::abs(matrix[at] - std::conj(entry(at / size, at % size))) < 1e-13)) return false;
  }
  return true;
}

}  // namespace

TEST_CASE("every instruction set inverts complex matrices, also with zeros on the diagonal") {
  for (const InstructionSet set : {InstructionSet::portable, InstructionSet::avx2, InstructionSet::avx512}) {
    if (set > instruction_set()) continue;
    CAPTURE(static_cast<int>(set));
    for (const std::size_t size : {1U, 2U, 7U, 8U, 9U, 41U}) {
      CAPTURE(size);
      const auto n = static_cast<double>(size);
      const auto fourier = [&](std::size_t i, std::size_t j) {
        return std::polar(1 / std::sqrt(n), 2 * std::numbers::pi * static_cast<double>((i + 1) * j % size) / n);
      };
      const auto shift = [&](std::size_t i, std::size_t j) { return Complex(0, i == (j + 3) % size ? 1 : 0); };
      CHECK(inverts_unitary(set, size, fourier));
      CHECK(inverts_unitary(set, size, shift));
    }
    std::vector<Complex> singular(4, 1.0);
    invert(set, 2, singular);
    CHECK(std::ranges::any_of(singular, [](Complex entry) { return !std::isfinite(std::abs(entry)); }));
  }
}
