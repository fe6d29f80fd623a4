// The vectorised loop of Jacobian::apply.
#pragma once

#include <cstddef>

#include "model/layout.hpp"

namespace sincconv::internal {

/// Every array has columns of `nodes` numbers: `slopes` one for each entry, `change` one for each state.
struct RowProducts {
  const Layout* layout;
  std::size_t nodes;
  const double* slopes;
  const double* change;
};

/// out(·, r − first) += Σ slopes(·, entry)·change(·, its column) over the entries of row r, for first ≤ r < end.
void add_row_products(const RowProducts& products, std::size_t first, std::size_t end, double* out);

}  // namespace sincconv::internal
