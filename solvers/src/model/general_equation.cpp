#include "model/callback_system.hpp"
#include "sincconv/solve.hpp"

namespace sincconv {
namespace internal {
namespace {

template <class Scalar>
struct GeneralModel {
  BasicGeneralEquation<Scalar> equation;
  std::size_t slopes = 0;           ///< how many the Jacobian callback writes
  std::vector<std::size_t> kept{};  ///< which of them are in the pattern
  std::vector<Scalar> state{};
  std::vector<Scalar> result{};

  /// The results start as zeros, so a callback may skip those.
  std::span<const Scalar> call(const typename BasicGeneralEquation<Scalar>::Function& function, double t,
                               std::size_t count) {
    result.assign(count, 0);
    const std::span<const Scalar> all(state);
    if (count > 0) function(t, all.first(equation.unknowns), all.subspan(equation.unknowns), result);
    return result;
  }
  void read(In<Scalar> in) {
    state.resize(equation.unknowns + equation.memory.size());
    for (std::size_t s = 0; s < state.size(); ++s) state[s] = in[s];
  }
  static void write(std::span<const Scalar> values, std::size_t first, Out<Scalar> out) {
    for (std::size_t c = 0; c < values.size(); ++c) out.set(first + c, values[c]);
  }

  void equations(double t, In<Scalar> in, Out<Scalar> out) {
    read(in);
    write(call(equation.residual, t, equation.unknowns), 0, out);
    write(call(equation.integrands, t, equation.memory.size()), equation.unknowns, out);
  }
  void jacobian(double t, In<Scalar> in, Out<Scalar> out) {
    read(in);
    const auto values = call(equation.jacobian, t, slopes);
    for (std::size_t e = 0; e < kept.size(); ++e) out.set_slope(e, values[kept[e]]);
  }
  void outputs(double t, In<Scalar> in, Out<Scalar> out) {
    read(in);
    write(equation.outputs ? call(equation.outputs, t, equation.output_count) : std::span<const Scalar>(state), 0, out);
  }
};

template <class Scalar>
std::shared_ptr<const System> lowered(const BasicGeneralEquation<Scalar>& equation) {
  const std::size_t states = equation.unknowns + equation.memory.size();
  require_callback(equation.residual, "residual");
  if (!equation.memory.empty()) require_callback(equation.integrands, "integrands");
  if (equation.output_count > 0) require_callback(equation.outputs, "outputs");
  if (equation.outputs) require(equation.output_count > 0, "output_count", 0, "positive when outputs is given");
  if (!equation.guess.empty()) require_count("guess", equation.guess.size(), equation.unknowns);

  Outline<Scalar> outline;
  outline.interval = equation.interval;
  outline.unknowns = equation.unknowns;
  outline.memory = equation.memory;
  outline.outputs = equation.outputs ? equation.output_count : states;
  outline.has_jacobian = static_cast<bool>(equation.jacobian);
  outline.guess = equation.guess;
  outline.breakpoints = equation.breakpoints;
  const auto entries = entries_or_dense(equation.sparsity, states, states);
  GeneralModel<Scalar> model{equation, entries.size()};
  for (std::size_t e = 0; e < entries.size(); ++e) {
    const auto [row, column] = entries[e];
    const bool allowed = row < equation.unknowns || column < row;
    require(allowed || equation.sparsity.empty(), "the column of an integrand's entry", static_cast<double>(column),
            "below its row, since an integrand may use only earlier memory terms");
    if (!allowed) continue;
    outline.pattern.push_back({row, column});
    model.kept.push_back(e);
  }
  return make_system(outline, std::move(model));
}

}  // namespace
}  // namespace internal

template <class Scalar>
Problem::Problem(const BasicGeneralEquation<Scalar>& equation) : system_(internal::lowered(equation)) {}

template SINCCONV_API Problem::Problem(const GeneralEquation&);
template SINCCONV_API Problem::Problem(const ComplexGeneralEquation&);

}  // namespace sincconv
