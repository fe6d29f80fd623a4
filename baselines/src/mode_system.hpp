// A problem as differential equations in its modes w: w′ = −rate·w + weight·G(t, z, v), v = initial + Σ w, R = 0.
#pragma once

#include <deque>
#include <span>
#include <vector>

#include "kernel_modes.hpp"
#include "point_equations.hpp"

namespace sincconv::baselines {

class ModeSystem {
 public:
  /// Throws NotApplicable.
  ModeSystem(const internal::System& system, const KernelAccuracy& accuracy);

  /// The length of w, with its padding.
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::size_t modes() const { return modes_; }
  [[nodiscard]] double fastest_rate() const;
  PointEquations& equations() { return equations_; }

  /// Sets the memory terms of equations() from w.
  void load(const double* w);

  /// w′ for the w last loaded and the G last evaluated.
  void derivative(const double* w, double* out) const;

  /// Solves x − gamma·δw′ = b and δR = a at the last evaluation, in O(modes): the modes are eliminated, which leaves a
  /// system in δz and δv. It replaces a by δz, and no a stands for zeros. False if the matrix is singular.
  bool solve_newton(double gamma, const double* b, double* x, std::span<double> a);

  /// Weights for SUNDIALS's norm over `length` components. Each set of modes is held to
  /// relative × (the largest magnitude of its output so far, or that assumed) + absolute.
  void error_weights(const double* w, double relative, double absolute, std::size_t length, double* out);

  /// An output that starts at zero is assumed to reach a magnitude of 1. This puts what was seen in its place, and
  /// tells whether that is so much less that the integration should be repeated.
  bool correct_magnitudes();

 private:
  struct Stage {
    ModeSet* modes;
    std::size_t offset;  ///< in w
    std::size_t term;    ///< the memory term
    bool first;          ///< of its chain: the input is G
    bool last;           ///< of its chain: the output adds to v
    double assumed;
    double seen = 0;
    double output = 0;
    double response = 0;
  };

  bool prepare(double gamma);

  const internal::System& system_;
  PointEquations equations_;
  std::deque<std::vector<Chain>> chains_;  ///< of each distinct kernel
  std::vector<ModeSet*> sets_;
  std::vector<Stage> stages_;
  std::size_t size_ = 0;
  std::size_t modes_ = 0;

  double gamma_ = 0;
  int solves_ = 0;  ///< since the Jacobian was renewed
  std::vector<double> gains_;
  std::vector<double> reduced_;
};

}  // namespace sincconv::baselines
