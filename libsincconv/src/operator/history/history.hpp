// The part of a convolution that comes from the panels already solved.
#pragma once

#include <cstddef>
#include <memory>

#include "sincconv/internal/matrix.hpp"
#include "sincconv/internal/panel.hpp"

namespace sincconv::internal {

/// Stands for the past of several integrands, the columns, under one kernel. Panels follow each other without gaps.
class History {
 public:
  virtual ~History() = default;
  [[nodiscard]] virtual std::unique_ptr<History> clone() const = 0;

  /// past(i, c) += ∫ k(tᵢ − s) G_c(s) ds over everything before the panel, at its nodes tᵢ. Several panels with the
  /// same start may be tried before one is appended.
  virtual void add_past(const Panel& panel, Matrix& past) = 0;

  /// Takes in a solved panel, with the integrands at its nodes.
  virtual void append(const Panel& panel, const Matrix& integrands) = 0;

  /// See MemoryOperator.
  virtual bool shift(std::size_t /*column*/, double /*amount*/) { return false; }

  /// How many numbers stand for the past.
  [[nodiscard]] virtual std::size_t size() const = 0;

  /// Whether a panel costs far less when it is as long as those before it.
  [[nodiscard]] virtual bool prefers_even_panels() const { return false; }
};

}  // namespace sincconv::internal
