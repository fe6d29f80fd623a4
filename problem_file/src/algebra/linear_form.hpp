// An expression as a sum of terms with constant factors.
#pragma once

#include <vector>

#include "algebra/graph.hpp"

namespace sincconv::reader {

struct LinearForm {
  struct Term {
    Id node;  ///< no sum, constant or constant multiple
    Complex factor;
  };

  Complex constant = 0;
  std::vector<Term> terms;  ///< by decreasing node, and none with the factor 0
};

LinearForm linear_form(const Graph& graph, Id f);

}  // namespace sincconv::reader
