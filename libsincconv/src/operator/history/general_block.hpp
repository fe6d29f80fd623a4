// A stretch of the past, as a polynomial for each integrand.
#pragma once

#include <cstddef>
#include <vector>

#include "sincconv/internal/kernel_profile.hpp"
#include "sincconv/internal/legendre.hpp"
#include "sincconv/internal/matrix.hpp"
#include "sincconv/internal/panel.hpp"

namespace sincconv::internal {

constexpr std::size_t block_nodes = KernelProfile::max_degree + 1;

/// The polynomials have the integrands' own moments up to degree 23. So the block convolves exactly if either the
/// integrands or the kernel are polynomials across it.
struct HistoryBlock {
  double width = 0;
  Matrix values;                ///< at the Gauss nodes, which count backwards from the block's end as lags do
  Matrix antiderivatives = {};  ///< kept here by TableSums
  std::vector<HistoryBlock> halves =
      {};               ///< the older and the newer, while the kernel may yet be rough across the whole
  bool silent = false;  ///< whether it is zero, because its stretch is carried elsewhere
};

/// Appends a solved panel as blocks, the oldest first: one for a polynomial, and a graded series for a singular start.
void append_blocks(const Panel& panel, const Matrix& integrands, const KernelProfile& kernel, double tolerance,
                   std::vector<HistoryBlock>& blocks);

/// The block that spans two neighbours.
HistoryBlock merged(const HistoryBlock& older, const HistoryBlock& newer);

/// The Legendre coefficients of each column of values at the Gauss nodes.
void to_legendre(const Matrix& values, Matrix& coefficients);

/// out(i, c) += the series in column c at (offset + length·positions[i])/width of its range.
void add_series(const Matrix& coefficients, double width, double offset, double length,
                std::span<const double> positions, Matrix& out);

}  // namespace sincconv::internal
