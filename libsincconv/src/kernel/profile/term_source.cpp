#include "kernel/profile/term_source.hpp"

#include <algorithm>
#include <cmath>

#include "sincconv/internal/text.hpp"

namespace sincconv::internal {
namespace {

using SharedFunction = std::shared_ptr<const LagFunction>;
using SharedTable = std::shared_ptr<const Table>;
using SharedTransform = std::shared_ptr<const Transform>;

void power_values(const PowerShape& shape, std::span<const double> lags, std::span<Complex> values) {
  constexpr double safe_order = 20;  // beyond it the three factors can overflow although their product does not
  const double gamma = std::tgamma(shape.order);
  for (std::size_t i = 0; i < lags.size(); ++i) {
    const double lag = lags[i];
    if (shape.order <= safe_order) {
      values[i] = std::exp(-shape.rate * lag) * (std::pow(lag, shape.order - 1) / gamma);
    } else {
      const long double order = shape.order;
      const auto log = static_cast<double>((order - 1) * std::log(static_cast<long double>(lag)) -
                                           std::log(std::tgamma(order)) - shape.rate.real() * lag);
      values[i] = std::polar(std::exp(log), -shape.rate.imag() * lag);
    }
  }
}

void shape_values(const Shape& shape, std::span<const double> lags, std::span<Complex> values,
                  std::span<double> errors) {
  if (const auto* power = std::get_if<PowerShape>(&shape)) {
    power_values(*power, lags, values);
  } else if (const auto* function = std::get_if<SharedFunction>(&shape)) {
    if ((*function)->with_errors) return (*function)->with_errors(lags, values, errors);
    (*function)->evaluate(lags, values);
  } else {
    const Table& table = *std::get<SharedTable>(shape);
    const auto times = table.times();
    for (std::size_t i = 0; i < lags.size(); ++i) values[i] = table(std::clamp(lags[i], times.front(), times.back()));
  }
}

void require_cover(const Table& table, double length) {
  const auto times = table.times();
  const double rounding = 1e-13 * length;  // the length is a difference of two times
  if (times.front() > rounding || times.back() < length - rounding) {
    throw KernelError("the kernel's table covers the lags from " + to_text(times.front(), 12) + " to " +
                      to_text(times.back(), 12) + ", but those from 0 to " + to_text(length, 12) + " are needed");
  }
}

}  // namespace

std::optional<KernelSource> direct_source(std::span<const KernelTerm> terms, double length) {
  KernelSource source;
  std::vector<KernelTerm> direct;
  const auto append = [](std::vector<double>& to, std::span<const double> more) {
    to.insert(to.end(), more.begin(), more.end());
  };
  for (const KernelTerm& term : terms) {
    if (std::holds_alternative<SharedTransform>(term.shape)) continue;
    direct.push_back(term);
    if (const auto* function = std::get_if<SharedFunction>(&term.shape)) {
      append(source.breakpoints, (*function)->breakpoints);
      append(source.waypoints, (*function)->waypoints);
    } else if (const auto* table = std::get_if<SharedTable>(&term.shape)) {
      require_cover(**table, length);
      append(source.breakpoints, (*table)->times());
    }
  }
  if (direct.empty()) return std::nullopt;
  std::sort(source.breakpoints.begin(), source.breakpoints.end());
  source.sample = [direct = std::move(direct), shape = std::vector<Complex>(), errors = std::vector<double>()](
                      std::span<const double> lags, std::span<double> values, std::span<double> noise) mutable {
    shape.resize(lags.size());
    std::fill(values.begin(), values.end(), 0.0);
    std::fill(noise.begin(), noise.end(), 0.0);
    for (const KernelTerm& term : direct) {
      errors.assign(lags.size(), 0.0);
      shape_values(term.shape, lags, shape, errors);
      for (std::size_t i = 0; i < lags.size(); ++i) {
        const double real = term.factor.real() * shape[i].real();
        const double imaginary = term.factor.imag() * shape[i].imag();
        values[i] += real - imaginary;
        noise[i] += epsilon / 4 * (std::abs(real) + std::abs(imaginary)) + std::abs(term.factor.real()) * errors[i];
      }
    }
  };
  return source;
}

// The real part of c·f has the transform (c·F(s) + conj(c·F(conj s)))/2.
std::optional<Transform> real_transform(std::span<const KernelTerm> terms) {
  std::vector<KernelTerm> transforms;
  std::copy_if(terms.begin(), terms.end(), std::back_inserter(transforms), [](const KernelTerm& term) {
    const auto* transform = std::get_if<SharedTransform>(&term.shape);
    return transform != nullptr && (!(*transform)->real || term.factor.real() != 0);
  });
  if (transforms.empty()) return std::nullopt;
  return Transform{[transforms = std::move(transforms)](std::span<const Complex> s, std::span<Complex> values) {
    std::vector<Complex> part(s.size());
    std::vector<Complex> mirror;
    std::fill(values.begin(), values.end(), 0.0);
    for (const KernelTerm& term : transforms) {
      const Transform& transform = *std::get<SharedTransform>(term.shape);
      transform.evaluate(s, part);
      if (transform.real) {
        for (std::size_t i = 0; i < s.size(); ++i) values[i] += term.factor.real() * part[i];
        continue;
      }
      for (std::size_t i = 0; i < s.size(); ++i) values[i] += 0.5 * term.factor * part[i];
      mirror.resize(s.size());
      std::transform(s.begin(), s.end(), mirror.begin(), [](Complex z) { return std::conj(z); });
      transform.evaluate(mirror, part);
      for (std::size_t i = 0; i < s.size(); ++i) values[i] += 0.5 * std::conj(term.factor * part[i]);
    }
  }};
}

}  // namespace sincconv::internal
