// Calls a builder's callback on real columns, and differentiates it.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <stdexcept>
#include <vector>

#include "model/blueprint.hpp"
#include "model/callback_system.hpp"

namespace sincconv::internal {

template <class Scalar>
class BatchCaller {
 public:
  static constexpr std::size_t width = width_of<Scalar>;

  /// Evaluates the callback. `column(k)` gives the real columns of its k-th input.
  template <class Column>
  std::span<const Scalar> call(BatchData<Scalar> data, std::size_t inputs, const Column& column) {
    data_ = data;
    const std::size_t n = data.t.size();
    inputs_.resize(n * inputs);
    for (std::size_t k = 0; k < inputs; ++k) {
      const double* const first = column(k);
      for (std::size_t i = 0; i < n; ++i) inputs_[k * n + i] = In<Scalar>(first + i, n)[0];
    }
    run(values_);
    return values_;
  }

  /// After call(): the derivative by the real or the imaginary part of an input. Where the callback is affine in that,
  /// a step beside which everything else vanishes gives it to rounding.
  std::span<const Scalar> slope(std::size_t input, std::size_t part, bool affine) {
    constexpr double relative_step = 1.5e-8;  // the square root of the rounding unit
    const std::size_t n = values_.size();
    const std::span<Scalar> x(&inputs_[input * n], n);
    double size = 0;
    for (const Scalar value : x) size = std::max(size, std::abs(value));
    const double step = affine ? huge : relative_step * (size > 0 ? size : 1);
    saved_.assign(x.begin(), x.end());
    for (Scalar& value : x) value += step * unit(part);
    run(slope_);
    std::ranges::copy(saved_, x.begin());
    for (std::size_t i = 0; i < n; ++i) slope_[i] = (slope_[i] - values_[i]) / step;
    return slope_;
  }

  /// After call(): hands each exact slope to `take(input, part, values)`. Throws if they do not foretell a step the
  /// other way in all inputs at once.
  template <class Take>
  void affine_slopes(const Take& take) {
    constexpr double agreement = 1e-9;
    const std::size_t n = values_.size();
    expected_ = values_;
    sizes_.assign(n, 0.0);
    for (std::size_t c = 0; c < width * inputs_.size() / n; ++c) {
      take(c / width, c % width, slope(c / width, c % width, true));
      for (std::size_t i = 0; i < n; ++i) {
        expected_[i] -= huge * slope_[i];
        sizes_[i] += huge * std::abs(slope_[i]);
      }
    }
    for (Scalar& value : inputs_) value -= huge * (width == 1 ? unit(0) : unit(0) + unit(1));
    run(slope_);
    for (std::size_t i = 0; i < n; ++i) {
      if (std::abs(slope_[i] - expected_[i]) <= agreement * (sizes_[i] + std::abs(values_[i]))) continue;
      // Next to a singularity, the large step can overflow.
      if (!(std::abs(values_[i]) < huge) || (!data_.lag.empty() && !std::isfinite(sizes_[i]))) continue;
      throw std::invalid_argument("the problem is declared linear, but a callback is not affine in its variables");
    }
  }

 private:
  static constexpr double huge = 0x1p160;

  static Scalar unit(std::size_t part) {
    if constexpr (width == 2) return part == 0 ? Complex(1) : Complex(0, 1);
    return 1;
  }

  void run(std::vector<Scalar>& out) {
    out.assign(data_.t.size(), 0);
    data_.values = inputs_.data();
    data_.callback->function(BasicBatch<Scalar>(data_), out);
  }

  BatchData<Scalar> data_;
  std::vector<Scalar> inputs_;
  std::vector<Scalar> values_;
  std::vector<Scalar> slope_;
  std::vector<Scalar> saved_;
  std::vector<Scalar> expected_;
  std::vector<double> sizes_;
};

}  // namespace sincconv::internal
