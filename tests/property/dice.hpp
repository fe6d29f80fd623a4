// The random choices of the generators.
#pragma once

#include <cmath>
#include <cstddef>
#include <functional>

namespace manufactured {

class Dice {
 public:
  /// `uniform` gives numbers in [0, 1), and must outlive this.
  explicit Dice(const std::function<double()>& uniform) : uniform_(uniform) {}

  double between(double low, double high) { return low + (high - low) * uniform_(); }
  double decades(double low, double high) { return std::pow(10.0, between(low, high)); }
  bool chance(double probability) { return uniform_() < probability; }
  double sign() { return chance(0.5) ? 1 : -1; }

  /// One of 0, 1, …, count − 1.
  std::size_t index(std::size_t count) { return static_cast<std::size_t>(uniform_() * static_cast<double>(count)); }

 private:
  const std::function<double()>& uniform_;
};

}  // namespace manufactured
