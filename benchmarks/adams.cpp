#include "adams.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <unsupported/Eigen/FFT>

namespace bench {
namespace {

using sincconv::Complex;

/// Lags within a block of this many steps are summed directly.
constexpr std::size_t direct = 64;

/// The weighted sums over the past of one unknown. Complex numbers carry both rules through one transform: the
/// predictor is the real part and the corrector the imaginary part.
class Memory {
 public:
  Memory(double order, double step, std::size_t steps)
      : order_(order),
        newest_(std::pow(step, order) / std::tgamma(order + 2)),
        weights_(steps + 1),
        past_(steps + 1),
        sums_(steps + 1) {}

  /// The corrector's weight of the value at the new time.
  [[nodiscard]] double newest() const { return newest_; }

  /// The first value has a corrector weight of its own at each step.
  void start(double f) {
    double previous = 1;  // k^(order+1) − (k − 1)^(order+1)
    double rectangle = 1;
    for (std::size_t n = 1; n < sums_.size(); ++n) {
      const auto k = static_cast<double>(n);
      const double power = std::pow(k, order_);
      const double next_rectangle = power * std::expm1(order_ * std::log1p(1 / k));
      const double next = (k + 1) * next_rectangle + power;
      weights_[n] = newest_ * Complex((order_ + 1) * rectangle, next - previous);
      sums_[n] = f * Complex(weights_[n].real(), newest_ * ((order_ + 1) * power - previous));
      previous = next;
      rectangle = next_rectangle;
    }
  }

  /// The sums at step n, once the values before it are stored.
  Complex sum(std::size_t n) {
    if (n % direct == 0) spread(n, std::size_t{1} << std::countr_zero(n));
    Complex sum = sums_[n];
    for (std::size_t j = n - n % direct; j < n; ++j) sum += weights_[n - j] * past_[j];
    return sum;
  }

  void store(std::size_t n, double f) { past_[n] = f; }

 private:
  /// Adds what the `size` values before step n contribute to the `size` sums from it on.
  void spread(std::size_t n, std::size_t size) {
    std::vector<Complex>& kernel = transforms_[size];
    if (kernel.empty()) {
      std::vector<Complex> weights(2 * size);
      std::copy_n(weights_.begin(), std::min(weights.size(), weights_.size()), weights.begin());
      fft_.fwd(kernel, weights);
    }
    values_.assign(2 * size, 0.0);
    std::copy_n(&past_[n - size], size, values_.begin());
    fft_.fwd(spectrum_, values_);
    for (std::size_t k = 0; k < spectrum_.size(); ++k) spectrum_[k] *= kernel[k];
    fft_.inv(products_, spectrum_);
    for (std::size_t k = 0; k < size && n + k < sums_.size(); ++k) sums_[n + k] += products_[size + k];
  }

  double order_;
  double newest_;
  std::vector<Complex> weights_;
  std::vector<double> past_;
  std::vector<Complex> sums_;
  std::map<std::size_t, std::vector<Complex>> transforms_;  ///< of the weights, for each size of block
  Eigen::FFT<double> fft_;
  std::vector<double> values_;
  std::vector<Complex> spectrum_;
  std::vector<Complex> products_;
};

}  // namespace

Values adams(const sincconv::FractionalOde& ode, std::size_t steps, std::size_t stride) {
  const std::size_t size = ode.initial.size();
  const double step = ode.interval.length() / static_cast<double>(steps);
  std::vector<double> y = ode.initial;
  std::vector<double> f(size);
  std::vector<double> corrected(size);
  std::vector<Memory> memories;
  ode.rhs(ode.interval.start, y, f);
  for (std::size_t i = 0; i < size; ++i)
    memories.emplace_back(ode.orders[i % ode.orders.size()], step, steps).start(f[i]);
  Values values{y};
  for (std::size_t n = 1; n <= steps; ++n) {
    const double elapsed = step * static_cast<double>(n);
    for (std::size_t i = 0; i < size; ++i) {
      const bool sloped = i < ode.initial_derivatives.size() && !ode.initial_derivatives[i].empty();
      const double taylor = ode.initial[i] + (sloped ? elapsed * ode.initial_derivatives[i][0] : 0);
      const Complex sum = memories[i].sum(n);
      y[i] = taylor + sum.real();
      corrected[i] = taylor + sum.imag();
    }
    ode.rhs(ode.interval.start + elapsed, y, f);
    for (std::size_t i = 0; i < size; ++i) y[i] = corrected[i] + memories[i].newest() * f[i];
    if (!std::isfinite(y[0])) return {};
    ode.rhs(ode.interval.start + elapsed, y, f);
    for (std::size_t i = 0; i < size; ++i) memories[i].store(n, f[i]);
    if (n % stride == 0) values.push_back(y);
  }
  return values;
}

}  // namespace bench
