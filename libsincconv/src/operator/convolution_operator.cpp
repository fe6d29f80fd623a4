#include "sincconv/convolution_operator.hpp"

#include <stdexcept>
#include <string>

#include "sincconv/internal/sinc_weights.hpp"

namespace sincconv::internal {

void fill_weights(const Grid& grid, const Kernel& kernel, Weights weights, std::span<double> out) {
  if (!kernel.is_real()) throw std::invalid_argument("the kernel is complex, so it needs a ComplexConvolutionOperator");
  sinc_weights(grid.sinc_nodes(), grid.interval().length(), kernel, weights, out);
}

void fill_weights(const Grid& grid, const Kernel& kernel, Weights weights, std::span<Complex> out) {
  std::vector<double> real(out.size());
  std::vector<double> imaginary(out.size());
  const double length = grid.interval().length();
  sinc_weights(grid.sinc_nodes(), length, kernel, weights, real);
  if (!kernel.is_real()) sinc_weights(grid.sinc_nodes(), length, Complex(0, -1) * kernel, weights, imaginary);
  for (std::size_t k = 0; k < out.size(); ++k) out[k] = {real[k], imaginary[k]};
}

void require_same_grid(const Grid& a, const Grid& b) {
  if (a != b) throw std::invalid_argument("the two operators are on different grids, but must be on the same");
}

void require_columns(std::size_t in, std::size_t out, std::size_t nodes) {
  if (in == out && in % nodes == 0) return;
  throw std::invalid_argument("g holds " + std::to_string(in) + " values and p " + std::to_string(out) +
                              ", but both must hold the same multiple of the grid's " + std::to_string(nodes));
}

}  // namespace sincconv::internal
