// A Volterra equation in the general form: z = u, v = k * g(t, z), and R = z − f − v or v − f.
#include "model/callback_system.hpp"
#include "sincconv/solve.hpp"

namespace sincconv {
namespace internal {
namespace {

template <class Scalar>
struct VolterraModel {
  BasicVolterraEquation<Scalar> equation;

  void equations(double t, In<Scalar> state, Out<Scalar> out) const {
    const Scalar forcing = equation.forcing ? equation.forcing(t) : Scalar{};
    out.set(0, equation.kind == Kind::second ? state[0] - forcing - state[1] : state[1] - forcing);
    out.set(1, equation.integrand ? equation.integrand(t, state[0]) : state[0]);
  }
  void jacobian(double t, In<Scalar> state, Out<Scalar> out) const {
    if (equation.integrand) out.set_slope(0, equation.jacobian(t, state[0]));
  }
  void outputs(double /*t*/, In<Scalar> state, Out<Scalar> out) const { out.set(0, state[0]); }
};

template <class Scalar>
std::shared_ptr<const System> lowered(const BasicVolterraEquation<Scalar>& equation) {
  Outline<Scalar> outline;
  outline.interval = equation.interval;
  outline.unknowns = 1;
  outline.memory = {{equation.kernel, {}}};
  outline.outputs = 1;
  outline.linear = !equation.integrand;
  outline.has_jacobian = outline.linear || equation.jacobian;
  outline.pattern = {{1, 0, outline.linear ? std::optional(1.0) : std::nullopt},
                     {0, 1, equation.kind == Kind::second ? -1 : 1}};
  if (equation.kind == Kind::second) outline.pattern.push_back({0, 0, 1});
  outline.breakpoints = equation.breakpoints;
  return make_system(outline, VolterraModel<Scalar>{equation});
}

}  // namespace
}  // namespace internal

template <class Scalar>
Problem::Problem(const BasicVolterraEquation<Scalar>& equation) : system_(internal::lowered(equation)) {}

template SINCCONV_API Problem::Problem(const VolterraEquation&);
template SINCCONV_API Problem::Problem(const ComplexVolterraEquation&);

}  // namespace sincconv
