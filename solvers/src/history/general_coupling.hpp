// What one block of the past contributes at a set of later times.
#pragma once

#include <array>
#include <map>
#include <span>

#include "history/general_block.hpp"

namespace sincconv::internal {

/// The times now + length·positions[i]. The positions stay where they are for the whole solve.
struct Targets {
  std::span<const double> positions;
  double length = 0;
};

/// Matrices by the targets and the geometry that they were made for. Panel lengths change by factors of two, so the
/// same few recur.
class CouplingMemo {
 public:
  /// The matrix, which `make` fills if it is not known. It lasts until the next call.
  template <class Make>
  const Matrix& get(const Targets& targets, double distance, double width, Make make) {
    constexpr std::size_t capacity = 512;
    if (matrices_.size() >= capacity) matrices_.clear();
    const auto [entry, is_new] = matrices_.try_emplace({{width, distance, targets.length}, targets.positions.data()});
    if (is_new) make(entry->second);
    return entry->second;
  }

 private:
  std::map<std::pair<std::array<double, 3>, const double*>, Matrix> matrices_;
};

class Coupling {
 public:
  explicit Coupling(KernelProfile kernel) : kernel_(std::move(kernel)) {}

  /// out(i, c) += ∫ k(tᵢ − s) G_c(s) ds over a block that ended `distance` ago.
  void add(const Block& block, double distance, const Targets& targets, Matrix& out);

 private:
  void make(double width, double distance, const Targets& targets, Matrix& matrix);

  KernelProfile kernel_;
  CouplingMemo memo_;
  KernelQuadrature rule_;
  std::vector<double> lags_;
  std::vector<double> values_;
};

}  // namespace sincconv::internal
