#include "linear/bordered_lu.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "linear/shifted_system.hpp"

namespace sincconv::internal {
namespace {

/// Unknowns that meet a large share of the others go to the end.
std::vector<std::size_t> crowded_last(std::size_t size, std::span<const Entry> pattern) {
  std::vector<std::size_t> degrees(size);
  for (const auto [row, column] : pattern) {
    ++degrees[row];
    ++degrees[column];
  }
  constexpr std::size_t times_the_mean = 4;
  std::vector<std::size_t> order(size);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_partition(
      order, [&](std::size_t i) { return degrees[i] * size <= times_the_mean * 2 * pattern.size(); });
  std::vector<std::size_t> places(size);
  for (std::size_t k = 0; k < size; ++k) places[order[k]] = k;
  return places;
}

/// How many unknowns to keep in the band, so that it is narrowest together with the border.
std::size_t best_inner_size(std::span<const std::size_t> places, std::span<const Entry> pattern) {
  const std::size_t size = places.size();
  std::vector<std::size_t> reach(size);
  std::size_t plain = 0;
  for (const auto [row, column] : pattern) {
    const std::size_t last = std::max(places[row], places[column]);
    reach[last] = std::max(reach[last], last - std::min(places[row], places[column]));
    plain = std::max(plain, std::max(row, column) - std::min(row, column));
  }
  std::size_t best = size;
  std::size_t narrowest = plain / 2;  // less gain would not pay for the check of stability
  for (std::size_t inner = 1, width = 0; inner < size; ++inner) {
    width = std::max(width, reach[inner - 1]);
    if (width + size - inner >= narrowest) continue;
    narrowest = width + size - inner;
    best = inner;
  }
  return best;
}

}  // namespace

BorderedLu::BorderedLu(std::size_t size, std::span<const Entry> pattern)
    : size_(size), pattern_(pattern), place_(crowded_last(size, pattern)) {
  inner_size_ = best_inner_size(place_, pattern);
  if (border() == 0) {
    place_ = std::vector<std::size_t>();
    band_.emplace(size, pattern);
    return;
  }
  for (const auto [row, column] : pattern) {
    if (std::max(place_[row], place_[column]) < inner_size_) inner_pattern_.push_back({place_[row], place_[column]});
  }
  for (std::size_t e = 0; e < border() * border(); ++e) corner_pattern_.push_back({e % border(), e / border()});
  band_.emplace(inner_size_, inner_pattern_);
  corner_.emplace(border(), corner_pattern_);
}

bool BorderedLu::factor(std::span<const Complex> values) {
  if (!corner_) return band_->factor(values);
  const std::size_t inner = inner_size_;
  std::vector<Complex> corner(corner_pattern_.size());
  work_.clear();
  last_rows_.clear();
  last_columns_.assign(inner * border(), 0.0);
  for (std::size_t e = 0; e < pattern_.size(); ++e) {
    const std::size_t row = place_[pattern_[e].row];
    const std::size_t column = place_[pattern_[e].column];
    if (column >= inner) {
      (row < inner ? last_columns_[row + (column - inner) * inner]
                   : corner[row - inner + (column - inner) * border()]) = values[e];
    } else if (row >= inner) {
      last_rows_.push_back({{row, column}, values[e]});
    } else {
      work_.push_back(values[e]);
    }
  }
  if (!band_->factor(work_)) return false;
  for (std::size_t k = 0; k < border(); ++k) {
    const auto column = std::span(last_columns_).subspan(k * inner, inner);
    band_->solve(column);
    for (const auto& [at, value] : last_rows_) corner[at.row - inner + k * border()] -= times(value, column[at.column]);
  }
  return corner_->factor(corner) && is_stable(values);
}

/// Whether one solution leaves a small residual. Newton's method makes up for half the digits.
bool BorderedLu::is_stable(std::span<const Complex> values) {
  constexpr double half_the_digits = 1e-8;
  const auto size_of = [](Complex x) { return std::abs(x.real()) + std::abs(x.imag()); };
  std::vector<Complex> residual(size_);
  std::vector<double> terms(size_);
  for (std::size_t e = 0; e < pattern_.size(); ++e) {
    const double scattered = static_cast<double>(pattern_[e].column) * std::numbers::phi;
    const Complex term = values[e] * (1 + scattered - std::floor(scattered));
    residual[pattern_[e].row] += term;
    terms[pattern_[e].row] += size_of(term);
  }
  std::vector<Complex> x = residual;
  solve(x);
  for (std::size_t e = 0; e < pattern_.size(); ++e)
    residual[pattern_[e].row] -= times(values[e], x[pattern_[e].column]);
  return std::ranges::equal(residual, terms,
                            [&](Complex r, double size) { return size_of(r) <= half_the_digits * size; });
}

void BorderedLu::solve(std::span<Complex> b) {
  if (!corner_) return band_->solve(b);
  work_.resize(size_);
  for (std::size_t i = 0; i < size_; ++i) work_[place_[i]] = b[i];
  band_->solve(std::span(work_).first(inner_size_));
  for (const auto& [at, value] : last_rows_) work_[at.row] -= times(value, work_[at.column]);
  corner_->solve(std::span(work_).last(border()));
  for (std::size_t k = 0; k < border(); ++k) {
    const Complex x = work_[inner_size_ + k];
    for (std::size_t i = 0; i < inner_size_; ++i) work_[i] -= times(last_columns_[i + k * inner_size_], x);
  }
  for (std::size_t i = 0; i < size_; ++i) b[i] = work_[place_[i]];
}

BandLu::Signs BorderedLu::negative_pivots() const {
  const BandLu::Signs band = band_->negative_pivots();
  if (!corner_) return band;
  const BandLu::Signs corner = corner_->negative_pivots();
  return {band.count + corner.count, band.known_up_to_pairs || corner.known_up_to_pairs};
}

}  // namespace sincconv::internal
