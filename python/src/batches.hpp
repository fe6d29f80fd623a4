// Python functions that are called once for all the nodes of a panel.
//
// The C++ equations call their functions one time after another. So each evaluation runs twice: first the calls are
// only noted, then Python answers them together, and the second run reads the answers. The solver needs no GIL in
// between.
#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <type_traits>
#include <vector>

#include "binding.hpp"

namespace sincconv::python {

class Batches {
 public:
  /// `function` maps times (k) and arguments (k × inputs) to results (k × outputs). All are arrays of doubles, with
  /// complex numbers as pairs. It must outlive this object. Returns its number for call().
  std::size_t add(nb::handle function);

  template <class Scalar>
  void call(std::size_t function, double t, std::span<const Scalar> in, std::span<Scalar> out) {
    constexpr std::size_t width = std::is_same_v<Scalar, Complex> ? 2 : 1;
    call_real(batches_[function], t, {reinterpret_cast<const double*>(in.data()), width * in.size()},
              {reinterpret_cast<double*>(out.data()), width * out.size()});
  }

  /// The same problem, with its calls in batches. It is for one solve, which this object must outlive.
  Problem batched(const Problem& problem);

  /// Runs one evaluation of the equations, twice if it calls Python.
  void evaluate(const std::function<void()>& evaluation);

 private:
  enum class Phase { direct, noting, reading };

  struct Batch {
    nb::handle function;
    std::vector<double> times{};
    std::vector<double> arguments{};
    std::vector<double> results{};
    std::size_t outputs = 0;
    std::size_t read = 0;  ///< of the results
  };

  void call_real(Batch& batch, double t, std::span<const double> in, std::span<double> out);
  static void answer(Batch& batch);

  std::vector<Batch> batches_;
  Phase phase_ = Phase::direct;
};

}  // namespace sincconv::python
