// The nine convolutions on [0, 2] of T. Okayama, arXiv:2507.12406, section 8, with their closed forms.
#pragma once

#include <cmath>
#include <functional>
#include <numbers>
#include <vector>

#include "sincconv/kernel.hpp"

namespace paper {

struct Example {
  sincconv::Kernel transform;  ///< the kernel as the paper's method takes it
  sincconv::Kernel function;   ///< the same kernel as a function of the lag
  std::function<double(double)> exact;
  std::function<double(double)> g = [](double t) { return std::sqrt(t); };
};

/// The Fresnel integrals C + iS at √(2x/π), by their power series.
inline sincconv::Complex fresnel(double x) {
  sincconv::Complex sum = 0;
  sincconv::Complex term = 1;
  for (int k = 0; k < 30; ++k) {
    sum += term / (2.0 * k + 1);
    term *= sincconv::Complex(0, x / (k + 1));
  }
  return std::sqrt(2 * x / std::numbers::pi) * sum;
}

/// `number` runs from 1 to 9.
inline Example example(int number) {
  using sincconv::Complex, sincconv::function_kernel, sincconv::laplace_kernel;
  using std::sqrt, std::numbers::pi, std::numbers::sqrt2;
  const auto turned = [](double x) { return fresnel(x) * std::polar(1.0, -x); };
  const auto ramp = laplace_kernel([](Complex s) { return 1.0 / (s * s); });
  const std::vector<Example> examples = {
      {ramp, function_kernel([](double t) { return t; }), [](double x) { return 4.0 / 15 * std::pow(x, 2.5); }},
      {ramp, sincconv::fractional_kernel(2),
       [](double x) {
         const double r = sqrt(2 * x);
         return (x + 1) / sqrt2 * (std::atan(r + 1) + std::atan(r - 1)) +
                (x - 1) / (2 * sqrt2) * std::log((x - r + 1) / (x + r + 1)) - 2 * sqrt(x);
       },
       [](double t) { return sqrt(t) / (1 + t * t); }},
      {laplace_kernel([](Complex s) { return std::exp(-1.0 / s) / s; }),
       function_kernel([](double t) { return ::j0(2 * sqrt(t)); }),
       [](double x) { return (std::sin(2 * sqrt(x)) - 2 * sqrt(x) * std::cos(2 * sqrt(x))) / 4; }},
      {laplace_kernel([](Complex s) { return 1.0 / (s - 1.0); }), sincconv::exponential_kernel(-1),
       [](double x) { return sqrt(pi) / 2 * std::exp(x) * std::erf(sqrt(x)) - sqrt(x); }},
      {laplace_kernel([](Complex s) { return s / (1.0 + s * s); }),
       function_kernel([](double t) { return std::cos(t); }),
       [=](double x) { return -sqrt(pi / 2) * turned(x).imag(); }},
      {laplace_kernel([](Complex s) { return std::atan(1.0 / s); }),
       function_kernel([](double t) { return std::sin(t) / t; }),
       [=](double x) { return sqrt(2 * pi) * turned(x).imag() + pi * sqrt(x) * std::norm(fresnel(x)); }},
      {laplace_kernel([](Complex s) { return -(std::numbers::egamma + std::log(s)) / s; }),
       function_kernel([](double t) { return std::log(t); }),
       [](double x) { return x > 0 ? 2.0 / 9 * x * sqrt(x) * (3 * std::log(4 * x) - 8) : 0; }},
      {laplace_kernel([](Complex s) { return std::pow(s, -4.0 / 3); }), sincconv::fractional_kernel(4.0 / 3),
       [](double x) { return sqrt(pi) / (2 * std::tgamma(17.0 / 6)) * std::pow(x, 11.0 / 6); }},
      {laplace_kernel([](Complex s) { return 1.0 / s; }).delayed(1),
       function_kernel([](double t) { return t > 1 ? 1.0 : 0.0; }, {1}),
       [](double x) { return x > 1 ? 2.0 / 3 * std::pow(x - 1, 1.5) : 0; }}};
  return examples.at(static_cast<std::size_t>(number - 1));
}

}  // namespace paper
