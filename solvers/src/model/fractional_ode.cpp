// A Caputo system in the general form: zᵢ = D^α yᵢ and R = z − f(t, y). Memory terms lead from z down to y through each
// whole order that has an initial value, and delayed copies of y follow them.
#include "model/callback_system.hpp"
#include "sincconv/solve.hpp"

namespace sincconv {
namespace internal {
namespace {

template <class Scalar>
struct OdeModel {
  /// Shared, since it can be large. Its callbacks are copied, since they may hold scratch space.
  struct Structure {
    double start = 0;
    std::vector<double> delays;
    std::vector<std::size_t> arguments;   ///< the state that each argument of f is
    std::vector<std::size_t> integrands;  ///< the state that each integrand is
    std::size_t unknowns = 0;
    std::size_t slopes = 0;
  };
  std::shared_ptr<const Structure> structure;
  typename BasicFractionalOde<Scalar>::Function rhs;
  typename BasicFractionalOde<Scalar>::Function slopes;
  std::function<void(double, std::span<Scalar>)> history;
  std::vector<Scalar> y = std::vector<Scalar>(structure->arguments.size());
  std::vector<Scalar> result = std::vector<Scalar>(std::max(structure->unknowns, structure->slopes));

  void read(double t, In<Scalar> state) {
    const Structure& s = *structure;
    for (std::size_t a = 0; a < y.size(); ++a) y[a] = state[s.arguments[a]];
    for (std::size_t d = 0; d < s.delays.size(); ++d) {
      if (t > s.start + s.delays[d]) continue;
      history(std::min(t - s.delays[d], s.start), std::span(y).subspan((d + 1) * s.unknowns, s.unknowns));
    }
  }

  // Each result is cleared as it is read, so a callback may skip the ones that are zero.
  void equations(double t, In<Scalar> state, Out<Scalar> out) {
    const Structure& s = *structure;
    read(t, state);
    rhs(t, y, std::span(result).first(s.unknowns));
    for (std::size_t i = 0; i < s.unknowns; ++i) out.set(i, state[i] - std::exchange(result[i], 0));
    for (std::size_t k = 0; k < s.integrands.size(); ++k) out.set(s.unknowns + k, state[s.integrands[k]]);
  }
  void jacobian(double t, In<Scalar> state, Out<Scalar> out) {
    read(t, state);
    slopes(t, y, std::span(result).first(structure->slopes));
    for (std::size_t e = 0; e < structure->slopes; ++e) out.set_slope(e, -std::exchange(result[e], 0));
  }
  void outputs(double /*t*/, In<Scalar> state, Out<Scalar> out) const {
    for (std::size_t i = 0; i < structure->unknowns; ++i) out.set(i, state[structure->arguments[i]]);
  }
};

template <class Scalar>
void check(const BasicFractionalOde<Scalar>& equation) {
  const std::size_t count = equation.initial.size();
  require_callback(equation.rhs, "rhs");
  require(count > 0, "the size of initial", 0, "positive");
  if (equation.orders.size() != 1) require_count("orders", equation.orders.size(), count);
  if (!equation.initial_derivatives.empty()) {
    require_count("initial_derivatives", equation.initial_derivatives.size(), count);
  }
  constexpr double highest_order = 100;
  for (std::size_t i = 0; i < count; ++i) {
    const double order = equation.orders[i % equation.orders.size()];
    require(order > 0 && order <= highest_order, "an order", order, "positive, and at most 100");
    require_count("an unknown's initial_derivatives",
                  equation.initial_derivatives.empty() ? 0 : equation.initial_derivatives[i].size(),
                  static_cast<std::size_t>(std::ceil(order)) - 1);
  }
  for (const double delay : equation.delays) require(delay > 0 && std::isfinite(delay), "a delay", delay, "positive");
  if (!equation.delays.empty()) require_callback(equation.history, "history");
}

template <class Scalar>
std::shared_ptr<const System> lowered(const BasicFractionalOde<Scalar>& equation) {
  check(equation);
  const std::size_t count = equation.initial.size();
  auto structure = std::make_shared<typename OdeModel<Scalar>::Structure>();
  Outline<Scalar> outline;
  const auto add_term = [&](const Kernel& kernel, Scalar initial, std::size_t integrand) {
    outline.memory.push_back({kernel, initial});
    structure->integrands.push_back(integrand);
    return count + outline.memory.size() - 1;
  };

  // Terms are added level by level, so that those with one kernel stand together.
  auto& arguments = structure->arguments;
  Kernel kernel;
  double kernel_order = 0;
  for (std::size_t i = 0; i < count; ++i) arguments.push_back(i);
  const double highest = *std::max_element(equation.orders.begin(), equation.orders.end());
  for (std::size_t level = 0; static_cast<double>(level) < highest; ++level) {
    for (std::size_t i = 0; i < count; ++i) {
      const double order = equation.orders[i % equation.orders.size()];
      const auto whole = static_cast<std::size_t>(std::ceil(order)) - 1;
      if (level > whole) continue;
      const double gap = level == 0 ? order - static_cast<double>(whole) : 1;
      if (gap != kernel_order) kernel = fractional_kernel(kernel_order = gap);
      const Scalar initial = level == whole ? equation.initial[i] : equation.initial_derivatives[i][whole - level - 1];
      arguments[i] = add_term(kernel, initial, arguments[i]);
    }
  }
  outline.breakpoints = equation.breakpoints;
  for (const double delay : equation.delays) {
    kernel = delay_kernel(delay);
    for (std::size_t i = 0; i < count; ++i) arguments.push_back(add_term(kernel, 0, arguments[i]));
    outline.breakpoints.push_back(equation.interval.start + delay);
  }

  for (const auto [row, column] : entries_or_dense(equation.sparsity, count, arguments.size())) {
    outline.pattern.push_back({row, arguments[column]});
  }
  structure->slopes = outline.pattern.size();
  for (std::size_t i = 0; i < count; ++i) outline.pattern.push_back({i, i, 1});
  for (std::size_t k = 0; k < outline.memory.size(); ++k) {
    outline.pattern.push_back({count + k, structure->integrands[k], 1});
  }
  structure->start = equation.interval.start;
  structure->delays = equation.delays;
  outline.interval = equation.interval;
  outline.outputs = outline.unknowns = structure->unknowns = count;
  outline.has_jacobian = static_cast<bool>(equation.jacobian);
  return make_system(outline, OdeModel<Scalar>{structure, equation.rhs, equation.jacobian, equation.history});
}

}  // namespace
}  // namespace internal

template <class Scalar>
Problem::Problem(const BasicFractionalOde<Scalar>& equation) : system_(internal::lowered(equation)) {}

template SINCCONV_API Problem::Problem(const FractionalOde&);
template SINCCONV_API Problem::Problem(const ComplexFractionalOde&);

}  // namespace sincconv
