// The range of a general integral at one time t, cut into segments on which its integrand is smooth.
#pragma once

#include <cmath>
#include <vector>

#include "functional/past.hpp"
#include "sincconv/internal/functional.hpp"
#include "sincconv/types.hpp"

namespace sincconv::internal {

/// A value of s, with its mirror image start + t − s. Each keeps the digits that the other loses.
struct Mark {
  Instant s{};
  Instant mirror{};
  bool from_mirror = false;  ///< whether that is the exact one
  bool edge = false;         ///< whether the integrand may be singular here
};

struct Segment {
  Mark from{};
  Mark to{};
  const Stretch* source = nullptr;  ///< holds s, if the integrand reads the past
  const Stretch* mirror = nullptr;  ///< holds the mirror image, if it reads that

  /// If not 0, the range goes on to infinity in this direction, and the segment only gives its scale.
  int open = 0;

  static constexpr int gauss = -1;
  int level = gauss;  ///< or that of a tanh-sinh rule
  bool deep = false;
  double parent_roughness = INFINITY;  ///< the relative error of the segment of which this is a half
  double parent_mass = 0;              ///< the largest ∫ |F| of those from which it comes
};

class Segmenter {
 public:
  /// `current` is the panel being solved, which follows the past.
  Segmenter(const Functional& functional, Interval interval, const Past& past, const Stretch& current);

  /// Adds the segments for the integral at this time, with the latest last. Returns the sign of the integral: 0 if its
  /// range is empty, and NaN if a limit has no value.
  double cover(Instant t, std::vector<Segment>& out);

  /// Adds the halves of a segment of the integral at this time, or the parts of its block.
  void split(Instant t, const Segment& segment, double roughness, std::vector<Segment>& out);

  [[nodiscard]] double elapsed(const Mark& mark) const { return mark.s - start_; }
  [[nodiscard]] double lag(const Mark& mark) const { return mark.mirror - start_; }
  [[nodiscard]] double distance(const Mark& from, const Mark& to) const;

 private:
  [[nodiscard]] Mark at(Instant s, bool edge) const;
  [[nodiscard]] Mark at_mirror(Instant mirror, bool edge) const;
  [[nodiscard]] Mark beside(const Mark& mark, double step) const;
  Mark limit(const IntegralLimit& end, TwoTimeFunction& varying) const;
  void find_cuts(const Mark& from, const Mark& to);
  void add_range(const Mark& from, const Mark& to, std::vector<Segment>& out) const;
  void add_stretch(const Stretch& stretch, Segment range, std::vector<Segment>& out) const;
  void add_graded(Segment segment, std::vector<Segment>& out) const;

  const Functional& functional_;
  Instant start_;
  double length_;
  const Past& past_;
  const Stretch& current_;
  bool reads_past_;
  TwoTimeFunction from_;
  TwoTimeFunction to_;

  Instant t_;
  std::vector<Mark> cuts_;
};

}  // namespace sincconv::internal
