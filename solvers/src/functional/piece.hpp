// A segment of a general integral with its points of quadrature, and the integrand there.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "functional/segments.hpp"

namespace sincconv::internal {

struct Piece {
  Segment segment;
  std::size_t node = 0;  ///< at which the integral is taken
  const Quadrature* rule = nullptr;
  std::vector<double> weights;
  Matrix in;   ///< see TwoTimeFunction
  Matrix out;  ///< likewise

  /// Of an integrand that is affine in the past and reads nothing else: `out` for a past of zeros, once it is known.
  Matrix coefficients;

  // Where the segment reads the panel being solved, these take its nodal values to the points. A polynomial on
  // a smooth segment is cheaper as a Legendre series, and they then only hold the points, on [−1, 1].
  Matrix source_basis;
  Matrix mirror_basis;
};

struct PieceSum {
  double value = 0;
  double mass = 0;      ///< ∫ |F|
  double error = 0;     ///< what a finer rule could mend
  double beyond = 0;    ///< what lies nearer to the ends than any point at which F has a value
  bool deeper = false;  ///< whether a deep rule would get some of that
  double rounding = 0;  ///< the size of the terms that cancel in F, as far as its slopes show
};

class PieceRule {
 public:
  PieceRule(const Functional& functional, const QuadratureRules& rules, const Segmenter& segmenter, Past& past,
            const Stretch& current)
      : functional_(functional),
        function_(functional.function()),
        rules_(rules),
        segmenter_(segmenter),
        past_(past),
        current_(current) {}

  /// Whether its value depends on the panel being solved.
  [[nodiscard]] bool is_live(const Segment& segment) const {
    return !functional_.present.empty() || segment.source == &current_ || segment.mirror == &current_;
  }

  /// Lays the points, for the integral at t − start = `elapsed`, and reads the past there.
  void place(Piece& piece, double elapsed);

  /// Comes before the pieces are integrated with these values.
  void load(const Matrix& values);

  /// The value is NaN if the integrand has none.
  PieceSum integrate(Piece& piece, const Matrix& values);

  /// See FunctionalTerm::linearise. It follows integrate(), and add_moments() follows it for all pieces.
  void linearise(const Piece& piece, double sign, std::span<Matrix* const> slopes);
  void add_moments(std::span<Matrix* const> slopes);

 private:
  [[nodiscard]] bool by_series(const Piece& piece) const {
    return piece.segment.level == Segment::gauss && !current_.is_sinc();
  }
  void read(Piece& piece, bool mirrored, double length);
  void evaluate_affine(Piece& piece, const Matrix& values);
  void read_current(Piece& piece, const Matrix& values) const;
  [[nodiscard]] double block_error(const Piece& piece, double length);
  void estimate_tanh_sinh(Piece& piece, PieceSum& sum) const;

  const Functional& functional_;
  TwoTimeFunction function_;
  const QuadratureRules& rules_;
  const Segmenter& segmenter_;
  Past& past_;
  const Stretch& current_;

  const Rule* mapped_ = nullptr;
  Matrix to_series_;             ///< takes that rule's nodal values to Legendre coefficients
  Matrix series_;                ///< of the panel being solved, for each input
  std::vector<Matrix> moments_;  ///< of the slopes, for each input, with a column for each node
  std::vector<double> left_;
  std::vector<double> right_;
};

}  // namespace sincconv::internal
