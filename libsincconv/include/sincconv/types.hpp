#pragma once

#include <complex>

namespace sincconv {

using Complex = std::complex<double>;

/// A finite interval, start < end. Memory integrals run from its start.
struct Interval {
  double start = 0;
  double end = 1;

  [[nodiscard]] double length() const { return end - start; }
};

/// The map from the real line onto an interval that places the Sinc nodes.
enum class Map {
  se,  ///< single exponential, tanh(u/2)
  de,  ///< double exponential, tanh(π/2 sinh u)
};

/// The two constructions of the convolution matrix W on Sinc nodes.
enum class Weights {
  product,  ///< Wᵢⱼ = ∫ f(xᵢ − t) ωⱼ(t) dt from the start to xᵢ
  stenger,  ///< W = F(A) with F(s) = f̂(1/s), where A is the integration matrix
};

}  // namespace sincconv
