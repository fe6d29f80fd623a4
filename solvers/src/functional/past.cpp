#include "functional/past.hpp"

#include <algorithm>
#include <cmath>

#include "sincconv/internal/simd.hpp"

namespace sincconv::internal {

void Past::close_at(Instant time) {
  if (panels_.empty()) return;
  panels_.back().end = time;
  // The blocks that end with the last panel were made last.
  auto block = blocks_.rbegin();
  for (std::size_t number = panels_.size(); merge_ && number % 2 == 0; number /= 2) (block++)->end = time;
}

void Past::append(const Panel& panel, const Matrix& values) {
  const std::size_t n = panel.rule->size();
  const std::size_t count = states_.size();
  Stretch& added = panels_.emplace_back(Stretch{panel.start, panel.start + panel.length, panel.length,
                                                panel.start - Instant{panel.origin} == 0, panel.rule});
  added.values.reshape(n, count);
  for (std::size_t c = 0; c < count; ++c) std::copy_n(values.column(states_[c]), n, added.values.column(c));
  size_ += added.values.size();
  if (!added.is_sinc()) {
    const GaussRule& legendre = rules_.legendre();
    const std::size_t m = legendre.size();
    panel.rule->basis(rules_.gauss().left, rules_.gauss().right, basis_);
    Matrix& at_points = added.samples.emplace_back(&rules_.gauss(), Matrix()).second;
    simd::multiply(basis_, added.values, at_points);
    added.series.reshape(n, count);
    simd::multiply(n, m, count, legendre.analysis.data(), m, at_points.data(), m, added.series.data(), n, false);
  }

  // As in a binary counter, each 2ᵏ-th panel completes k blocks.
  roots_.push_back(&added);
  for (std::size_t number = panels_.size(); merge_ && number % 2 == 0; number /= 2) {
    const Stretch* const later = roots_.back();
    roots_.pop_back();
    const Stretch* const earlier = roots_.back();
    Stretch& block = blocks_.emplace_back(Stretch{earlier->start, later->end, later->end - earlier->start,
                                                  earlier->after_breakpoint, nullptr, earlier, later});
    block.series.zero(rules_.gauss().size(), count);
    block.sizes.resize(count);
    add_moments(*earlier, block);
    add_moments(*later, block);
    size_ += block.series.size();
    roots_.back() = &block;
  }
}

void Past::add_moments(const Stretch& part, Stretch& whole) {
  const Quadrature& rule = part.is_sinc() ? rules_.tanh_sinh(1, false) : rules_.gauss();
  const Matrix& values = samples(part, rule);
  const double offset = (part.start - whole.start) / whole.length;
  const double share = part.length / whole.length;
  std::vector<double> points(rule.size());
  std::vector<double> weights(rule.size());
  std::vector<double> moments;
  for (std::size_t q = 0; q < rule.size(); ++q) points[q] = 2 * (offset + share * rule.left[q]) - 1;
  for (std::size_t c = 0; c < states_.size(); ++c) {
    double size = 0;
    for (std::size_t q = 0; q < rule.size(); ++q) {
      weights[q] = share * rule.weights[q] * values(q, c);
      size += std::abs(weights[q]);
    }
    whole.sizes[c] += part.is_block() ? share * part.sizes[c] : size;
    moments.assign(whole.series.rows(), 0.0);
    add_legendre_moments(points, weights, moments);
    for (std::size_t k = 0; k < moments.size(); ++k) whole.series(k, c) += static_cast<double>(2 * k + 1) * moments[k];
  }
}

std::size_t Past::find(Instant time) const {
  const auto after = std::partition_point(panels_.begin(), panels_.end(),
                                          [&](const Stretch& panel) { return time - panel.start >= 0; });
  return after == panels_.begin() ? 0 : static_cast<std::size_t>(after - panels_.begin()) - 1;
}

void Past::read(const Stretch& stretch, std::span<const double> left, std::span<const double> right, std::size_t first,
                std::size_t count, double* out) {
  const std::size_t m = left.size();
  if (stretch.is_sinc()) {
    const std::size_t n = stretch.values.rows();
    stretch.rule->basis(left, right, basis_);
    simd::multiply(m, n, count, basis_.data(), m, stretch.values.column(first), n, out, m, false);
    return;
  }
  centred_.resize(m);
  for (std::size_t q = 0; q < m; ++q) centred_[q] = left[q] - right[q];
  for (std::size_t c = 0; c < count; ++c) {
    legendre_series({stretch.series.column(first + c), stretch.series.rows()}, centred_, {out + c * m, m});
  }
}

const Matrix& Past::samples(const Stretch& stretch, const Quadrature& rule) {
  for (const auto& [known, values] : stretch.samples) {
    if (known == &rule) return values;
  }
  Matrix& values = stretch.samples.emplace_back(&rule, Matrix(rule.size(), states_.size())).second;
  read(stretch, rule.left, rule.right, 0, states_.size(), values.data());
  return values;
}

}  // namespace sincconv::internal
