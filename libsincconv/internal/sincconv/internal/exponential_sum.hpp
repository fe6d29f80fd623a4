// Kernels as sums of exponentials, for compressed history and for the baselines.
#pragma once

#include <vector>

#include "sincconv/export.hpp"
#include "sincconv/types.hpp"

namespace sincconv::internal {

class KernelProfile;

/// Σ weights[k]·exp(−rates[k]·t); for complex numbers, the real part of that.
template <class Scalar>
struct ExponentialSum {
  std::vector<Scalar> rates;
  std::vector<Scalar> weights;
};

/// The modes of t^(order−1)/Γ(order), 0 < order < 1, to a relative `tolerance` on lags up to `length`.
///
/// They come from the trapezoid rule on the kernel's integral over decay rates, after the substitution
/// rate = exp(x − exp(−x))/length, which thins the slow ones. The first mode has rate 0 and gathers all that are too
/// slow to decay. Rates ascend without end; the shorter the lag, the more of them count.
class SINCCONV_API PowerModes {
 public:
  PowerModes(double order, double length, double tolerance);

  /// Adds modes until the sum holds down to `lag`, and returns how many are needed for that lag.
  std::size_t reach(double lag);

  [[nodiscard]] const ExponentialSum<double>& sum() const { return sum_; }

 private:
  double order_;
  double length_;
  double tolerance_;
  double step_;
  double cutoff_;  ///< the rate × lag beyond which a mode has died
  double scale_;
  int next_ = 0;
  ExponentialSum<double> sum_;
};

/// A sum whose real part stands for the kernel on the lags from `shortest_lag` to `length`. Of two conjugate modes it
/// holds one, and a mode that does not oscillate is exactly real. The integral of the error over those lags is at most
/// `tolerance` times that of |k|, which is verified. Throws KernelError where no sum fits, as for a kernel with jumps.
SINCCONV_API ExponentialSum<Complex> fit_exponentials(const KernelProfile& kernel, double shortest_lag, double length,
                                                      double tolerance);

}  // namespace sincconv::internal
