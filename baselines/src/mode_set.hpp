// A group of ordinary differential equations w′ = −rate·w + weight·u with one input u and the output Re Σ w.
#pragma once

#include <cstddef>
#include <vector>

#include "loops.hpp"
#include "sincconv/internal/exponential_sum.hpp"

namespace sincconv::baselines {

/// It holds no state w, so all memory terms with one kernel share it. Arrays of w have size() entries; an oscillating
/// mode takes two of them.
class ModeSet {
 public:
  explicit ModeSet(internal::ExponentialSum<double> sum);
  explicit ModeSet(internal::ExponentialSum<Complex> sum);

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::size_t modes() const { return modes_; }
  [[nodiscard]] double fastest_rate() const;

  [[nodiscard]] double output(const double* w) const;
  void derivative(const double* w, double input, double* out) const;

  /// Prepares the Newton systems x + gamma·(rate·x − weight·input) = b, whose output is response(b) + gain()·input.
  void prepare(double gamma);
  [[nodiscard]] double gain() const { return gain_; }
  [[nodiscard]] double response(const double* b) const;
  void solve(const double* b, double input, double* x) const;

 private:
  template <class Scalar>
  struct Arrays : internal::ExponentialSum<Scalar> {
    std::vector<Scalar> damping{};  ///< 1/(1 + gamma·rate)
    std::vector<Scalar> gains{};    ///< gamma·weight·damping
  };

  const Loops& loops_ = loops();
  std::size_t modes_;
  std::size_t size_;
  Arrays<double> real_;
  Arrays<Complex> complex_;  ///< one of the two is empty
  double gain_ = 0;
};

}  // namespace sincconv::baselines
