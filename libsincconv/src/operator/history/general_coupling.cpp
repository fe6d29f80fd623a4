#include "operator/history/general_coupling.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>

#include "sincconv/internal/simd.hpp"

namespace sincconv::internal {

std::size_t CouplingMemo::Key::set() const {
  constexpr std::uint64_t golden = 0x9E3779B97F4A7C15;  // Knuth's multiplicative hash
  std::uint64_t hash = 0;
  for (const double number : {positions != nullptr ? *positions : 0, length, distance, width}) {
    hash = (std::rotl(hash, 29) ^ std::bit_cast<std::uint64_t>(number)) * golden;
  }
  return static_cast<std::size_t>(hash >> (64 - set_bits));
}

CouplingMemo::Entry& CouplingMemo::entry_for(const Key& key) {
  entries_.resize(set_size << set_bits);
  const auto set = std::span(entries_).subspan(key.set() * set_size, set_size);
  auto entry = std::ranges::find(set, key, &Entry::key);
  if (entry == set.end()) entry = std::ranges::min_element(set, {}, &Entry::used);
  entry->used = ++clock_;
  return *entry;
}

void Coupling::add(const HistoryBlock& block, double distance, const Targets& targets, Matrix& out) {
  const auto make_matrix = [&](Matrix& matrix) { make(block.width, distance, targets, matrix); };
  simd::multiply_add(memo_.get(targets, distance, block.width, make_matrix), block.values, out);
}

void Coupling::make(double width, double distance, const Targets& targets, Matrix& matrix) {
  const GaussRule& gauss = gauss_rule(block_nodes);
  const std::size_t rows = targets.positions.size();
  const auto first_lag = [&](std::size_t i) { return distance + targets.length * targets.positions[i]; };
  matrix.reshape(rows, block_nodes);
  std::size_t rough = 0;
  for (; rough < rows && !kernel_.is_smooth(first_lag(rough), first_lag(rows - 1) + width, width); ++rough) {
    kernel_.quadrature(first_lag(rough), width, rule_);
    for (std::size_t q = 0; q < block_nodes; ++q) matrix(rough, q) = rule_.weights[q];
  }
  // For the later targets the kernel is a polynomial across the block, and plain Gauss quadrature is exact.
  lags_.clear();
  for (std::size_t i = rough; i < rows; ++i) {
    for (const double position : gauss.positions) lags_.push_back(first_lag(i) + width * position);
  }
  values_.resize(lags_.size());
  kernel_.values(lags_, values_);
  for (std::size_t i = rough; i < rows; ++i) {
    const double* values = &values_[(i - rough) * block_nodes];
    for (std::size_t q = 0; q < block_nodes; ++q) matrix(i, q) = width * values[q] * gauss.weights[q];
  }
}

}  // namespace sincconv::internal
