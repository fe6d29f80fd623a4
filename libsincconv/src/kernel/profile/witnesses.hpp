// Samples of a kernel that every piece must agree with, so that no narrow feature hides between a piece's nodes.
#pragma once

#include <span>
#include <vector>

#include "kernel/profile/piece.hpp"

namespace sincconv::internal {

class Witnesses {
 public:
  explicit Witnesses(double length) : length_(length) {}

  /// Takes in those that are finite.
  void add(std::span<const Sample> samples);

  /// Forgets those strictly between two lags.
  void dismiss(double from, double to);

  /// Those strictly between two lags, ascending.
  [[nodiscard]] std::span<const Sample> between(double from, double to) const;

  /// A low estimate of ∫ |k| from 0 to `lag`.
  [[nodiscard]] double mass(double lag) const;

  /// A low estimate of ∫ |k| beyond `lag`, as much as it weighs against an integrand that grows as fast as doubles
  /// allow.
  [[nodiscard]] double later_mass(double lag) const;

 private:
  void weigh();
  [[nodiscard]] double discount(double gap) const;

  double length_;
  std::vector<Sample> samples_;
  std::vector<double> masses_;
  std::vector<double> later_masses_;
};

/// Whether the piece, whose series may err by `allowance`, gives the samples of f up to their noise.
bool agrees(const ProfilePiece& piece, double allowance, std::span<const Sample> samples, const Sampler& f);

}  // namespace sincconv::internal
