#include "sincconv/kernel.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "sincconv/internal/kernel_terms.hpp"
#include "sincconv/internal/text.hpp"

namespace sincconv {
namespace internal {

std::span<const KernelTerm> KernelAccess::terms(const Kernel& kernel) {
  return kernel.terms_ ? std::span<const KernelTerm>(*kernel.terms_) : std::span<const KernelTerm>();
}

Kernel KernelAccess::make(std::vector<KernelTerm> terms) {
  std::vector<KernelTerm> merged;
  for (KernelTerm& term : terms) {
    const auto same = std::find_if(merged.begin(), merged.end(), [&](const KernelTerm& other) {
      return other.delay == term.delay && other.shape == term.shape;
    });
    if (same != merged.end()) {
      same->factor += term.factor;
    } else {
      merged.push_back(std::move(term));
    }
  }
  std::erase_if(merged, [](const KernelTerm& term) { return term.factor == 0.0; });
  Kernel kernel;
  kernel.terms_ = std::make_shared<const std::vector<KernelTerm>>(std::move(merged));
  return kernel;
}

}  // namespace internal

namespace {

using internal::KernelAccess;
using internal::KernelTerm;
using internal::require;

std::vector<KernelTerm> copy_terms(const Kernel& kernel) {
  const auto terms = KernelAccess::terms(kernel);
  return {terms.begin(), terms.end()};
}

Kernel single(internal::Shape shape) { return KernelAccess::make({KernelTerm{std::move(shape)}}); }

template <class Value>
Kernel from_function(std::function<Value(double)> f, std::vector<double> breakpoints) {
  if (!f) throw std::invalid_argument("the kernel's function is empty");
  for (const double lag : breakpoints) require(lag >= 0, "a kernel's breakpoint", lag, "zero or more");
  std::sort(breakpoints.begin(), breakpoints.end());
  auto evaluate = [f = std::move(f)](std::span<const double> lags, std::span<Complex> values) {
    std::transform(lags.begin(), lags.end(), values.begin(), std::cref(f));
  };
  return single(std::make_shared<const internal::LagFunction>(
      internal::LagFunction{std::move(evaluate), std::move(breakpoints), {}, std::is_same_v<Value, double>}));
}

Kernel from_transform(std::function<Complex(Complex)> transform, bool real) {
  if (!transform) throw std::invalid_argument("the kernel's transform is empty");
  auto evaluate = [f = std::move(transform)](std::span<const Complex> s, std::span<Complex> values) {
    std::transform(s.begin(), s.end(), values.begin(), std::cref(f));
  };
  return single(std::make_shared<const internal::Transform>(internal::Transform{std::move(evaluate), real}));
}

}  // namespace

Kernel Kernel::delayed(double delay) const {
  require(delay >= 0 && std::isfinite(delay), "the delay", delay, "finite and not negative");
  auto terms = copy_terms(*this);
  for (KernelTerm& term : terms) term.delay += delay;
  return KernelAccess::make(std::move(terms));
}

bool Kernel::is_real() const {
  const auto terms = KernelAccess::terms(*this);
  return std::all_of(terms.begin(), terms.end(), [&](const KernelTerm& term) {
    if (const auto* power = std::get_if<internal::PowerShape>(&term.shape)) {
      const KernelTerm mirror{internal::PowerShape{power->order, std::conj(power->rate)}, std::conj(term.factor),
                              term.delay};
      return std::find(terms.begin(), terms.end(), mirror) != terms.end();
    }
    const auto* function = std::get_if<std::shared_ptr<const internal::LagFunction>>(&term.shape);
    const auto* transform = std::get_if<std::shared_ptr<const internal::Transform>>(&term.shape);
    return term.factor.imag() == 0 && (!function || (*function)->real) && (!transform || (*transform)->real);
  });
}

bool operator==(const Kernel& a, const Kernel& b) {
  const auto left = KernelAccess::terms(a);
  const auto right = KernelAccess::terms(b);
  return std::equal(left.begin(), left.end(), right.begin(), right.end());
}

Kernel operator+(const Kernel& a, const Kernel& b) {
  auto terms = copy_terms(a);
  const auto more = KernelAccess::terms(b);
  terms.insert(terms.end(), more.begin(), more.end());
  return KernelAccess::make(std::move(terms));
}

Kernel operator*(Complex factor, const Kernel& kernel) {
  require(std::isfinite(std::abs(factor)), "a kernel's factor", std::abs(factor), "finite");
  auto terms = copy_terms(kernel);
  for (KernelTerm& term : terms) term.factor *= factor;
  return KernelAccess::make(std::move(terms));
}

Kernel fractional_kernel(double order) { return tempered_kernel(order, 0); }

Kernel tempered_kernel(double order, Complex rate) {
  require(order > 0 && std::isfinite(order), "the kernel's order", order, "positive and finite");
  require(std::isfinite(std::abs(rate)), "the kernel's rate", std::abs(rate), "finite");
  return single(internal::PowerShape{order, rate});
}

Kernel exponential_kernel(Complex rate) { return tempered_kernel(1, rate); }

Kernel delay_kernel(double delay) { return single(internal::ImpulseShape{}).delayed(delay); }

Kernel function_kernel(std::function<double(double)> f, std::vector<double> breakpoints) {
  return from_function(std::move(f), std::move(breakpoints));
}

Kernel complex_function_kernel(std::function<Complex(double)> f, std::vector<double> breakpoints) {
  return from_function(std::move(f), std::move(breakpoints));
}

Kernel laplace_kernel(std::function<Complex(Complex)> transform) { return from_transform(std::move(transform), true); }

Kernel complex_laplace_kernel(std::function<Complex(Complex)> transform) {
  return from_transform(std::move(transform), false);
}

// The sums over a table's rows rely on its smoothness, so its jumps become a table of their own.
Kernel table_kernel(Table table) {
  if (!table.has_jumps() || table.interpolation() == Interpolation::hold) {
    return single(std::make_shared<const Table>(std::move(table)));
  }
  std::vector<double> times(table.times().begin(), table.times().end());
  if (table.interpolation() == Interpolation::cubic) {
    const double rounding = 1e-13 * times.back();  // the longest lag is a difference of two times
    const auto spline = [table, rounding, first = times.front(), last = times.back()](double lag) {
      return lag < first - rounding || lag > last + rounding ? std::nan("") : table(std::clamp(lag, first, last));
    };
    std::erase_if(times, [](double lag) { return lag <= 0; });
    return function_kernel(spline, std::move(times));
  }
  std::vector<double> rest;
  std::vector<double> jump_times;
  std::vector<double> levels;
  double level = 0;
  for (const double lag : times) {
    const double jump = table(lag) - table.before(lag);
    level += jump;
    rest.push_back(table(lag) - level);
    if (jump == 0 && lag != times.front() && lag != times.back()) continue;
    jump_times.push_back(lag);
    levels.push_back(level);
  }
  return table_kernel({std::move(times), std::move(rest)}) +
         table_kernel({std::move(jump_times), std::move(levels), Interpolation::hold});
}

}  // namespace sincconv
