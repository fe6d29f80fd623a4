// The application that each way of packaging must be able to build. It solves D^½ y = −y.
#include <cmath>
#include <sincconv/solve.hpp>

#if defined(EXPECT_NO_FLAGS) && (defined(NDEBUG) || defined(__NO_MATH_ERRNO__) || defined(__OPTIMIZE__))
#error "sincconv has forced its own flags on the application"
#endif

int main() {
  const auto decay = [](double, std::span<const double> y, std::span<double> out) { out[0] = -y[0]; };
  const auto solution =
      sincconv::solve(sincconv::FractionalOde{.interval = {0, 1}, .orders = {0.5}, .initial = {1}, .rhs = decay});
  return solution.ok() && std::abs(solution(1)[0] - std::exp(1.0) * std::erfc(1.0)) < 1e-10 ? 0 : 1;
}
