#include "records/signal.hpp"

#include <algorithm>

#include "sincconv/internal/legendre.hpp"

namespace sincconv::internal {

void Signal::append(double end, std::span<const double> coefficients) {
  if (pieces() > 0 && coefficients.size() == 1 && std::ranges::equal(coefficients, this->coefficients(pieces() - 1))) {
    edges_.back() = end;
    return;
  }
  shortest_ = std::min(shortest_, end - edges_.back());
  edges_.push_back(end);
  coefficients_.insert(coefficients_.end(), coefficients.begin(), coefficients.end());
  first_.push_back(coefficients_.size());
}

void Signal::scale(double factor) {
  for (double& coefficient : coefficients_) coefficient *= factor;
}

std::size_t Signal::locate(double t) const {
  return static_cast<std::size_t>(std::upper_bound(edges_.begin() + 1, edges_.end() - 1, t) - edges_.begin()) - 1;
}

Signal::Polynomial Signal::looking_back(std::size_t piece, double t, double unit) const {
  const auto given = coefficients(piece);
  const double length = edges_[piece + 1] - edges_[piece];
  const double x = (t - edges_[piece]) / length;
  Polynomial c{};
  std::ranges::copy(given, c.begin());
  double power = 1;
  for (std::size_t k = 0; k < given.size(); ++k) {  // Taylor's shift, by Horner's scheme
    for (std::size_t j = given.size() - 1; j > k; --j) c[j - 1] += x * c[j];
    c[k] *= power;
    power *= -unit / length;
  }
  return c;
}

void Signal::add_moments(double t, Interval lags, Interval frame, std::span<double> sums) const {
  constexpr std::size_t batch = 128;
  std::array<double, batch> points;
  std::array<double, batch> weights;
  std::size_t count = 0;
  const auto flush = [&] {
    if (count > 0) add_legendre_moments({points.data(), count}, {weights.data(), count}, sums);
    count = 0;
  };

  std::size_t end = locate(t - lags.start) + 1;
  while (end < pieces() && t - edges_[end] >= lags.start) ++end;  // t − lags.start was rounded
  const double stretch = 2 / frame.length();
  for (std::size_t piece = end; piece-- > 0;) {
    const Interval own{t - edges_[piece + 1], t - edges_[piece]};
    if (own.start >= lags.end) break;
    const Interval part{std::max(own.start, lags.start), std::min(own.end, lags.end)};
    // A distant piece may be shorter than the rounding of its lags, and must keep its whole weight all the same.
    const bool whole = part.start == own.start && part.end == own.end;
    const auto c = coefficients(piece);
    if ((!whole && part.length() <= 0) || (c.size() == 1 && c[0] == 0)) continue;
    const double share = whole ? 1 : part.length() / own.length();
    const double latest = whole ? 1 : (own.end - part.start) / own.length();
    const double length = share * (edges_[piece + 1] - edges_[piece]);

    const GaussRule& rule = gauss_rule((sums.size() + c.size()) / 2);  // exact for the product
    if (count + rule.size() > batch) flush();
    const double first = (part.start - frame.start) * stretch - 1;
    const double width = part.length() * stretch;
    for (std::size_t q = 0; q < rule.size(); ++q, ++count) {
      const double x = latest - share * rule.positions[q];
      double value = c.back();
      for (std::size_t k = c.size() - 1; k-- > 0;) value = value * x + c[k];
      points[count] = first + width * rule.positions[q];
      weights[count] = length * rule.weights[q] * value;
    }
  }
  flush();
}

}  // namespace sincconv::internal
