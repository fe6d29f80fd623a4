// The distant past under a kernel that keeps oscillating, where blocks could never grow.
#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "operator/history/general_coupling.hpp"

namespace sincconv::internal {

class Tail {
 public:
  virtual ~Tail() = default;
  [[nodiscard]] virtual std::unique_ptr<Tail> clone() const = 0;

  /// Takes in the block that follows those absorbed so far. The kernel is a polynomial over `span`.
  void absorb(const HistoryBlock& block, double span);

  /// As Coupling::add, for all that was absorbed. Unless that is nothing, `distance` is at least the handover.
  virtual void add(double distance, const Targets& targets, Matrix& out) = 0;

  /// How many numbers stand for it.
  [[nodiscard]] virtual std::size_t size() const = 0;

 private:
  /// As absorb, for a block no wider than the span.
  virtual void take(const HistoryBlock& block) = 0;
};

struct TailPlan {
  double handover = 0;  ///< the age at which a block goes to the tail
  double span = 0;      ///< the width over which the kernel is a polynomial from there on
  std::function<std::unique_ptr<Tail>(std::size_t columns)> make = {};
};

/// A tail for the long lags, if blocks would be many there.
std::optional<TailPlan> plan_tail(const KernelProfile& kernel, double length, int variant, double tolerance);

}  // namespace sincconv::internal
