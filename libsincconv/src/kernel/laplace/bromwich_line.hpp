// A transform resolved along one line Re s = σ, and the Bromwich integral over that line.
//
// For a real kernel, k(t) = (2/π) exp(σt) ∫ f(ω) sin(ωt) dω over ω > 0, where f = −Im F(σ + iω). The line stays where
// an expression as typed is on its right branch. f is cut into polynomial segments, and each is integrated against the
// sine exactly (Filon's method). So one set of samples serves many lags, and a singularity near the line costs a few
// segments however fast the kernel oscillates.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "kernel/profile/sampling.hpp"
#include "sincconv/internal/kernel_terms.hpp"

namespace sincconv::internal {

class BromwichLine {
 public:
  /// A segment whose width times the lag is at least this can stand for the whole rest of the line.
  static constexpr double tail_phase = 64;

  /// Resolves f up to the frequency `top` and on to a segment a quarter as wide, or as far as it can be, for lags up to
  /// `longest`. The line should be about 1/longest to the right of all singularities. Throws KernelError if f never
  /// stops oscillating.
  BromwichLine(const Transform& transform, double abscissa, double longest, double top, std::size_t nodes);

  /// Resolves it up to a higher `top`, unless it has ended short of one.
  void extend(const Transform& transform, double top);

  /// Whether the line runs into a pole or a branch cut.
  [[nodiscard]] bool blocked() const { return blocked_; }

  /// The frequency up to which f is resolved.
  [[nodiscard]] double reach() const;

  /// The size of the kernel beside which f is resolved.
  [[nodiscard]] double magnitude() const { return magnitude_; }

  /// The frequency beyond which no segment is too narrow to stand for the rest of the line at this lag.
  [[nodiscard]] double last_detail(double lag) const;

  /// The kernel at a lag; NaN if the line does not reach far enough.
  [[nodiscard]] Sample invert(double lag) const;

  /// Whether transforming forward gives back F at real s up to `largest_s`. It does not if F has a singularity to
  /// the right of the line.
  [[nodiscard]] bool reproduces(const Sampler& on_real_axis, double largest_s) const;

 private:
  /// Its ends and its width are exact, the width a power of two, so that phases are exact too.
  struct Segment {
    double from;
    double width;
    double noise;
    std::vector<double> values;
    std::vector<double> coefficients;

    /// ∫ f·(ω/end)ᵖ dω for odd p, and its noise, from 0 to its end. At short lags these stand for all up to there.
    std::array<double, 12> moments{};
    double noise_so_far = 0;

    [[nodiscard]] double end() const { return from + width; }
  };

  bool resolve(const Sampler& f, double from, double width);
  void add_moments();
  [[nodiscard]] std::size_t first_of_tail(double lag) const;

  double abscissa_;
  double longest_;
  const GaussRule* rule_;
  std::vector<Segment> segments_;
  double magnitude_ = 0;  ///< the largest contribution of a segment so far
  bool ended_ = false;
  bool blocked_ = false;
  bool noisy_ = false;  ///< cancellation has set in, and will end the line
};

}  // namespace sincconv::internal
