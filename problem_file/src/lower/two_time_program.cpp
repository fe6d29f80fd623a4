#include "lower/two_time_program.hpp"

#include <algorithm>
#include <memory>
#include <type_traits>
#include <unordered_map>
#include <utility>

#include "algebra/derivative.hpp"
#include "algebra/program.hpp"

namespace sincconv::reader {
namespace {

using internal::Functional;
using internal::time_columns;

enum Stage : std::size_t { value_stage, slopes_stage, uniform_stage };

// The times are states of this program, so that each point has its own. What is the same at all points, because it
// depends on t alone, is computed once, and follows the inputs as further states.
struct Compiled {
  Program program;
  std::size_t columns;  // of times and inputs
  std::size_t present;  // how many of the inputs are taken at t
  std::size_t uniform;
};

template <class Scalar>
class Runner {
 public:
  explicit Runner(std::shared_ptr<const Compiled> compiled)
      : compiled_(std::move(compiled)),
        machine_(std::make_shared<Machine<Scalar>>(compiled_->program)),
        uniform_(width * compiled_->uniform) {}

  void operator()(std::size_t count, const double* in, double* out, bool slopes) {
    if (compiled_->uniform > 0) update_uniform(count, in);
    if (width > 1 || compiled_->uniform > 0) in = spread(count, count, in);
    const std::size_t results = slopes ? 1 + compiled_->columns - time_columns : 1;
    out_.resize(width * count * results);
    machine_->run(slopes ? slopes_stage : value_stage, times(count), in, width > 1 ? out_.data() : out);
    for (std::size_t c = 0; width > 1 && c < results; ++c)
      std::copy_n(&out_[width * c * count], count, out + c * count);
  }

 private:
  static constexpr std::size_t width = std::is_same_v<Scalar, double> ? 1 : 2;

  internal::Times times(std::size_t count) {
    if (zeros_.size() < count) zeros_.resize(count);
    return {0, std::span(zeros_).first(count), not_a_number};
  }

  // The states of the program at the first points.
  const double* spread(std::size_t count, std::size_t stride, const double* in) {
    const std::size_t columns = compiled_->columns;
    in_.resize(count * (width * columns + uniform_.size()));
    for (std::size_t c = 0; c < columns; ++c) {
      std::copy_n(in + c * stride, count, &in_[width * c * count]);
      if (width > 1) std::fill_n(&in_[(width * c + 1) * count], count, 0.0);
    }
    for (std::size_t c = 0; c < uniform_.size(); ++c)
      std::fill_n(&in_[(width * columns + c) * count], count, uniform_[c]);
    return in_.data();
  }

  void update_uniform(std::size_t count, const double* in) {
    bool same = !key_.empty();
    key_.resize(1 + compiled_->present);
    for (std::size_t c = 0; c < key_.size(); ++c) {
      const double value = in[c == 0 ? 0 : (time_columns + c - 1) * count];
      same = std::exchange(key_[c], value) == value && same;
    }
    if (!same) machine_->run(uniform_stage, times(1), spread(1, count, in), uniform_.data());
  }

