// What one block of the past contributes at a set of later times.
#pragma once

#include <span>
#include <utility>
#include <vector>

#include "history/general_block.hpp"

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
    Entry& entry = entries_[key.slot()];
    if (entry.key != key || entry.matrix.size() == 0) {
      entry.key = key;
      make(entry.matrix);
    }
    return entry.matrix;
  }

 private:
  /// Each key has one slot, and takes over the storage of whatever was there.
  static constexpr int slot_bits = 8;

  struct Key {
    const double* positions = nullptr;
    double length = 0;
    double distance = 0;
    double width = 0;

    bool operator==(const Key&) const = default;
    [[nodiscard]] std::size_t slot() const;
  };
  struct Entry {
    Key key;
    Matrix matrix;
  };

  std::vector<Entry> entries_ = std::vector<Entry>(std::size_t{1} << slot_bits);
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
