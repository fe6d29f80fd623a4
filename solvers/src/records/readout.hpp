// From the states of a superposition to the outputs, and to their errors.
#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "model/context.hpp"
#include "records/affine.hpp"
#include "records/forcing.hpp"
#include "records/superposition.hpp"
#include "result/result.hpp"

namespace sincconv::internal {

/// The outputs at any time. They come from the system itself if it may be kept. A caller's callbacks may not, so
/// their outputs must be affine, and are kept as coefficients·state + Σ shares·signal.
struct Readout final : DenseOutput {
  Superposition sum;
  std::size_t outputs = 0;

  std::shared_ptr<const System> system;
  std::shared_ptr<const Stretches> stretches;

  struct Feedthrough {
    std::shared_ptr<const MomentTree> tree;
    std::vector<double> shares;
    double misfit = 0;
  };
  Coefficients coefficients;
  std::vector<Feedthrough> feedthrough;

  void evaluate(std::span<const double> times, std::span<double> out) const override;

  /// The outputs from the coefficients.
  void combine(double t, std::span<const double> state, std::span<double> out) const;
};

struct Inspection {
  const Coefficients* unproven = nullptr;  ///< of the equations, if only probing suggests them
  std::span<const double> times;           ///< ascending: where to look besides the rows
  std::span<const double> state_errors;
};

/// Goes through all the rows, and returns the error in the measure of the tolerance. It is infinite if an output is
/// not finite or has a pole, or if anything that was taken for affine is not so along the solution.
double inspect(const Context& context, const Readout& readout, const Inspection& inspection);

}  // namespace sincconv::internal
