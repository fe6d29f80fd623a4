#include "lower/differentiated.hpp"

#include <optional>
#include <utility>

#include "algebra/linear_form.hpp"
#include "algebra/parts.hpp"
#include "algebra/piecewise.hpp"

namespace sincconv::reader {
namespace {

// factor · (at_once·integrand + kernel ∗ integrand)
struct Convolved {
  Complex factor;
  Complex at_once;
  KernelBuilder::Terms kernel;
  Id integrand;
  Origin origin;
};

struct Derivative {
  std::vector<Convolved> left;
  Id right = no_node;
  SingularPart jumps;  // of the right side, as the impulses of its derivative
};

// Takes out the undelayed impulses, which cancel to rounding where the kernel starts from 0.
Complex take_impulses(KernelBuilder::Terms& terms) {
  Complex sum = 0;
  double size = 0;
  std::erase_if(terms, [&](const internal::KernelTerm& term) {
    if (term.delay != 0 || !std::holds_alternative<internal::ImpulseShape>(term.shape)) return false;
    sum += term.factor;
    size += std::abs(term.factor);
    return true;
  });
  return std::abs(sum) > time_resolution * size ? sum : 0;
}

std::optional<Derivative> derivative_of(Graph& graph, Memory& memory, Id residual) {
  const LinearForm form = linear_form(graph, residual);
  Derivative derivative;
  Id right = graph.constant(-form.constant);
  std::vector<std::pair<std::size_t, Complex>> convolutions;
  for (const auto& [id, factor] : form.terms) {
    const Node node = graph[id];
    if (!node.on_state) {
      right = graph.add(right, graph.scale(-factor, id));
      continue;
    }
    if (node.op != Op::state || node.index < memory.orders.size()) return {};
    const std::size_t k = node.index - memory.orders.size();
    const Origin& origin = memory.origins[k];
    // An unknown is an integral too, unless events add to it.
    if (!origin.functionals.empty() || (!origin.syntax && !memory.document().events.empty())) return {};
    convolutions.emplace_back(k, factor);
    right = graph.subtract(right, graph.constant(factor * memory.terms[k].initial));
    if (origin.syntax && memory.holds_unknown(memory.integrands[k])) derivative.jumps.cause = origin.syntax;
  }
  if (!derivative.jumps.cause) return {};
  for (const auto& [k, factor] : convolutions) {
    Origin origin = memory.origins[k];
    if (!origin.syntax) origin = {.syntax = derivative.jumps.cause};
    auto kernel =
        memory.kernels->derivative(internal::KernelAccess::terms(memory.terms[k].kernel), origin.syntax->place);
    if (!kernel) return {};
    const Complex at_once = take_impulses(*kernel);
    origin.differentiated = true;
    derivative.left.push_back({factor, at_once, std::move(*kernel), memory.integrands[k], origin});
  }
  auto parts = split_parts(graph, right);
  if (!parts) return {};
  for (Id* part : {&parts->real, &parts->imaginary}) {
    if (graph.equals(*part, 0)) continue;
    const auto slope = piecewise_derivative(graph, *part, 0, memory.interval);
    if (!slope) return {};
    const Complex unit = part == &parts->real ? 1 : Complex(0, 1);
    for (const auto& [time, height] : slope->jumps) derivative.jumps.heights[{0, time}] += unit * height;
    *part = slope->slope;
  }
  derivative.right = join_parts(graph, *parts);
  return derivative;
}

}  // namespace

bool differentiate_first_kind(Graph& graph, Memory& memory, Id& residual) {
  constexpr int most_derivatives = 6;
  int count = 0;
  for (; count < most_derivatives; ++count) {
    auto derivative = derivative_of(graph, memory, residual);
    if (!derivative) break;
    Id sum = graph.constant(0);
    for (auto& [factor, at_once, kernel, integrand, origin] : derivative->left) {
      const Id later = memory.term(internal::KernelAccess::make(std::move(kernel)), integrand, 0, origin);
      sum = graph.add(sum, graph.scale(factor, graph.add(later, graph.scale(at_once, integrand))));
    }
    if (!graph[sum].on_state) break;
    if (!derivative->jumps.heights.empty()) {
      // As in a creep test, where the strain jumps with the stress. The next lowering finds no such jumps here.
      memory.derivatives->take_up_impulses(
          graph.subtract(sum, memory.derivatives->impulses.integral(derivative->jumps, 0)));
      break;
    }
    residual = graph.subtract(sum, derivative->right);
  }
  return count > 0;
}

}  // namespace sincconv::reader
