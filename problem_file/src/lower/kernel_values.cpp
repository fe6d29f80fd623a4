// Kernels as expressions again, for their values at given lags.
#include <cmath>
#include <memory>

#include "lower/kernels.hpp"
#include "sincconv/internal/kernel_profile.hpp"
#include "special/inverse_transform.hpp"

namespace sincconv::reader {

Id KernelBuilder::value(std::span<const internal::KernelTerm> kernel, Place place) try {
  const Id t = graph_.time();
  Id sum = graph_.constant(0);
  for (const internal::KernelTerm& term : internal::split_impulses(kernel, length_)) {
    if (term.delay >= length_) continue;
    Id shape = no_node;
    if (const auto* power = std::get_if<internal::PowerShape>(&term.shape)) {
      shape = graph_.multiply(graph_.scale(1 / std::tgamma(power->order), graph_.raise(t, power->order - 1)),
                              graph_.call(Op::exp, graph_.scale(-power->rate.real(), t)));
      const Id phase = graph_.scale(power->rate.imag(), t);
      const Complex turned = term.factor * Complex(0, -1);
      const auto kept = [&](Complex factor) { return graph_.is_complex() ? factor : factor.real(); };
      shape = graph_.multiply(shape, graph_.add(graph_.scale(kept(term.factor), graph_.call(Op::cos, phase)),
                                                graph_.scale(kept(turned), graph_.call(Op::sin, phase))));
    } else if (const auto* function = std::get_if<std::shared_ptr<const internal::LagFunction>>(&term.shape)) {
      shape = graph_.scale(term.factor, expressions_.at(function->get()));
    } else if (const auto* table = std::get_if<std::shared_ptr<const Table>>(&term.shape)) {
      shape = graph_.scale(term.factor, graph_.interpolate(*table, t));
    } else if (std::holds_alternative<internal::ImpulseShape>(term.shape)) {
      fail(place, "this kernel holds an impulse, which has no value",
           "subtract from the transform its limit for large s, or use the kernel in conv");
    } else {
      const auto part = [&](Complex unit) {  // with room for the rounding of a lag
        const double reach = length_ * (1 + 4 * time_resolution);
        return graph_.inverse_transform(
            std::make_shared<const InverseTransform>(internal::KernelTerm{term.shape, unit}, reach), t);
      };
      shape = part(1);
      if (!std::get<std::shared_ptr<const internal::Transform>>(term.shape)->real) {
        shape = graph_.add(shape, graph_.scale({0, 1}, part({0, -1})));
      }
      shape = graph_.scale(term.factor, shape);
    }
    const Id lag = graph_.subtract(t, graph_.constant(term.delay));
    sum = graph_.add(sum, graph_.multiply(graph_.call(Op::step, lag), graph_.substitute_time(shape, lag)));
  }
  return sum;
} catch (const KernelError& error) {
  fail(place, error.what(), "docs/kernels.md lists what a transform must satisfy");
}

Id KernelBuilder::inverse(Id transform, Place place) {
  define_transform(0, transform, place);
  const Id left = graph_.subtract(graph_.constant(length_), graph_.time());
  const Id beyond = graph_.multiply(graph_.call(Op::step, graph_.scale(-1, left)), graph_.raise(left, 0.5));
  return graph_.add(value(transforms_[0], place), beyond);
}

}  // namespace sincconv::reader
