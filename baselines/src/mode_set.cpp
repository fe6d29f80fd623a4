#include "mode_set.hpp"

#include <algorithm>
#include <utility>

namespace sincconv::baselines {
namespace {

Complex get(const double* pairs, std::size_t j) { return {pairs[2 * j], pairs[2 * j + 1]}; }

void put(Complex value, double* pairs, std::size_t j) {
  pairs[2 * j] = value.real();
  pairs[2 * j + 1] = value.imag();
}

template <class Arrays>
void pad(Arrays& arrays, std::size_t count) {
  for (auto* array : {&arrays.rates, &arrays.weights, &arrays.damping, &arrays.gains}) array->resize(count);
}

}  // namespace

ModeSet::ModeSet(internal::ExponentialSum<double> sum)
    : modes_(sum.rates.size()), size_(padded(modes_)), real_{std::move(sum)} {
  pad(real_, size_);
}

ModeSet::ModeSet(internal::ExponentialSum<Complex> sum)
    : modes_(sum.rates.size()), size_(padded(2 * modes_)), complex_{std::move(sum)} {
  pad(complex_, size_ / 2);
}

double ModeSet::fastest_rate() const {
  double fastest = 0;
  for (const double rate : real_.rates) fastest = std::max(fastest, std::abs(rate));
  for (const Complex rate : complex_.rates) fastest = std::max(fastest, std::abs(rate));
  return fastest;
}

double ModeSet::output(const double* w) const {
  if (!real_.rates.empty()) return loops_.sum(size_, w);
  double sum = 0;
  for (std::size_t j = 0; j < modes_; ++j) sum += w[2 * j];
  return sum;
}

void ModeSet::derivative(const double* w, double input, double* out) const {
  loops_.weighted_sum(real_.rates.size(), input, real_.weights.data(), -1, real_.rates.data(), w, out);
  for (std::size_t j = 0; j < complex_.rates.size(); ++j) {
    put(complex_.weights[j] * input - complex_.rates[j] * get(w, j), out, j);
  }
}

void ModeSet::prepare(double gamma) {
  const std::size_t count = real_.rates.size();
  loops_.damp(count, gamma, real_.rates.data(), real_.weights.data(), real_.damping.data(), real_.gains.data());
  gain_ = loops_.sum(count, real_.gains.data());
  for (std::size_t j = 0; j < complex_.rates.size(); ++j) {
    complex_.damping[j] = 1.0 / (1.0 + gamma * complex_.rates[j]);
    complex_.gains[j] = gamma * complex_.weights[j] * complex_.damping[j];
    gain_ += complex_.gains[j].real();
  }
}

double ModeSet::response(const double* b) const {
  if (!real_.rates.empty()) return loops_.dot(size_, real_.damping.data(), b);
  double sum = 0;
  for (std::size_t j = 0; j < modes_; ++j) sum += (complex_.damping[j] * get(b, j)).real();
  return sum;
}

void ModeSet::solve(const double* b, double input, double* x) const {
  loops_.weighted_sum(real_.rates.size(), input, real_.gains.data(), 1, real_.damping.data(), b, x);
  for (std::size_t j = 0; j < complex_.rates.size(); ++j) {
    put(complex_.gains[j] * input + complex_.damping[j] * get(b, j), x, j);
  }
}

}  // namespace sincconv::baselines
