// The distant past under a kernel that keeps oscillating, where blocks could never grow: one moment for each mode.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "history/general_coupling.hpp"
#include "sincconv/internal/exponential_sum.hpp"

namespace sincconv::internal {

struct TailModes {
  double handover = 0;  ///< the lag from which the sum holds
  double span = 0;      ///< the width over which it is a polynomial
  ExponentialSum<Complex> sum;
};

/// Modes for the long lags, if blocks would be many there and a sum fits.
std::optional<TailModes> tail_modes(const KernelProfile& kernel, double length, int variant, double tolerance);

class Tail {
 public:
  Tail(std::shared_ptr<const TailModes> modes, std::size_t columns);

  [[nodiscard]] const TailModes& modes() const { return *modes_; }
  [[nodiscard]] std::size_t size() const { return moments_.size(); }

  /// Takes in the block that follows those absorbed so far.
  void absorb(const Block& block);

  /// As Coupling::add, for all that was absorbed. Unless that is nothing, `distance` is at least the handover.
  void add(double distance, const Targets& targets, Matrix& out);

 private:
  /// out = the moments, each times factors[k]·exp(−rates[k]·time). `out` may be the moments.
  void advance(double time, std::span<const Complex> factors, Matrix& out);

  std::shared_ptr<const TailModes> modes_;
  Matrix moments_;  ///< real and imaginary parts in alternate rows
  Matrix scratch_;
  CouplingMemo memo_;
  CouplingMemo decay_memo_;  ///< apart, since a matrix of the other is in use when this one is asked
  bool empty_ = true;
};

}  // namespace sincconv::internal
