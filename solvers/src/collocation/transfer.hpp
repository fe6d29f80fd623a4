// Values on one rule's nodes, interpolated to another's.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "collocation/solved_panel.hpp"
#include "sincconv/internal/simd.hpp"

namespace sincconv::internal {

class Transfer {
 public:
  /// So many columns of the solved panel, from `first` on, at the nodes of `to`. They last until the next call.
  Matrix& operator()(const SolvedPanel& solved, const Rule& to, std::size_t first, std::size_t columns) {
    const Rule& from = *solved.panel.rule;
    auto known = std::ranges::find_if(bases_, [&](const Basis& b) { return b.from == &from && b.to == &to; });
    if (known == bases_.end()) {
      known = bases_.insert(known, Basis{&from, &to, Matrix()});
      from.basis(to.left(), to.right(), known->matrix);
    }
    values_.reshape(to.size(), columns);
    simd::multiply(to.size(), from.size(), columns, known->matrix.data(), to.size(), solved.values.column(first),
                   from.size(), values_.data(), to.size(), false);
    return values_;
  }

 private:
  struct Basis {
    const Rule* from;
    const Rule* to;
    Matrix matrix;
  };
  std::vector<Basis> bases_;
  Matrix values_;
};

}  // namespace sincconv::internal
