// The few linear equations of a Newton step on the conditions, which may well be singular.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "derive/conditions.hpp"

namespace sincconv::reader {

/// Gauss–Jordan elimination with complete pivoting. It stops at pivots that the errors of the Jacobian could explain.
class Elimination {
 public:
  explicit Elimination(const Shot& shot);

  [[nodiscard]] bool is_singular() const { return rank_ < unknowns_.size(); }

  /// The change of the values that takes this mismatch away. Values beyond the rank stay.
  [[nodiscard]] std::vector<double> step(std::span<const double> mismatch) const;

  /// How far errors of these sizes in the mismatch can move each value.
  [[nodiscard]] std::vector<double> spread(std::span<const double> errors) const;

  /// Whether a part of the shot's mismatch is beyond the reach of any step, and of its errors.
  [[nodiscard]] bool contradicts(const Shot& shot) const;

 private:
  internal::Matrix operations_;  // on the rows; the first rank_ give the values unknowns_[0], unknowns_[1], …
  std::vector<std::size_t> unknowns_;
  std::size_t rank_ = 0;
};

}  // namespace sincconv::reader
