// The paper's method as a solver: one Sinc panel, with our operators and with a caller's own.
#include "sincconv/collocation.hpp"
#include "sincconv/convolution_operator.hpp"
#include "support.hpp"

namespace {

using namespace sincconv;
using namespace support;

/// The half-integral as two quarter-integrals, which no matrix stands behind.
struct TwoQuarters {
  ConvolutionOperator quarter;

  [[nodiscard]] const Grid& grid() const { return quarter.grid(); }
  void apply(In g, Out p) const {
    std::vector<double> between(g.size());
    quarter.apply(g, between);
    quarter.apply(between, p);
  }
};

static_assert(SincOperator<TwoQuarters> && SincOperator<ConvolutionOperator> && !SincOperator<Grid>);

}  // namespace

TEST_CASE("on fixed grids SE gains digits like the root of n, and DE almost like n") {
  const auto digits = [](Method method, int n) {
    const Solution solution = solve(relaxation(), {.method = method, .n = n});
    CHECK(solution.status() == Status::fixed_grid);
    CHECK(solution.stats().nodes == static_cast<std::size_t>(2 * n + 1));
    return -std::log10(error_of(solution, relaxed));
  };
  // The solution goes like √t, so truncating the SE grid at nh = √(πdn) leaves exp(−nh/2).
  const double se_gain = digits(Method::sinc_se, 64) - digits(Method::sinc_se, 16);
  CHECK(se_gain == doctest::Approx(4 * 3.14 / 2 / std::log(10)).epsilon(0.15));
  CHECK(digits(Method::sinc_de, 16) > 1.7 * digits(Method::sinc_de, 8));
  CHECK(digits(Method::sinc_de, 40) > 12);
}

TEST_CASE("one Sinc panel refines until the tolerance is met, or says that it cannot") {
  CHECK(converged_error(solve(relaxation(), {.method = Method::sinc_de}), relaxed) < 1e-10);
  CHECK(converged_error(solve(relaxation(), {.tolerance = 1e-5, .method = Method::sinc_se}), relaxed) < 1e-5);
  const FractionalOde kinked{{0, 1}, {0.5}, {0}, [](double t, In, Out f) { f[0] = std::abs(t - 0.3); }};
  CHECK(solve(kinked, {.method = Method::sinc_de}).status() == Status::tolerance_not_met);
}

TEST_CASE("either set of weights, or a caller's operator, plugs into collocation") {
  const Grid grid = Grid::for_tolerance({0, 1}, 1e-12);
  const Solution product = collocate(relaxation(), ConvolutionOperator(grid, fractional_kernel(0.5)));
  CHECK(product.status() == Status::fixed_grid);
  CHECK(error_of(product, relaxed) < 1e-11);
  CHECK(error_of(collocate(relaxation(), TwoQuarters{{grid, fractional_kernel(0.25)}}), relaxed) < 1e-11);

  const VolterraEquation logistic{.interval = {0, 1},
                                  .forcing = [](double) { return 0.5; },
                                  .integrand = [](double, double u) { return u * (1 - u); }};
  const ConvolutionOperator stenger(Grid::de({0, 1}, 40), fractional_kernel(1), Weights::stenger);
  CHECK(error_of(collocate(logistic, stenger), [](double t) { return 1 / (1 + std::exp(-t)); }) < 1e-12);
  CHECK_THROWS_AS(collocate(relaxation(2), stenger), std::invalid_argument);
}
