#include "algebra/linear_form.hpp"

#include <functional>

#include "algebra/worklist.hpp"

namespace sincconv::reader {

LinearForm linear_form(const Graph& graph, Id f) {
  LinearForm form;
  Worklist<Complex> waiting;
  waiting.push(f, 1);
  while (!waiting.empty()) {
    const auto [id, factor] = waiting.pop(std::plus());
    const Node node = graph[id];
    if (node.op == Op::constant) {
      form.constant += factor * node.value;
    } else if (node.op == Op::add || node.op == Op::subtract) {
      waiting.push(node.a, factor);
      waiting.push(node.b, node.op == Op::add ? factor : -factor);
    } else if (node.op == Op::multiply && graph.is_constant(node.a)) {
      waiting.push(node.b, factor * graph[node.a].value);
    } else if (factor != 0.0) {
      form.terms.push_back({id, factor});
    }
  }
  return form;
}

}  // namespace sincconv::reader
