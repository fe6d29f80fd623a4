// Exact derivatives, as further nodes of the graph.
#pragma once

#include <vector>

#include "algebra/graph.hpp"

namespace sincconv::reader {

/// df = direct · du + conjugate · conj(du), after Wirtinger. The second part is 0 unless re, im, conj or abs act on
/// complex values.
struct Slope {
  Id direct;
  Id conjugate;
};

struct Partial {
  std::size_t state;
  Slope slope;
};

/// The derivatives of f by the states that it uses, by reverse accumulation: the cost is that of f itself.
std::vector<Partial> gradient(Graph& graph, Id f);

/// df/dt between the jumps of f, for a real f. It is NaN where no formula is known.
Id time_derivative(Graph& graph, Id f);

}  // namespace sincconv::reader
