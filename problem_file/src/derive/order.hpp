// The order of a derivative or an integral, as the rules of differentiation see it.
#pragma once

#include <cmath>
#include <compare>
#include <optional>
#include <utility>

#include "lower/memory.hpp"

namespace sincconv::reader {

/// It can be compared with other orders and with whole numbers. Only a Draft tells its value, and notes that it did:
/// see Premises.
class Order {
 public:
  Order(int whole) : value_(whole) {}

  [[nodiscard]] bool is_whole() const { return value_ == std::floor(value_); }
  [[nodiscard]] int floor() const { return static_cast<int>(value_); }

  /// As it stands in a call of D, RL or I, without the whole numbers that were added since; if that is known.
  [[nodiscard]] const std::optional<Syntax>& written() const { return written_; }

  /// Whether it is not below the other, or is above it, by more than rounding.
  [[nodiscard]] bool reaches(const Order& other) const { return value_ > other.value_ - order_resolution; }
  [[nodiscard]] bool exceeds(const Order& other) const { return value_ > other.value_ + order_resolution; }

  bool operator==(const Order& other) const { return value_ == other.value_; }
  std::partial_ordering operator<=>(const Order& other) const { return value_ <=> other.value_; }

  Order operator+(int whole) const {
    Order sum = *this;
    sum.value_ += whole;
    sum.added_ += whole;
    return sum;
  }

 private:
  friend class Draft;

  Order(double value, std::optional<Syntax> written) : value_(value), written_(std::move(written)) {}

  double value_;
  std::optional<Syntax> written_;  // if known; the order is that and `added_`
  int added_ = 0;
};

}  // namespace sincconv::reader
