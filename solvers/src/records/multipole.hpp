// The convolution of a long signal with a response at any time, by a fast multipole method in one dimension.
//
// Time is cut into cells whose widths are powers of two. Where the response is smooth over all the lags between two
// cells of one width, the earlier one acts on the later through its Legendre moments alone; otherwise both are halved.
// What remains when the cells hold a few rows is integrated directly. Nothing is assumed about the response, so it may
// ring, grow or echo. (Dutt, Gu and Rokhlin, SIAM J. Numer. Anal. 33, 1996, have the method for smooth kernels.)
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <unordered_map>
#include <utility>
#include <vector>

#include "records/response.hpp"
#include "records/signal.hpp"
#include "sincconv/internal/matrix.hpp"

namespace sincconv::internal {

/// A signal with the moments of its cells. Those of cells with many rows are kept, as checkpoints.
class MomentTree {
 public:
  /// A singularity one width away leaves an error of 5.8^−terms, which is rounding.
  static constexpr std::size_t terms = 20;
  using Moments = std::array<double, terms>;

  explicit MomentTree(Signal signal);

  [[nodiscard]] const Signal& signal() const { return signal_; }

  /// The width of the largest cells, of which two cover the signal.
  [[nodiscard]] double widest() const { return widest_; }

  /// ∫ Pₖ(ξ) u dt over a cell, where ξ runs from −1 at its end to 1 at its start.
  [[nodiscard]] Moments moments(Interval cell) const;

  /// The largest mean of the signal over a cell of this share of widest(), a power of two.
  [[nodiscard]] double largest_mean(double share) const;

 private:
  Moments build(Interval cell);

  Signal signal_;
  double widest_;
  std::unordered_map<double, Moments> checkpoints_;  ///< by the middle of the cell, which no other has
};

/// ∫ u(t − lag) dS(lag) for each column of the response. Safe to share between threads.
class RecordConvolution {
 public:
  /// It uses only the first `terms` moments, so that a second one with fewer shows what truncating them costs.
  RecordConvolution(std::shared_ptr<const MomentTree> tree, Response response, std::size_t terms);

  [[nodiscard]] const Response& response() const { return response_; }

  /// Keeps the cells around the last time, so that times in order cost far less. The values do not depend on that.
  class Cursor {
   public:
    explicit Cursor(const RecordConvolution& convolution) : owner_(&convolution) {}

    /// Adds to one value for each column.
    void add(double t, double* out);

   private:
    /// A cell that holds the time.
    struct Level {
      Interval cell;
      Matrix series;                      ///< terms × columns: what distant cells contribute in it
      std::vector<std::int64_t> pending;  ///< ascending: how many widths back the cells lie that are not in the series
      bool last = false;                  ///< whether those are integrated directly
      std::array<std::pair<double, MomentTree::Moments>, 2> recent{{{NAN, {}}, {NAN, {}}}};  ///< by their start
    };

    void descend(double t);
    const MomentTree::Moments& moments(Level& level, std::int64_t distance) const;
    [[nodiscard]] bool is_last(const Level& level) const;

    const RecordConvolution* owner_;
    std::vector<Level> levels_;
    std::size_t depth_ = 0;  ///< how many of them are valid
  };

 private:
  /// It takes the moments of a cell to the series in one that is `distance` widths later. Empty if no matrix can.
  [[nodiscard]] const Matrix& coupling(double width, std::int64_t distance) const;
  [[nodiscard]] Matrix make_coupling(double width, std::int64_t distance) const;

  std::shared_ptr<const MomentTree> tree_;
  Response response_;
  std::size_t terms_;
  mutable std::mutex mutex_;
  mutable std::map<std::pair<double, std::int64_t>, Matrix> couplings_;
};

}  // namespace sincconv::internal
