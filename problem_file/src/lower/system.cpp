#include "lower/system.hpp"

#include <algorithm>
#include <functional>
#include <set>
#include <type_traits>
#include <utility>

#include "algebra/derivative.hpp"
#include "algebra/markers.hpp"
#include "algebra/program.hpp"
#include "lower/primal.hpp"
#include "lower/two_time_program.hpp"
#include "text/limits.hpp"

namespace sincconv::reader {
namespace {

enum Stage : std::size_t {
  equations_stage,
  jacobian_stage,
  outputs_stage,
  markers_stage,
  conditions_stage,
  first_jumps_stage
};

template <class Scalar>
class CompiledEvaluator final : public internal::Evaluator {
 public:
  CompiledEvaluator(std::shared_ptr<const Program> program, std::size_t markers, std::size_t events)
      : program_(std::move(program)), machine_(*program_), markers_(markers), events_(events) {}

  void equations(const internal::Times& times, const double* state, double* out) override {
    machine_.run(equations_stage, times, state, out);
  }
  void jacobian(const internal::Times& times, const double* state, double* out) override {
    machine_.run(jacobian_stage, times, state, out);
  }
  void outputs(const internal::Times& times, const double* state, double* out) override {
    machine_.run(outputs_stage, times, state, out);
  }
  void markers(const internal::Times& times, const double* state, double* out) override {
    real_parts(markers_stage, markers_, times, state, out);
  }
  void conditions(const internal::Times& times, const double* state, double* out) override {
    real_parts(conditions_stage, events_, times, state, out);
  }
  void jumps(std::size_t event, const internal::Times& times, const double* state, double* out) override {
    machine_.run(first_jumps_stage + event, times, state, out);
  }

 private:
  void real_parts(Stage stage, std::size_t count, const internal::Times& times, const double* state, double* out) {
    if constexpr (std::is_same_v<Scalar, double>) {
      machine_.run(stage, times, state, out);
    } else {
      const std::size_t n = times.offset.size();
      pairs_.resize(2 * count * n);
      machine_.run(stage, times, state, pairs_.data());
      for (std::size_t k = 0; k < count; ++k) std::copy_n(pairs_.data() + 2 * k * n, n, out + k * n);
    }
  }

  std::shared_ptr<const Program> program_;
  Machine<Scalar> machine_;
  std::size_t markers_;
  std::size_t events_;
  std::vector<double> pairs_;
};

struct CompiledSystem final : internal::System {
  [[nodiscard]] std::unique_ptr<internal::Evaluator> evaluator() const override {
    if (complex) return std::make_unique<CompiledEvaluator<Complex>>(program, markers, events.size());
    return std::make_unique<CompiledEvaluator<double>>(program, markers, events.size());
  }