  std::shared_ptr<const Compiled> compiled_;
  std::shared_ptr<Machine<Scalar>> machine_;
  std::vector<double> uniform_;
  std::vector<double> key_;  // the t and the inputs at t to which those belong
  std::vector<double> zeros_;
  std::vector<double> in_;
  std::vector<double> out_;
};

// Puts further states in the place of the results' largest parts that are the same at all points, and returns those.
std::vector<Id> take_uniform(Graph& graph, std::vector<Id>& results, std::size_t columns, std::size_t present) {
  std::vector<Id> uniform;
  std::unordered_map<Id, Id> images;  // of the nodes that are not uniform
  const auto image = [&](Id id) {
    if (const auto found = images.find(id); found != images.end()) return found->second;
    if (id == no_node || graph[id].a == no_node) return id;
    const auto index = static_cast<std::size_t>(std::ranges::find(uniform, id) - uniform.begin());
    if (index == uniform.size()) uniform.push_back(id);
    return graph.state(columns + index);
  };
  for (const Id id : graph.reachable(results)) {
    const Node node = graph[id];
    if (node.op == Op::state) {
      const bool at_t = node.index == 0 || (node.index >= time_columns && node.index < time_columns + present);
      if (!at_t) images[id] = id;
    } else if (images.contains(node.a) || images.contains(node.b)) {
      const Id a = image(node.a);
      const Id b = image(node.b);
      images[id] = graph.with_operands(node, a, b);
    }
  }
  for (Id& result : results) result = image(result);
  return uniform;
}

}  // namespace

internal::MakeFunction compile_two_times(TwoTimes& times, Id f, const Functional& inputs, double start) {
  Graph& graph = times.graph;
  const std::size_t width = graph.is_complex() ? 2 : 1;
  std::vector<std::pair<Id, Id>> columns{{times.leaf(TwoTimes::lag), graph.state(2)},
                                         {times.s(), graph.add(graph.constant(start), graph.state(1))}};
  std::size_t count = 0;
  const auto add_inputs = [&](TwoTimes::Leaf kind, const std::vector<std::size_t>& states) {
    for (const std::size_t state : states) {
      Id value = graph.state(time_columns + count);
      if (width == 2) value = graph.add(value, graph.scale({0, 1}, graph.state(time_columns + count + 1)));
      columns.emplace_back(times.leaf(kind, state), value);
      count += width;
    }
  };
  add_inputs(TwoTimes::present, inputs.present);
  if (inputs.kind == Functional::Kind::integral) add_inputs(TwoTimes::past, inputs.past);
  add_inputs(TwoTimes::lagged, inputs.lagged);

  // A constant that is added to start + x takes the start away without rounding.
  const Id function = graph.rebuild(f, [&](const Node& node) {
    if (node.op == Op::time) {
      const Id moved = graph.add(graph.constant((start - node.value.real()) - node.value.imag()), graph.state(0));
      return node.a == no_node ? moved : graph.subtract(moved, node.a);
    }
    if (node.op != Op::state) return no_node;
    return std::ranges::find(columns, graph.state(node.index), &std::pair<Id, Id>::first)->second;
  });
  std::vector<Id> results(1 + count, graph.constant(0));
  results[0] = function;
  for (const auto& [state, slope] : count > 0 ? gradient(graph, function) : std::vector<Partial>{}) {
    if (state >= time_columns) results[1 + state - time_columns] = graph.add(slope.direct, slope.conjugate);
  }
  const std::size_t present = width * inputs.present.size();
  const std::vector<Id> uniform = inputs.kind == Functional::Kind::integral
                                      ? take_uniform(graph, results, time_columns + count, present)
                                      : std::vector<Id>{};
  const auto compiled = std::make_shared<const Compiled>(
      Compiled{Program(graph, {{{results[0]}}, {results}, {uniform}}), time_columns + count, present, uniform.size()});
  return [compiled, width]() -> internal::TwoTimeFunction {
    if (width == 2) return Runner<Complex>(compiled);
    return Runner<double>(compiled);
  };
}

std::vector<Functional> functionals_of(const Memory& memory) {
  std::vector<Functional> all;
  for (std::size_t k = 0; k < memory.origins.size(); ++k) {
    const std::vector<Functional>& parts = memory.origins[k].functionals;
    const std::size_t width = parts.size();
    for (std::size_t part = 0; part < width; ++part) {
      Functional& functional = all.emplace_back(parts[part]);
      functional.term = width * k + part;
      for (auto* states : {&functional.present, &functional.past, &functional.lagged}) {
        std::vector<std::size_t> columns;
        for (const std::size_t state : *states) {
          for (std::size_t c = 0; c < width; ++c) columns.push_back(width * state + c);
        }
        *states = std::move(columns);
      }
      if (functional.kind == Functional::Kind::delay) functional.past = {functional.past[part]};
    }
  }
  return all;
}

}  // namespace sincconv::reader
