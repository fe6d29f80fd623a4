// What one block of the past contributes at a set of later times.
#pragma once

#include <span>
#include <utility>
#include <vector>

#include "operator/history/general_block.hpp"

namespace sincconv::internal {

/// The times now + length·positions[i]. The positions stay where they are for the whole solve.
struct Targets {
  std::span<const double> positions;
  double length = 0;
};

/// Matrices by the targets and the geometry that they were made for. Panel lengths come from a ladder, so the
/// same few recur.
class CouplingMemo {
 public:
  /// The matrix, which `make` fills if it is not known. It lasts until the next call.
  template <class Make>
  const Matrix& get(const Targets& targets, double distance, double width, Make make) {
    const Key key{targets.positions.data(), targets.length, distance, width};
    Entry& entry = entry_for(key);
    if (entry.key != key || entry.matrix.size() == 0) {
      entry.key = key;
      make(entry.matrix);
    }
    return entry.matrix;
  }

 private:
  /// Each key has one set of entries, and takes over the storage of the one that has been idle longest.
  static constexpr int set_bits = 6;
  static constexpr std::size_t set_size = 8;

  struct Key {
    const double* positions = nullptr;
    double length = 0;
    double distance = 0;
    double width = 0;

    bool operator==(const Key&) const = default;
    [[nodiscard]] std::size_t set() const;
  };
  struct Entry {
    Key key;
    std::size_t used = 0;
    Matrix matrix;
  };

  Entry& entry_for(const Key& key);

  std::vector<Entry> entries_;
  std::size_t clock_ = 0;
};

class Coupling {
 public:
  explicit Coupling(KernelProfile kernel) : kernel_(std::move(kernel)) {}

  /// out(i, c) += ∫ k(tᵢ − s) G_c(s) ds over a block that ended `distance` ago.
  void add(const HistoryBlock& block, double distance, const Targets& targets, Matrix& out);

 private:
  void make(double width, double distance, const Targets& targets, Matrix& matrix);

  KernelProfile kernel_;
  CouplingMemo memo_;
  KernelQuadrature rule_;
  std::vector<double> lags_;
  std::vector<double> values_;
};

}  // namespace sincconv::internal
