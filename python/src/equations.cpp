// Equations whose functions are Python's.
#include <array>
#include <span>

#include "batches.hpp"
#include "binding.hpp"

namespace sincconv::python {
namespace {

using Span = std::pair<double, double>;
using Function = std::optional<nb::callable>;

/// The waypoints, and root functions of the time and an array of doubles.
using Hints = std::pair<std::vector<double>, std::vector<nb::callable>>;

template <class Equation>
Outcome solve_batched(const Equation& equation, Batches& batches, const Hints& hints, const Array<>& times,
                      const Pairs& given) {
  const Overrides overrides = to_overrides(given);
  Options options = options_for(Options(), overrides);
  options.waypoints = hints.first;
  for (const nb::handle root : hints.second) {
    options.roots.emplace_back([root](double t, std::span<const double> values) {
      const nb::gil_scoped_acquire locked;
      return nb::cast<double>(root(t, to_numpy(std::vector(values.begin(), values.end()))));
    });
  }
  const Problem problem = batches.batched(Problem(equation));
  return solve_interruptibly(method_for("auto", overrides), problem, std::move(options),
                             times_within(problem.interval(), to_vector(times)));
}

/// Each row of `initial` holds an unknown's value at the start, and then the derivatives that its order needs.
template <class Scalar>
Outcome solve_fde(const nb::callable& rhs, const Function& jacobian, Span span, const std::vector<double>& orders,
                  const std::vector<std::vector<Scalar>>& initial,
                  const std::vector<std::pair<std::size_t, std::size_t>>& sparsity,
                  const std::vector<double>& breakpoints, const Hints& hints, const Array<>& times,
                  const Pairs& options) {
  Batches batches;
  const auto batched = [&batches](nb::handle function) {
    return [&batches, number = batches.add(function)](double t, std::span<const Scalar> y, std::span<Scalar> out) {
      batches.call(number, t, y, out);
    };
  };
  BasicFractionalOde<Scalar> equation{
      .interval = {span.first, span.second}, .orders = orders, .rhs = batched(rhs), .breakpoints = breakpoints};
  if (jacobian) equation.jacobian = batched(*jacobian);
  for (const std::vector<Scalar>& row : initial) {
    equation.initial.push_back(row.at(0));
    equation.initial_derivatives.emplace_back(row.begin() + 1, row.end());
  }
  for (const auto& [row, column] : sparsity) equation.sparsity.push_back({row, column});
  return solve_batched(equation, batches, hints, times, options);
}

template <class Scalar>
Outcome solve_volterra(const Kernel& kernel, const nb::callable& forcing, const Function& integrand,
                       const Function& jacobian, Span span, bool first_kind, const std::vector<double>& breakpoints,
                       const Hints& hints, const Array<>& times, const Pairs& options) {
  Batches batches;
  // Without u it is the forcing.
  const auto batched = [&batches](nb::handle function) {
    return [&batches, number = batches.add(function)](double t, auto... u) {
      const std::array<Scalar, sizeof...(u)> arguments{u...};
      Scalar value{};
      batches.call<Scalar>(number, t, arguments, {&value, 1});
      return value;
    };
  };
  BasicVolterraEquation<Scalar> equation{.interval = {span.first, span.second},
                                         .kind = first_kind ? Kind::first : Kind::second,
                                         .kernel = kernel,
                                         .forcing = batched(forcing),
                                         .breakpoints = breakpoints};
  if (integrand) equation.integrand = batched(*integrand);
  if (jacobian) equation.jacobian = batched(*jacobian);
  return solve_batched(equation, batches, hints, times, options);
}

template <class Scalar>
void bind_for(nb::module_& module, const char* fde, const char* volterra) {
  using nb::arg;
  module.def(fde, solve_fde<Scalar>, arg("rhs"), arg("jacobian").none(), arg("span"), arg("orders"), arg("initial"),
             arg("sparsity"), arg("breakpoints"), arg("hints"), arg("times"), arg("options"));
  module.def(volterra, solve_volterra<Scalar>, arg("kernel"), arg("forcing"), arg("integrand").none(),
             arg("jacobian").none(), arg("span"), arg("first_kind"), arg("breakpoints"), arg("hints"), arg("times"),
             arg("options"));
}

}  // namespace

void bind_equations(nb::module_& module) {
  bind_for<double>(module, "solve_fde", "solve_volterra");
  bind_for<Complex>(module, "solve_complex_fde", "solve_complex_volterra");
}

}  // namespace sincconv::python
