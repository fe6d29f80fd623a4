// The convolution p(t) = ∫₀ᵗ f(t − s) g(s) ds step by step, for codes that own their time loop.
#pragma once

#include <Eigen/Core>
#include <concepts>
#include <cstddef>
#include <memory>
#include <span>

#include "sincconv/export.hpp"
#include "sincconv/grid.hpp"
#include "sincconv/kernel.hpp"
#include "sincconv/types.hpp"

namespace sincconv {

struct RunningOptions {
  std::size_t columns = 1;   ///< how many functions g share the kernel
  double horizon = 0;        ///< the latest time that will be reached; it must be given
  double tolerance = 1e-10;  ///< of the compressed past, relative to ∫ |f| |g|
  int degree = 1;            ///< of the polynomial that stands for g on a step, from 0 to 23
};

namespace internal {

/// All of BasicRunningConvolution that is compiled. Complex numbers cross as pairs of doubles, and Eigen not at all.
class SINCCONV_API RunningState {
 public:
  struct Step {
    std::span<const double> nodes;
    const double* weights;
    const double* past;
  };

  RunningState(const Kernel& kernel, const RunningOptions& options, bool complex);
  RunningState(const RunningState& other);
  RunningState(RunningState&& other) noexcept;
  RunningState& operator=(RunningState other) noexcept;
  ~RunningState();

  Step prepare(double length, const SincNodes* sinc_nodes);
  void append(const double* values, std::size_t count, std::size_t rows);  ///< `rows` is 0 if the shape is not known
  [[nodiscard]] const RunningOptions& options() const;
  [[nodiscard]] double time() const;
  [[nodiscard]] std::size_t size() const;

 private:
  struct Data;
  [[nodiscard]] Data& data() const;
  std::unique_ptr<Data> data_;
};

}  // namespace internal

/// Carries the past of several functions g under one kernel, from time 0. On each step g is a polynomial, or a Sinc
/// interpolant, through its values at the step's nodes; it may jump between steps. The convolution of that g is exact
/// to the tolerance, and how well it stands for the true one is up to the caller's steps.
///
/// The past is compressed into sums of exponentials, so neither the cost of a step nor the storage grows with it; a
/// delay keeps the steps that it still reaches. A copy is independent, and so can roll steps back or go to another
/// thread. Misuse throws std::invalid_argument, and changes nothing. `solve` marches on the same operator.
template <class Value>
  requires std::same_as<Value, double> || std::same_as<Value, Complex>
class BasicRunningConvolution {
 public:
  using Scalar = Value;
  using Matrix = Eigen::MatrixX<Scalar>;

  /// At the nodes, p = past + weights·g. These are views, valid until the next `prepare` or assignment.
  struct Step {
    std::span<const double> nodes;     ///< as fractions of the step, ascending
    Eigen::Map<const Matrix> weights;  ///< nodes × nodes
    Eigen::Map<const Matrix> past;     ///< nodes × columns
  };

  /// Throws KernelError if the kernel cannot be used up to the horizon.
  BasicRunningConvolution(const Kernel& kernel, const RunningOptions& options)
      : state_(kernel, options, std::same_as<Scalar, Complex>) {}

  /// The next step, on the degree + 1 Radau nodes, of which the last is its end. It replaces one that was not appended.
  Step prepare(double length) { return view(state_.prepare(length, nullptr)); }

  /// The same on a grid's nodes and with its length, for a g that is singular at an end of the step.
  Step prepare(const Grid& grid) { return view(state_.prepare(grid.interval().length(), &grid.sinc_nodes())); }

  /// Takes in g at the nodes of the prepared step, nodes × columns, and moves on to its end.
  template <class Values>
  void append(const Eigen::MatrixBase<Values>& g) {
    const Matrix& values = g.template cast<Scalar>();
    state_.append(reinterpret_cast<const double*>(values.data()), static_cast<std::size_t>(values.size()),
                  static_cast<std::size_t>(values.rows()));
  }

  /// The same for columns stored one after another.
  void append(std::span<const Scalar> g) { state_.append(reinterpret_cast<const double*>(g.data()), g.size(), 0); }

  [[nodiscard]] const RunningOptions& options() const { return state_.options(); }
  [[nodiscard]] double time() const { return state_.time(); }       ///< the end of the last appended step
  [[nodiscard]] std::size_t size() const { return state_.size(); }  ///< how many real numbers stand for the past

 private:
  [[nodiscard]] Step view(const internal::RunningState::Step& step) const {
    const auto nodes = static_cast<Eigen::Index>(step.nodes.size());
    return {step.nodes,
            {reinterpret_cast<const Scalar*>(step.weights), nodes, nodes},
            {reinterpret_cast<const Scalar*>(step.past), nodes, static_cast<Eigen::Index>(options().columns)}};
  }

  internal::RunningState state_;
};

using RunningConvolution = BasicRunningConvolution<double>;
using ComplexRunningConvolution = BasicRunningConvolution<Complex>;

}  // namespace sincconv
