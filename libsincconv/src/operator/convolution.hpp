// The parts from which the operator of a kernel is put together: powers, profiles, delays, and their sums and chains.
#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "sincconv/internal/kernel_terms.hpp"
#include "sincconv/internal/memory_operator.hpp"

namespace sincconv::internal {

/// Each function means what it does in MemoryOperator.
class Convolution {
 public:
  virtual ~Convolution() = default;
  [[nodiscard]] virtual std::unique_ptr<Convolution> clone() const = 0;

  virtual void prepare(const Panel& panel, Matrix& weights, Matrix& past) = 0;
  virtual void append(const Panel& panel, const Matrix& integrands) = 0;
  virtual void add_inner_errors(const Panel& /*panel*/, const Matrix& /*integrands*/, std::span<double> /*errors*/) {}

  virtual bool shift(std::size_t /*column*/, double /*amount*/) { return false; }

  /// Those of its narrow features, plus `delay`.
  virtual void add_narrow_lags(double /*delay*/, std::vector<double>& /*lags*/) const {}

  [[nodiscard]] virtual std::size_t size() const = 0;
  [[nodiscard]] virtual bool prefers_even_panels() const { return false; }
  [[nodiscard]] virtual double singular_exponent() const = 0;
  [[nodiscard]] virtual double mass(double lag) const = 0;
  [[nodiscard]] virtual double transform(double s) const = 0;
};

/// See convolution_with.
std::unique_ptr<Convolution> make_convolution(std::span<const KernelTerm> terms, std::vector<double>& initial,
                                              const Approximation& approximation, Store& store);

}  // namespace sincconv::internal
