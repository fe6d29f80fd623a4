#include "derive/elimination.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>
#include <utility>

namespace sincconv::reader {

using internal::Matrix;

Elimination::Elimination(const Shot& shot)
    : operations_(shot.values.size(), shot.values.size()), unknowns_(shot.values.size()) {
  const std::size_t n = unknowns_.size();
  std::iota(unknowns_.begin(), unknowns_.end(), 0);
  for (std::size_t i = 0; i < n; ++i) operations_(i, i) = 1;
  Matrix entries = shot.jacobian;
  Matrix sizes = shot.magnitudes;  // follow the entries, and so say what is left of them in any units
  for (; rank_ < n; ++rank_) {
    constexpr double margin = 10;
    double best = margin * shot.jacobian_error;
    std::size_t row = n;
    std::size_t place = n;
    for (std::size_t i = rank_; i < n; ++i) {
      for (std::size_t k = rank_; k < n; ++k) {
        const double share = std::abs(entries(i, unknowns_[k])) / sizes(i, unknowns_[k]);
        if (share > best) std::tie(best, row, place) = std::tuple(share, i, k);
      }
    }
    if (row == n) break;
    std::swap(unknowns_[rank_], unknowns_[place]);
    const std::size_t column = unknowns_[rank_];
    const double pivot = entries(row, column);
    for (std::size_t j = 0; j < n; ++j) {
      for (Matrix* matrix : {&entries, &sizes, &operations_}) {
        std::swap((*matrix)(rank_, j), (*matrix)(row, j));
        (*matrix)(rank_, j) /= matrix == &sizes ? std::abs(pivot) : pivot;
      }
    }
    for (std::size_t i = 0; i < n; ++i) {
      const double factor = entries(i, column);
      for (std::size_t j = 0; i != rank_ && j < n; ++j) {
        entries(i, j) -= factor * entries(rank_, j);
        operations_(i, j) -= factor * operations_(rank_, j);
        sizes(i, j) += std::abs(factor) * sizes(rank_, j);
      }
    }
  }
}

std::vector<double> Elimination::step(std::span<const double> mismatch) const {
  std::vector<double> result(unknowns_.size());
  for (std::size_t i = 0; i < rank_; ++i) {
    for (std::size_t j = 0; j < mismatch.size(); ++j) result[unknowns_[i]] -= operations_(i, j) * mismatch[j];
  }
  return result;
}

std::vector<double> Elimination::spread(std::span<const double> errors) const {
  std::vector<double> result(unknowns_.size());
  for (std::size_t i = 0; i < rank_; ++i) {
    for (std::size_t j = 0; j < errors.size(); ++j) result[unknowns_[i]] += std::abs(operations_(i, j)) * errors[j];
  }
  return result;
}

bool Elimination::contradicts(const Shot& shot) const {
  for (std::size_t i = rank_; i < unknowns_.size(); ++i) {
    double left = 0;
    double error = 0;
    for (std::size_t j = 0; j < unknowns_.size(); ++j) {
      left += operations_(i, j) * shot.mismatch[j];
      error +=
          std::abs(operations_(i, j)) * (shot.mismatch_error[j] + shot.jacobian_error * std::abs(shot.mismatch[j]));
    }
    constexpr double margin = 100;
    if (std::abs(left) > margin * error) return true;
  }
  return false;
}

}  // namespace sincconv::reader
