// Your own operator inside sincconv's collocation solver. This one convolves with exp(−t) by way of the grid's
// integration matrix, as exp(−x) ∫ exp(t) g(t) dt. With it, u = 1 + exp(−t) ∗ u has the solution 1 + t.
#include <cmath>
#include <cstdio>
#include <sincconv/collocation.hpp>
#include <span>

namespace {

class FadingIntegral {
 public:
  explicit FadingIntegral(const sincconv::Grid& grid)
      : grid_(grid), integral_(grid.integration_matrix()), growth_(grid.sample([](double t) { return std::exp(t); })) {}

  // The two members that the concept asks for.
  [[nodiscard]] const sincconv::Grid& grid() const { return grid_; }
  void apply(std::span<const double> g, std::span<double> p) const {
    const Eigen::Map<const Eigen::VectorXd> in(g.data(), growth_.size());
    Eigen::Map<Eigen::VectorXd>(p.data(), growth_.size()) =
        (integral_ * growth_.cwiseProduct(in)).cwiseQuotient(growth_);
  }

 private:
  sincconv::Grid grid_;
  Eigen::MatrixXd integral_;
  Eigen::VectorXd growth_;
};

static_assert(sincconv::SincOperator<FadingIntegral>);

}  // namespace

int main() {
  const FadingIntegral fading(sincconv::Grid::de({0, 2}, 60));
  const auto solution = sincconv::collocate(
      sincconv::VolterraEquation{.interval = {0, 2}, .forcing = [](double) { return 1.0; }}, fading);
  std::puts(solution.message().c_str());
  if (!solution.ok()) return 1;

  const double error = solution(1.5)[0] - 2.5;
  std::printf("error %.1e\n", error);
  return std::abs(error) < 1e-11 ? 0 : 1;
}
