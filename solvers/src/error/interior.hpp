// A solved panel between its nodes: the equations and the markers along the interpolants of the states.
#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "collocation/track.hpp"

namespace sincconv::internal {

/// See System::markers.
enum class MarkerKind { pole, crossing, front, peak, lookup };

/// Changes each of the first `count` columns by about the share `nudge`. How a function responds shows the size of its
/// terms.
void nudge_states(Matrix& values, std::size_t count);
constexpr double nudge = 1e-8;  ///< half the digits, as for a difference quotient

/// Points are shares of the panel. Each result has a row for each point, and lasts until the next call.
class Interior {
 public:
  explicit Interior(const Context& context);

  /// The system's markers, followed by Options::roots.
  [[nodiscard]] std::size_t markers() const { return kinds_.size(); }
  [[nodiscard]] MarkerKind kind(std::size_t marker) const { return kinds_[marker]; }

  /// What follows refers to the track's last panel.
  void enter(const Track& track) { track_ = &track; }

  /// The markers at the nodes, for these states.
  void markers_at_nodes(const Matrix& states, Matrix& out) { evaluate_markers(track_->times(), states, out); }

  /// How much the markers change at the nodes if each state moves by about the finest detail of its interpolant. What a
  /// marker does within that is no fact about the solution.
  void blur(const Matrix& markers, Matrix& out);

  /// Interpolates the states to the points, and returns their times.
  Times place_states(std::span<const double> points) { return place(points, context_.layout.states); }
  Matrix& states() { return interpolated_; }

  const Matrix& markers_at(std::span<const double> points);

  /// With the columns of Layout: R, G and the outputs as evaluated, less their interpolants.
  const Matrix& defects_at(std::span<const double> points);

  /// The samples around a minimum.
  struct Valley {
    std::array<double, 9> points{};
    std::size_t lowest = 0;
    double depth = 0;  ///< the value there
    double rim = 0;    ///< the highest value among them

    [[nodiscard]] double where() const { return points[lowest]; }
  };

  /// Closes in on a minimum of sign·marker between two points, until `enough` says so or rounding ends it. It takes no
  /// smoothness for granted. If the marker is lowest at an end of the panel, that end is the result.
  Valley descend(std::size_t marker, double sign, double from, double to,
                 const std::function<bool(const Valley&)>& enough);

 private:
  Times place(std::span<const double> points, std::size_t columns);
  void evaluate_markers(const Times& times, const Matrix& states, Matrix& out);
  void sample(std::size_t marker, double sign, Valley& valley);

  const Context& context_;
  std::vector<MarkerKind> kinds_;
  const Track* track_ = nullptr;

  std::vector<double> offsets_;
  std::vector<double> rests_;
  Matrix basis_;
  Matrix interpolated_;
  Matrix result_;
  Matrix outputs_;
};

}  // namespace sincconv::internal
