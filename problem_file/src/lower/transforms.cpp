#include "lower/transforms.hpp"

#include <algorithm>
#include <vector>

#include "algebra/linear_form.hpp"
#include "algebra/wide_range.hpp"

namespace sincconv::reader {

void evaluate(const Program& program, bool complex, std::span<const double> lags, const double* s,
              std::span<Complex> values) {
  const std::size_t count = values.size();
  std::vector<double> out(2 * count);
  if (complex) {
    Machine<Complex>(program).run(0, {0, lags, not_a_number}, s, out.data());
  } else {
    Machine<double>(program).run(0, {0, lags, not_a_number}, s, out.data());
  }
  for (std::size_t k = 0; k < count; ++k) values[k] = {out[k], out[count + k]};
}

void evaluate_with_errors(const std::shared_ptr<const Program>& program, std::span<const double> lags,
                          std::span<Complex> values, std::span<double> errors) {
  std::vector<double> out(lags.size());
  Machine<double> machine(*program);
  machine.run(0, {0, lags, not_a_number}, nullptr, out.data());
  machine.write_errors(0, errors);
  std::ranges::copy(out, values.begin());
}

internal::Transform compile_transform(const Graph& graph, Id f) {
  if (WideRangeFunction wide(graph, f); wide.is_needed()) return {std::move(wide), !graph[f].imaginary};
  return {[program = Program(graph, {{{f}}})](std::span<const Complex> s, std::span<Complex> values) {
            std::vector<double> parts(2 * s.size());
            for (std::size_t k = 0; k < s.size(); ++k) {
              parts[k] = s[k].real();
              parts[s.size() + k] = s[k].imag();
            }
            evaluate(program, true, std::span(parts).first(s.size()), parts.data(), values);
          },
          !graph[f].imaginary};
}

Id with_roots_rationalised(Graph& graph, Id f) {
  return graph.rebuild(f, [&](const Node& node) {
    if ((node.op != Op::add && node.op != Op::subtract) || !graph.is_constant(node.a)) return no_node;
    const LinearForm sum = linear_form(graph, graph.call(node.op, node.a, node.b));
    if (sum.terms.size() != 1) return no_node;
    const auto [id, factor] = sum.terms.front();
    const Node root = graph[id];
    if (root.op != Op::raise || root.value != 0.5) return no_node;
    const LinearForm radicand = linear_form(graph, root.a);
    const Complex at_zero = std::sqrt(radicand.constant);
    if (!(std::abs(sum.constant + factor * at_zero) < time_resolution * std::abs(sum.constant))) return no_node;
    Id x = graph.constant(0);
    for (const auto& term : radicand.terms) x = graph.add(x, graph.scale(factor * term.factor, term.node));
    return graph.divide(x, graph.add(graph.constant(at_zero), id));
  });
}

Complex transform_at(const Graph& graph, Id f, Complex s) {
  Complex value = 0;
  compile_transform(graph, f).evaluate({&s, 1}, {&value, 1});
  return value;
}

std::optional<double> log_power_in(Graph& graph, Id f) {
  const Id s = graph.state(0);
  const Node product = graph[f];
  if (product.op != Op::multiply) return {};
  const auto of_s = [&](Id id, Op op) { return graph[id].op == op && graph[id].a == s; };
  for (const auto& [logarithm, power] : {std::pair{product.a, product.b}, {product.b, product.a}}) {
    const double order = -graph[power].value.real();
    if (of_s(logarithm, Op::log) && of_s(power, Op::raise) && order > 0) return order;
  }
  return {};
}

std::pair<Complex, Id> factored(Graph& graph, Id f) {
  const Node node = graph[f];
  if (node.op == Op::multiply && graph.is_constant(node.a)) return {graph[node.a].value, node.b};
  if (node.op == Op::divide && graph.is_constant(node.a))
    return {graph[node.a].value, graph.divide(graph.constant(1), node.b)};
  return {1, f};
}

std::pair<Complex, Id> divided(Graph& graph, Id f, double s) {
  const auto [scale, quotient] = factored(graph, f);
  const Node node = graph[quotient];
  if (node.op != Op::divide) return {0, f};
  const LinearForm above = linear_form(graph, node.a);
  const LinearForm below = linear_form(graph, node.b);
  const auto size = [&](const LinearForm::Term& term) {
    return std::abs(term.factor * transform_at(graph, term.node, s));
  };
  const auto lead = std::ranges::max_element(below.terms, {}, size);
  if (lead == below.terms.end() || !(size(*lead) > std::abs(below.constant))) return {0, f};
  const auto shared = std::ranges::find(above.terms, lead->node, &LinearForm::Term::node);
  if (shared == above.terms.end()) return {0, f};
  const Complex limit = shared->factor / lead->factor;
  Id rest = graph.constant(above.constant - limit * below.constant);
  for (const auto& [form, weight] : {std::pair{&above, Complex(1)}, std::pair{&below, -limit}}) {
    for (const auto& [id, factor] : form->terms) {
      if (id != lead->node) rest = graph.add(rest, graph.scale(weight * factor, id));
    }
  }
  return {scale * limit, graph.scale(scale, graph.divide(rest, node.b))};
}

}  // namespace sincconv::reader