  std::shared_ptr<const Program> program;
};

// Fills the pattern, with the constant entries last, and returns the nodes of the others.
// In a complex system, one node gives the real and the imaginary row of a column.
std::vector<Id> differentiate(Graph& graph, const std::vector<Id>& equations, internal::System& system) {
  const std::size_t width = graph.is_complex() ? 2 : 1;
  std::vector<Id> varying;
  std::vector<internal::JacobianEntry> constants;
  const auto enter = [&](std::size_t row, std::size_t column, Id id) {
    if (varying.size() + constants.size() > limits::operations) throw GraphTooLarge();
    const Node node = graph[id];
    if (node.op != Op::constant) varying.push_back(id);
    for (std::size_t part = 0; part < width; ++part) {
      const double value = part == 0 ? node.value.real() : node.value.imag();
      if (node.op != Op::constant) {
        system.pattern.push_back({width * row + part, column});
      } else if (value != 0) {
        constants.push_back({width * row + part, column, value});
      }
    }
  };
  for (std::size_t row = 0; row < equations.size(); ++row) {
    for (const auto& [state, slope] : gradient(graph, equations[row])) {
      enter(row, width * state, graph.add(slope.direct, slope.conjugate));
      if (width == 2) enter(row, 2 * state + 1, graph.scale({0, 1}, graph.subtract(slope.direct, slope.conjugate)));
    }
  }
  system.pattern.insert(system.pattern.end(), constants.begin(), constants.end());
  return varying;
}

// The stand-ins of functionals have left constant entries, at the end. The solver fills those that take their place.
void open_functional_rows(internal::System& system) {
  for (const internal::Functional& functional : system.functionals) {
    const std::size_t row = system.unknowns + functional.term;
    std::erase_if(system.pattern, [&](const internal::JacobianEntry& entry) { return entry.row == row; });
    std::set<std::size_t> inputs(functional.present.begin(), functional.present.end());
    inputs.insert(functional.past.begin(), functional.past.end());
    inputs.insert(functional.lagged.begin(), functional.lagged.end());
    for (const std::size_t column : inputs) system.pattern.push_back({row, column});
  }
}

std::vector<Entry> switched_entries(const Graph& graph, const std::vector<Id>& equations) {
  std::vector<Entry> entries;
  const auto is_switched = [&](Id id) { return graph[id].steady && graph[id].on_state; };
  if (std::ranges::none_of(graph.reachable(equations), is_switched)) return entries;
  for (std::size_t row = 0; row < equations.size(); ++row) {
    std::vector<Id> switches = graph.reachable({&equations[row], 1});
    std::erase_if(switches, std::not_fn(is_switched));
    for (const Id id : graph.reachable(switches)) {
      if (graph[id].op == Op::state) entries.push_back({row, graph[id].index});
    }
  }
  return entries;
}

// A switch on the state has the derivative 0, and is nonlinear all the same.
bool is_linear(const Graph& graph, const std::vector<Id>& equations, const std::vector<Id>& jacobian) {
  if (std::any_of(jacobian.begin(), jacobian.end(), [&](Id id) { return graph[id].on_state; })) return false;
  const std::vector<Id> ids = graph.reachable(equations);
  return std::none_of(ids.begin(), ids.end(), [&](Id id) { return graph[id].steady && graph[id].on_state; });
}

// Under a bounded kernel, a memory term has a finite slope however its integrand jumps.
std::vector<bool> continuous_outputs(const Graph& graph, const Memory& memory, const std::vector<Id>& equations,
                                     const std::vector<Id>& outputs) {
  const std::vector<bool> jumps = unforeseen_jumps(graph, memory.interval);
  const auto is_general = [](const Origin& origin) { return !origin.functionals.empty(); };
  const bool all_states = std::ranges::none_of(equations, [&](Id id) { return jumps[id]; }) &&
                          std::ranges::none_of(memory.origins, is_general);
  const auto is_bounded = [](const internal::KernelTerm& term) {
    const auto* power = std::get_if<internal::PowerShape>(&term.shape);
    return power != nullptr && power->order >= 1;
  };
  const auto is_continuous = [&](Id id) {
    if (graph[id].op != Op::state || all_states) return true;
    const std::size_t k = graph[id].index - memory.orders.size();
    return k < memory.terms.size() &&
           std::ranges::all_of(internal::KernelAccess::terms(memory.terms[k].kernel), is_bounded);
  };
  std::vector<bool> continuous;
  for (const Id& output : outputs) {
    continuous.insert(continuous.end(), graph.is_complex() ? 2 : 1,
                      !jumps[output] && std::ranges::all_of(graph.reachable({&output, 1}), is_continuous));
  }
  return continuous;
}

// It is never marched by itself, so it needs no times of jumps, no events and no outputs.
void add_primal(const Graph& graph, const PrimalPart& part, const std::vector<Id>& equations,
                const std::vector<Id>& slopes, internal::System& whole) {
  const auto primal = std::make_shared<CompiledSystem>();
  primal->interval = whole.interval;
  primal->has_jacobian = primal->self_contained = true;
  const std::size_t outside = whole.states();
  std::vector<std::size_t> rows(outside, outside);
  std::vector<std::size_t> states(outside, outside);
  std::vector<Id> own_equations;
  for (std::size_t k = 0; k < part.states.size(); ++k) {
    rows[part.rows[k]] = states[part.states[k]] = k;
    own_equations.push_back(equations[part.rows[k]]);
    if (part.states[k] >= whole.unknowns) primal->memory.push_back(whole.memory[part.states[k] - whole.unknowns]);
  }
  primal->unknowns = part.states.size() - primal->memory.size();
  whole.primal = {primal, part.states, {}};
  std::vector<Id> own_slopes;
  for (std::size_t e = 0; e < whole.pattern.size(); ++e) {
    const auto& [row, column, constant] = whole.pattern[e];
    if (rows[row] == outside) continue;
    primal->pattern.push_back({rows[row], states[column], constant});
    whole.primal->entries.push_back(e);
    if (e < slopes.size()) own_slopes.push_back(slopes[e]);
  }
  primal->linear = whole.linear || is_linear(graph, own_equations, own_slopes);
  if (whole.linear) return;
  const std::vector<Program::Request> requests{{own_equations, false, true}, {own_slopes, true}, {}};
  auto program = std::make_shared<Program>(graph, requests, whole.interval.start);
  program->renumber_states(states);
  primal->program = std::move(program);
}

}  // namespace

std::shared_ptr<const internal::System> compile_system(Graph& graph, const Memory& memory,
                                                       const std::vector<Id>& equations, const std::vector<Id>& outputs,
                                                       const std::vector<LoweredEvent>& events, Features features) {
  const auto system = std::make_shared<CompiledSystem>();
  const std::size_t width = graph.is_complex() ? 2 : 1;
  system->complex = graph.is_complex();
  system->interval = memory.interval;
  system->unknowns = width * memory.orders.size();
  system->outputs = width * outputs.size();
  system->breakpoints = std::move(features.breakpoints);
  system->waypoints = std::move(features.waypoints);
  system->displacements = std::move(features.displacements);
  system->waypoints_known = features.waypoints_known;
  system->autonomous = std::ranges::none_of(equations, [&](Id id) { return graph[id].on_time; });
  for (const Complex value : memory.guess) {
    system->guess.push_back(value.real());
    if (system->complex) system->guess.push_back(value.imag());
  }
  std::vector<MemoryTerm<Complex>> terms = memory.terms;
  system->functionals = functionals_of(memory);
  for (const internal::Functional& functional : system->functionals) terms[functional.term / width] = {delay_kernel(0)};
  for (const auto& [kernel, initial] : terms)
    system->memory.insert(system->memory.end(), width, {kernel, initial.real()});

  const std::vector<Id> jacobian = differentiate(graph, equations, *system);
  system->has_sensitivities = std::ranges::any_of(memory.document().definitions, &Definition::hidden);
  system->has_jacobian = system->self_contained = true;
  system->linear = is_linear(graph, equations, jacobian) && !memory.nonlinear;
  open_functional_rows(*system);
  if (!system->complex) system->switched = switched_entries(graph, equations);
  if (const auto part = find_primal(graph, memory.document(), *system, jacobian))
    add_primal(graph, *part, equations, jacobian, *system);
  std::vector<Id> everything = equations;
  everything.insert(everything.end(), outputs.begin(), outputs.end());
  const auto [markers, poles, fronts, peaks, lookups] = find_markers(graph, everything, memory.interval);
  system->markers = markers.size();
  system->poles = poles;
  system->fronts = fronts;
  system->peaks = peaks;
  system->lookups = lookups;
  if (!markers.empty()) system->continuous = continuous_outputs(graph, memory, equations, outputs);
  std::vector<Program::Request> requests{{equations, false, true}, {jacobian, true}, {outputs, false, true}, {markers}};
  for (std::vector<Id>& stage : add_events(memory, events, *system)) requests.push_back({std::move(stage)});
  system->program = std::make_shared<const Program>(graph, requests, memory.interval.start);
  if (system->complex) return internal::with_complex_memory(system, terms);
  return system;
}

}  // namespace sincconv::reader
