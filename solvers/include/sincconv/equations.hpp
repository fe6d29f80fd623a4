// The kinds of equation that solve() takes. Each comes real, and complex under a name that starts with Complex.
#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "sincconv/kernel.hpp"
#include "sincconv/types.hpp"

namespace sincconv {

/// The place of one entry of a sparse Jacobian.
struct Entry {
  std::size_t row = 0;
  std::size_t column = 0;
};

/// The Caputo system D^(orders[i]) yᵢ = fᵢ(t, y). Orders of 1 give ordinary differential equations.
template <class Scalar>
struct BasicFractionalOde {
  using Function = std::function<void(double t, std::span<const Scalar> y, std::span<Scalar> out)>;

  Interval interval{};
  std::vector<double> orders{};  ///< one for each unknown, or one for all
  std::vector<Scalar> initial{};

  /// Writes f. With delays, y goes on with all the unknowns at t − delays[0], then at t − delays[1], and so on.
  Function rhs{};

  /// Optional: writes ∂f/∂y, row by row or in the order of `sparsity`. Finite differences are used without it.
  Function jacobian{};

  /// Optional: the entries of ∂f/∂y that can be non-zero. Large systems need it.
  std::vector<Entry> sparsity{};

  /// For orders above 1: initial_derivatives[i] holds yᵢ′, yᵢ″, … at the start, for each whole order below orders[i].
  std::vector<std::vector<Scalar>> initial_derivatives{};

  /// The times at which f jumps or has a kink.
  std::vector<double> breakpoints{};

  std::vector<double> delays{};
  std::function<void(double t, std::span<Scalar> y)> history{};  ///< y before the start; needed with delays
};

enum class Kind {
  first,   ///< ∫ k(t − s) g(s, u(s)) ds = f(t)
  second,  ///< u(t) = f(t) + ∫ k(t − s) g(s, u(s)) ds
};

/// A scalar Volterra equation of convolution type. For systems, use GeneralEquation.
template <class Scalar>
struct BasicVolterraEquation {
  Interval interval{};
  Kind kind = Kind::second;
  Kernel kernel{};
  std::function<Scalar(double t)> forcing{};              ///< f; zero if empty
  std::function<Scalar(double t, Scalar u)> integrand{};  ///< g; u itself if empty
  std::function<Scalar(double t, Scalar u)> jacobian{};   ///< ∂g/∂u; optional
  std::vector<double> breakpoints{};                      ///< the times at which f or g jumps or has a kink
};

/// v(t) = initial + ∫ kernel(t − s) G(s) ds.
template <class Scalar>
struct MemoryTerm {
  Kernel kernel{};
  Scalar initial{};
};

/// The form to which every equation lowers: R(t, z, v) = 0, where vₖ is the memory term of the integrand Gₖ(t, z, v).
///
/// z holds each unknown's highest derivative, and the memory terms give the rest. For y′ + D^½ y = 1, take z = y′,
/// v₀ = y(0) + I¹z, v₁ = I^½ z and R = z + v₁ − 1. An integrand may use the memory terms before its own.
template <class Scalar>
struct BasicGeneralEquation {
  using Function =
      std::function<void(double t, std::span<const Scalar> z, std::span<const Scalar> v, std::span<Scalar> out)>;

  Interval interval{};
  std::size_t unknowns = 1;  ///< the length of z and of R
  std::vector<MemoryTerm<Scalar>> memory{};
  Function residual{};    ///< writes R
  Function integrands{};  ///< writes G

  /// What the solution holds, and the tolerance applies to. Without `outputs` it holds z followed by v.
  std::size_t output_count = 0;
  Function outputs{};

  /// Optional: writes ∂(R, G)/∂(z, v), row by row or in the order of `sparsity`.
  Function jacobian{};
  std::vector<Entry> sparsity{};

  std::vector<Scalar> guess{};        ///< optional: where the search for z at the start begins; it selects the branch
  std::vector<double> breakpoints{};  ///< the times at which R or G jumps or has a kink
};

using FractionalOde = BasicFractionalOde<double>;
using ComplexFractionalOde = BasicFractionalOde<Complex>;
using VolterraEquation = BasicVolterraEquation<double>;
using ComplexVolterraEquation = BasicVolterraEquation<Complex>;
using GeneralEquation = BasicGeneralEquation<double>;
using ComplexGeneralEquation = BasicGeneralEquation<Complex>;

}  // namespace sincconv
