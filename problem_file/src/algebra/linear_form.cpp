#include "algebra/linear_form.hpp"

#include <functional>
#include <map>

namespace sincconv::reader {

LinearForm linear_form(const Graph& graph, Id f) {
  LinearForm form;
  std::map<Id, Complex, std::greater<>> waiting{{f, 1}};
  while (!waiting.empty()) {
    const auto [id, factor] = *waiting.begin();
    waiting.erase(waiting.begin());
    const Node node = graph[id];
    if (node.op == Op::constant) {
      form.constant += factor * node.value;
    } else if (node.op == Op::add || node.op == Op::subtract) {
      waiting[node.a] += factor;
      waiting[node.b] += node.op == Op::add ? factor : -factor;
    } else if (node.op == Op::multiply && graph.is_constant(node.a)) {
      waiting[node.b] += factor * graph[node.a].value;
    } else if (factor != 0.0) {
      form.terms.push_back({id, factor});
    }
  }
  return form;
}

}  // namespace sincconv::reader
