#include "band_matrix.hpp"

#include <cmath>
#include <numeric>
#include <utility>

#include "not_applicable.hpp"

namespace sincconv::baselines {
namespace {

using Graph = std::vector<std::vector<std::size_t>>;

/// Every vertex, breadth-first from each of `roots` that has not been reached yet.
std::vector<std::size_t> breadth_first(const Graph& graph, std::span<const std::size_t> roots) {
  std::vector<std::size_t> order;
  std::vector<bool> seen(graph.size());
  const auto visit = [&](std::size_t vertex) {
    if (!seen[vertex]) order.push_back(vertex);
    seen[vertex] = true;
  };
  std::size_t next = 0;
  for (const std::size_t root : roots) {
    for (visit(root); next < order.size(); ++next) std::ranges::for_each(graph[order[next]], visit);
  }
  return order;
}

}  // namespace

Ordering band_ordering(std::size_t size, std::span<const internal::JacobianEntry> pattern) {
  constexpr std::size_t largest_dense = 6;
  std::vector<std::size_t> order(size);
  std::iota(order.begin(), order.end(), 0);
  if (size > largest_dense) {
    Graph graph(size);
    for (const auto& entry : pattern) {
      graph[entry.row].push_back(entry.column);
      graph[entry.column].push_back(entry.row);
    }
    order = breadth_first(graph, order);
    std::ranges::reverse(order);  // what was reached last lies at a far end
    order = breadth_first(graph, order);
  }
  Ordering ordering{std::vector<std::size_t>(size)};
  for (std::size_t k = 0; k < size; ++k) ordering.position[order[k]] = k;
  for (const auto& entry : pattern) {
    const auto [low, high] = std::minmax(ordering.position[entry.row], ordering.position[entry.column]);
    ordering.half_width = std::max(ordering.half_width, high - low);
  }
  return ordering;
}

BandMatrix::BandMatrix(std::size_t size, std::size_t half_width)
    : size_(size), half_width_(half_width), stride_(3 * half_width), pivots_(size), ends_(size) {
  constexpr std::size_t most_entries = 30'000'000;
  if (size * stride_ > most_entries) throw NotApplicable("the Jacobian is too large and too wide for a banded solve");
  entries_.resize(size * (stride_ + 1));
}

bool BandMatrix::factor() {
  BandMatrix& a = *this;
  std::size_t end = 0;
  for (std::size_t k = 0; k < size_; ++k) {
    std::size_t pivot = k;
    for (std::size_t i = k + 1; i < last(k); ++i) pivot = std::abs(a(i, k)) > std::abs(a(pivot, k)) ? i : pivot;
    if (!std::isnormal(a(pivot, k))) return false;
    pivots_[k] = pivot;
    ends_[k] = end = std::max(end, last(pivot));
    for (std::size_t j = k; pivot != k && j < end; ++j) std::swap(a(k, j), a(pivot, j));
    a(k, k) = 1 / a(k, k);
    for (std::size_t i = k + 1; i < last(k); ++i) {
      const double multiple = a(i, k) *= a(k, k);
      for (std::size_t j = k + 1; multiple != 0 && j < end; ++j) a(i, j) -= multiple * a(k, j);
    }
  }
  return true;
}

void BandMatrix::solve(std::span<double> x) const {
  const BandMatrix& a = *this;
  for (std::size_t k = 0; k < size_; ++k) {
    std::swap(x[k], x[pivots_[k]]);
    const double value = x[k];
    for (std::size_t i = k + 1; i < last(k); ++i) x[i] -= a(i, k) * value;
  }
  for (std::size_t k = size_; k-- > 0;) {
    double value = x[k];
    for (std::size_t j = ends_[k] - 1; j > k; --j) value -= a(k, j) * x[j];
    x[k] = value * a(k, k);
  }
}

}  // namespace sincconv::baselines
