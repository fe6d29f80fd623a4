// The response S of every state to a unit step in one input, as Legendre series on pieces of the lag.
#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "records/signal.hpp"
#include "result/result.hpp"
#include "sincconv/internal/matrix.hpp"

namespace sincconv::internal {

class Response {
 public:
  /// `solves` hold S on ever longer intervals from 0, and each serves beyond the one before it: a solve is accurate
  /// beside its own peak only. Their `tolerance` is what counts as smooth. Pieces begin at the lag `shortest`.
  Response(std::span<const std::shared_ptr<const Result>> solves, double shortest, double tolerance);

  [[nodiscard]] std::size_t columns() const { return peaks_.size(); }
  [[nodiscard]] std::size_t pieces() const { return pieces_.size(); }

  /// out(i, c) = S at lags[i], which must be within the pieces.
  void values(std::span<const double> lags, Matrix& out) const;

  /// The length of the shortest piece that these lags meet; 0 if they leave the pieces.
  [[nodiscard]] double finest_piece(Interval lags) const;

  /// The size below which detail in a column means nothing at this lag.
  [[nodiscard]] double noise(double lag, std::size_t column) const { return pieces_[locate(lag)].noise[column]; }

  /// out[c] += ∫ u(t − lag) dS(lag) over the lags, directly. If they start at 0, the jump of S there is included.
  void convolve(const Signal& u, double t, Interval lags, double* out) const;

  [[nodiscard]] double peak(std::size_t column) const { return peaks_[column]; }

  /// At least the total variation of S up to this lag, with its jump at 0.
  [[nodiscard]] double variation(double lag, std::size_t column) const {
    return pieces_[locate(lag)].variation[column];
  }

  /// What convolve() leaves out, for each unit of u: jumps of S at later lags, and what the series do not resolve.
  [[nodiscard]] double flaws(std::size_t column) const { return flaws_[column]; }

 private:
  struct Piece {
    Interval lags;
    Matrix series;                  ///< terms × columns, of S
    Matrix slope;                   ///< columns × terms, of S′
    Matrix before;                  ///< columns × powers: ∫ (lag/lags.start)ᵏ dS from 0 to lags.start
    std::vector<double> noise;      ///< for each column
    std::vector<double> variation;  ///< likewise
  };

  [[nodiscard]] std::size_t locate(double lag) const;
  void add_piece(const Trajectory& trajectory, Interval lags);
  void judge_pieces(std::size_t first, double tolerance);
  double convolve_nearest(const Signal& u, double t, double farthest, double* out) const;

  std::shared_ptr<const Result> innermost_;  ///< for lags before the pieces
  std::vector<double> at_zero_;
  std::vector<Piece> pieces_;
  std::vector<double> peaks_;
  std::vector<double> flaws_;
};

/// Replaces the coefficients of a Legendre series on an interval of this length by those of its derivative.
void differentiate_series(double* coefficients, std::size_t count, std::size_t stride, double length);

}  // namespace sincconv::internal
