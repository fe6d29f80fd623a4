// One kernel applied to several integrands, panel by panel.
#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "matrix.hpp"
#include "panel.hpp"
#include "sincconv/internal/kernel_terms.hpp"
#include "store.hpp"

namespace sincconv::internal {

/// On a panel, the convolution at the nodes is past + weights·integrands.
class Convolution {
 public:
  virtual ~Convolution() = default;

  /// Adds to both. Several panels with the same start may be prepared before one is appended.
  virtual void prepare(const Panel& panel, Matrix& weights, Matrix& past) = 0;

  /// Takes in the panel that was prepared last.
  virtual void append(const Panel& panel, const Matrix& integrands) = 0;

  /// After the panel that was prepared last is solved: adds each column's error from what is resolved only in here.
  virtual void add_inner_errors(const Panel& /*panel*/, const Matrix& /*integrands*/, std::span<double> /*errors*/) {}

  /// How many numbers stand for the past.
  [[nodiscard]] virtual std::size_t size() const = 0;

  /// See History.
  [[nodiscard]] virtual bool prefers_even_panels() const { return false; }

  /// About ∫ |k| from 0 to `lag`.
  [[nodiscard]] virtual double gain(double lag) const = 0;

  /// The Laplace transform of the kernel at a real s > 0, which may be infinite; to a few digits at least.
  [[nodiscard]] virtual double transform(double s) const = 0;

  /// The p in the t^p that the convolution makes of a jump, if that is singular; otherwise infinity.
  [[nodiscard]] virtual double singular_exponent() const = 0;
};

/// How closely kernels are followed.
struct Approximation {
  double length = 0;     ///< the longest lag
  double tolerance = 0;  ///< of the compressed past, relative to the kernel
  int variant = 0;       ///< see KernelProfile
  double gain = 1;       ///< multiplies every kernel
};

/// The real part of the sum of `terms`, whose impulses are split off, with one column for each initial value. A plain
/// integral takes those values in and leaves zeros; otherwise adding them is left to the caller. Throws KernelError.
std::unique_ptr<Convolution> make_convolution(std::span<const KernelTerm> terms, std::vector<double>& initial,
                                              const Approximation& approximation, Store& store);

}  // namespace sincconv::internal
