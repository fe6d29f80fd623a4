#include "kernel/laplace/far_field.hpp"

#include <cmath>

#include "kernel/laplace/hidden_delay.hpp"
#include "kernel/profile/ladder.hpp"
#include "sincconv/internal/kernel_profile.hpp"

namespace sincconv::internal {
namespace {

/// factor·F(s) − constant.
Transform affine(std::shared_ptr<const Transform> transform, Complex factor, Complex constant) {
  const bool real = transform->real && factor.imag() == 0;
  return {[=, transform = std::move(transform)](std::span<const Complex> s, std::span<Complex> values) {
            transform->evaluate(s, values);
            for (Complex& value : values) value = factor * value - constant;
          },
          real};
}

}  // namespace

Sampler on_real_axis(const Transform& transform) {
  return [&transform](std::span<const double> x, std::span<double> values, std::span<double> noise) {
    const std::vector<Complex> s(x.begin(), x.end());
    std::vector<Complex> image(x.size());
    transform.evaluate(s, image);
    for (std::size_t i = 0; i < x.size(); ++i) {
      values[i] = image[i].real();
      noise[i] = epsilon * std::abs(image[i].imag());
    }
  };
}

FarField far_field(const Transform& transform, double length) {
  constexpr double depth = 1e-70;   // short of where s⁴ overflows
  constexpr double settled = 1e-4;  // KernelProfile makes up for whatever this leaves over
  const Sampler real_axis = on_real_axis(transform);
  // F(1/t)/t behaves towards t = 0 as the kernel does.
  const Sampler like_kernel = [&](std::span<const double> lags, std::span<double> values, std::span<double> noise) {
    std::vector<double> s(lags.size());
    for (std::size_t i = 0; i < s.size(); ++i) s[i] = 1 / lags[i];
    real_axis(s, values, noise);
    for (std::size_t i = 0; i < s.size(); ++i) {
      values[i] *= s[i];
      noise[i] *= s[i];
    }
  };
  const auto rungs = descend(like_kernel, {}, length, depth * length, true).rungs;
  if (rungs.size() < 3) return {0, std::numeric_limits<double>::infinity()};
  const auto at = [&](std::size_t back) { return sample_at(real_axis, 1 / rungs[rungs.size() - back].x).value; };
  const double last = at(1);
  const double change = std::abs(last - at(2));
  if (std::abs(last) > (1 + settled) * std::abs(at(2)) && change > 0.99 * std::abs(at(2) - at(3)) &&
      std::abs(last) > rungs.back().noise * rungs.back().x / unusable_noise) {
    throw KernelError(
        "the kernel's transform grows with s, so it stands for a derivative and not for an integrable kernel: divide "
        "it by s, and convolve with the derivative");
  }
  const double largest_s = 1 / rungs.back().x;
  if (!(change <= settled * std::abs(last))) return {0, largest_s};
  // A small power of s takes hundreds of decades to settle.
  constexpr double stride = 1e10;
  double limit = last;
  double step = settled * std::abs(last);
  for (double s = stride * largest_s; step > 0 && s < 1e300; s *= stride) {
    const double next = sample_at(real_axis, s).value;
    if (!(std::abs(next - limit) < step)) break;
    step = std::abs(next - limit);
    limit = next;
  }
  return {limit, largest_s};
}

std::vector<KernelTerm> split_impulses(std::span<const KernelTerm> terms, double length) {
  std::vector<KernelTerm> split(terms.begin(), terms.end());
  for (std::size_t i = 0; i < terms.size(); ++i) {
    auto* shape = std::get_if<std::shared_ptr<const Transform>>(&split[i].shape);
    if (shape == nullptr) continue;
    if (const double delay = hidden_delay(**shape, length); delay > 0) {
      *shape = std::make_shared<const Transform>(without_delay(*shape, delay));
      split[i].delay += delay;
    }
    const double imaginary = (*shape)->real ? 0 : far_field(affine(*shape, {0, -1}, 0), length).limit;
    const Complex limit(far_field(**shape, length).limit, imaginary);
    if (limit == 0.0) continue;
    *shape = std::make_shared<const Transform>(affine(*shape, 1, limit));
    split.push_back({ImpulseShape{}, split[i].factor * limit, split[i].delay});
  }
  return split;
}

}  // namespace sincconv::internal
