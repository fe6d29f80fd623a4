#include "sincconv/mittag_leffler.hpp"

#include <algorithm>
#include <functional>

#include "sincconv/internal/text.hpp"
#include "special/special.hpp"

namespace sincconv {
namespace {

template <class Scalar>
std::vector<Scalar> mittag_leffler_at(std::span<const Scalar> z, double alpha, double beta) {
  using Function = reader::MittagLeffler;
  internal::require(alpha >= Function::least_alpha && alpha <= Function::highest_alpha, "alpha", alpha,
                    "from 0.001 to 10");
  internal::require(beta >= Function::least_beta && beta <= Function::highest_beta, "beta", beta, "from -5 to 50");
  const Function function(alpha, beta);
  std::vector<Scalar> values(z.size());
  std::transform(z.begin(), z.end(), values.begin(), std::cref(function));
  return values;
}

}  // namespace

std::vector<double> mittag_leffler(std::span<const double> z, double alpha, double beta) {
  return mittag_leffler_at(z, alpha, beta);
}

std::vector<Complex> mittag_leffler(std::span<const Complex> z, double alpha, double beta) {
  return mittag_leffler_at(z, alpha, beta);
}

}  // namespace sincconv
