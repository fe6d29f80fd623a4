#pragma once

#include <functional>
#include <memory>
#include <stdexcept>
#include <vector>

#include "sincconv/export.hpp"
#include "sincconv/table.hpp"
#include "sincconv/types.hpp"

namespace sincconv {

namespace internal {
struct KernelTerm;
struct KernelAccess;
}  // namespace internal

/// The function f of the lag in a convolution ∫ f(t − s) g(s) ds. Immutable, cheap to copy, and safe to share between
/// threads if the callbacks inside it are. Kernels are made by the functions below, and add and scale.
class SINCCONV_API Kernel {
 public:
  /// The zero kernel.
  Kernel() = default;

  /// f(t − delay) for t > delay and zero before: the factor exp(−delay·s) of a transform.
  [[nodiscard]] Kernel delayed(double delay) const;

  /// Whether f takes real values only.
  [[nodiscard]] bool is_real() const;

  /// Closed forms compare by their parameters; callbacks and tables are equal only to their own copies.
  friend SINCCONV_API bool operator==(const Kernel& a, const Kernel& b);
  friend SINCCONV_API Kernel operator+(const Kernel& a, const Kernel& b);
  friend SINCCONV_API Kernel operator*(Complex factor, const Kernel& kernel);

 private:
  friend struct internal::KernelAccess;
  std::shared_ptr<const std::vector<internal::KernelTerm>> terms_;
};

/// Thrown when a kernel cannot be used: it is not integrable, not finite, or its transform cannot be inverted.
class SINCCONV_API KernelError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// t^(order−1)/Γ(order), order > 0: the Riemann–Liouville integral.
SINCCONV_API Kernel fractional_kernel(double order);

/// exp(−rate·t) t^(order−1)/Γ(order), order > 0.
SINCCONV_API Kernel tempered_kernel(double order, Complex rate);

/// exp(−rate·t).
SINCCONV_API Kernel exponential_kernel(Complex rate);

/// The impulse δ(t − delay), delay ≥ 0. Convolving with it gives g(t − delay), and zero before the start.
SINCCONV_API Kernel delay_kernel(double delay);

/// Any integrable function of the lag, which may be singular at 0. It is called with positive lags only.
/// `breakpoints` lists the lags at which it jumps, has a kink or is singular, and one in each narrow peak.
SINCCONV_API Kernel function_kernel(std::function<double(double)> f, std::vector<double> breakpoints = {});
SINCCONV_API Kernel complex_function_kernel(std::function<Complex(double)> f, std::vector<double> breakpoints = {});

/// The real kernel whose Laplace transform is given. Split delay factors off with Kernel::delayed.
SINCCONV_API Kernel laplace_kernel(std::function<Complex(Complex)> transform);
SINCCONV_API Kernel complex_laplace_kernel(std::function<Complex(Complex)> transform);

/// The interpolant of a table of lags, which must cover everything from 0 to the length of the interval.
SINCCONV_API Kernel table_kernel(Table table);

}  // namespace sincconv
