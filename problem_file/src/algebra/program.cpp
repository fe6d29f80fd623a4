#include "algebra/program.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <iterator>
#include <type_traits>
#include <utility>

#include "algebra/arithmetic.hpp"

namespace sincconv::reader {
namespace {

// A machine's registers hold at most this many values: longer batches are run in pieces.
constexpr std::size_t most_values = std::size_t{1} << 22;

constexpr std::size_t usual_size = 16;  // of a list; fits compile a small program for each trial

// A node may be needed in two versions: at the times, and at the side.
using Need = std::array<bool, 2>;

bool operand_at_side(const Graph& graph, const Node& node, Id operand, bool at_side) {
  return graph[operand].on_time && (at_side || (is_switch(node.op) && node.predictable()));
}

std::vector<Need> find_needs(const Graph& graph, const std::vector<Id>& results) {
  std::vector<Need> needs(graph.size());
  for (const Id id : results) needs[id][0] = true;
  for (auto id = static_cast<Id>(graph.size()); id-- > 0;) {
    for (const bool at_side : {false, true}) {
      if (!needs[id][at_side]) continue;
      const Node node = graph[id];
      for (const Id operand : {node.a, node.b}) {
        if (operand != no_node) needs[operand][operand_at_side(graph, node, operand, at_side)] = true;
      }
    }
  }
  return needs;
}

// The roots near the start move with it, or their distances from it would lose digits. After the start that
// fades far sooner, since it would also move a narrow pulse against the output times.
double low_beside_start(const Node& time, double start) {
  if (time.value == start) return 0;
  const double reach = (time.value.real() < start ? 0.5 : 1e-3) * std::abs(start);
  const double nearness = 1 - std::abs(time.value.real() - start) / reach;
  return nearness > 0 ? time.low - nearness * dd::as_typed(start).low : time.low;
}

}  // namespace

Program::Program(const Graph& graph, const std::vector<Request>& requests, double start)
    : resources_(graph.resources()) {
  std::vector<std::array<Register, 2>> places(graph.size(), {no_node, no_node});
  std::vector<Need> first_needs;
  stages_.reserve(requests.size());
  constants_.reserve(usual_size);
  for (const Request& request : requests) {
    Stage& stage = stages_.emplace_back();
    stage.after_first = request.after_first;
    if (request.results.empty() && stages_.size() > 1) continue;  // later stages read the needs of the first
    std::vector<Need> needs = find_needs(graph, request.results);
    stage.on_state.reserve(2 * usual_size);
    stage.results.reserve(request.results.size());
    for (Id id = 0; id < graph.size(); ++id) {
      for (const bool at_side : {false, true}) {
        if (!needs[id][at_side] || (request.after_first && first_needs[id][at_side])) continue;
        Node node = graph[id];
        if (node.op == Op::time) node.low = low_beside_start(node, start);
        Register& out = places[id][at_side];
        if (out == no_node) {
          out = registers_++;
          if (node.op == Op::constant) constants_.emplace_back(out, node);
        }
        if (node.op == Op::constant) continue;
        const auto place = [&](Id operand) {
          return operand == no_node ? no_node : places[operand][operand_at_side(graph, node, operand, at_side)];
        };
        const bool once = at_side || (is_switch(node.op) && node.predictable());
        (node.on_state ? stage.on_state : stage.on_time).push_back({node, place(node.a), place(node.b), out, once});
      }
    }
    for (const Id id : request.results) stage.results.push_back(places[id][0]);
    if (first_needs.empty()) first_needs = std::move(needs);
    if (request.audited) plan_audit(stage, graph.is_complex());
  }
}

void Program::renumber_states(std::span<const std::size_t> numbers) {
  for (Stage& stage : stages_) {
    for (Instruction& step : stage.on_state) {
      if (step.operation.op == Op::state)
        step.operation.index = static_cast<std::uint32_t>(numbers[step.operation.index]);
    }
  }
}

// Of a complex program, the real functions of time are watched, up to where they meet a complex value or a state.
void Program::plan_audit(Stage& stage, bool complex) const {
  Audit audit{.instructions = {}, .results = stage.results, .constants = {}, .registers = registers_};
  audit.instructions.reserve(stage.on_time.size() + stage.on_state.size());
  enum Use : char { none, read, written };
  std::vector<Use> uses(registers_);
  for (const auto* list : {&stage.on_time, &stage.on_state}) {
    for (const Instruction& step : *list) {
      if (step.at_side && !is_switch(step.operation.op)) continue;
      const bool watched = !complex || step.operation.predictable();
      for (const Register operand : {step.a, step.b}) {
        if (operand == no_node) continue;
        if (!watched) audit.results.push_back(operand);
        if (watched && uses[operand] == none) uses[operand] = read;
      }
      if (!watched) continue;
      audit.instructions.push_back(step);
      uses[step.out] = written;
    }
  }

  // A linear equation with constant coefficients and one table or line loses no more than its states have lost.
  const auto is_time = [](const Instruction& step) { return step.operation.op == Op::time; };
  const auto is_harmless = [&](const Instruction& step) {
    const Op op = step.operation.op;
    return op <= Op::subtract || op >= Op::table_row || (op == Op::multiply && uses[step.a] == read);
  };
  if (std::ranges::count_if(audit.instructions, is_time) <= 1 && std::ranges::all_of(audit.instructions, is_harmless))
    return;
  std::erase_if(audit.results, [&](Register result) { return uses[result] != written; });
  std::ranges::copy_if(constants_, std::back_inserter(audit.constants),
                       [&](const auto& constant) { return uses[constant.first] == read; });
  stage.audit = std::move(audit);
}

template <class Scalar>
void Machine<Scalar>::load_times(const internal::Times& times) {
  const std::size_t count = times.offset.size();
  if (count == offset_.size() && times.origin == origin_ && times.slip == slip_ && times.rounding == policy_ &&
      std::bit_cast<std::uint64_t>(times.side) == std::bit_cast<std::uint64_t>(side_) &&
      std::equal(offset_.begin(), offset_.end(), times.offset.begin())) {
    return;
  }
  origin_ = times.origin;
  side_ = times.side;
  slip_ = times.slip;
  policy_ = times.rounding;
  offset_.assign(times.offset.begin(), times.offset.end());
  std::fill(timed_.begin(), timed_.end(), 0);
  if (count <= capacity_) return;
  capacity_ = count;
  values_.resize(program_.registers_ * capacity_);
  for (const auto& [index, constant] : program_.constants_) {
    if constexpr (std::is_same_v<Scalar, double>) {
      std::fill_n(column(index), capacity_, constant.value.real());
    } else {
      std::fill_n(column(index), capacity_, constant.value);
    }
  }
}

template <class Scalar>
void Machine<Scalar>::run_time(const Instruction& instruction, std::size_t count) {
  Scalar* out = column(instruction.out);
  const Scalar* shift = column(instruction.a);
  const auto since = [&](double origin, std::size_t k) {
    return time_since(instruction.operation, origin, shift ? std::real(shift[k]) : 0);
  };
  if (instruction.at_side && !std::isnan(side_)) {
    out[0] = side_ - instruction.operation.value.real() - (shift ? std::real(shift[0]) : 0);
    return;
  }
  const double first = since(origin_, 0);
  for (std::size_t k = 0; k < count; ++k) {
    const double time = (shift ? since(origin_, k) : first) + offset_[k];
    out[k] = time + slip_ * std::abs(time);
  }
}

template <class Scalar>
void Machine<Scalar>::run_on_time(const Instruction& step) {
  const std::size_t count = offset_.size();
  const bool once = step.at_side && !std::isnan(side_);
  Scalar* out = column(step.out);
  if (step.operation.op == Op::time) {
    run_time(step, count);
  } else {
    apply(step.operation, column(step.a), column(step.b), out, once ? 1 : count);
  }
  if (once) std::fill_n(out + 1, count - 1, out[0]);
}

template <class Scalar>
void Machine<Scalar>::run_stage(std::size_t stage, const internal::Times& times, const double* state,
                                std::size_t stride) {
  constexpr bool real = std::is_same_v<Scalar, double>;
  const std::size_t count = offset_.size();
  const bool new_times = !std::exchange(timed_[stage], 1);
  const auto refine = [&] {
    const Audit& audit = program_.stages_[stage].audit;
    const Registers registers{reinterpret_cast<double*>(values_.data()), capacity_, real ? 1 : 2};
    return !audit.results.empty() && rounding_[stage].refine(audit, times, new_times, registers);
  };
  if (new_times) {
    for (const Instruction& step : program_.stages_[stage].on_time) run_on_time(step);
  }
  if (!real && refine()) {
    for (const Instruction& step : program_.stages_[stage].on_time) {
      if (step.operation.imaginary) run_on_time(step);
    }
  }
  for (std::span rest(program_.stages_[stage].on_state); !rest.empty();) {
    const Instruction& step = rest.front();
    if constexpr (real) {
      if (is_arithmetic(step)) {
        rest = rest.subspan(run_arithmetic(rest, {values_.data(), capacity_, count}));
        continue;
      }
    }
    rest = rest.subspan(1);
    Scalar* out = column(step.out);
    if (step.operation.op != Op::state) {
      apply(step.operation, column(step.a), column(step.b), out, count);
    } else if constexpr (std::is_same_v<Scalar, double>) {
      std::copy_n(state + step.operation.index * stride, count, out);
    } else {
      const double* parts = state + 2 * stride * step.operation.index;
      for (std::size_t k = 0; k < count; ++k) out[k] = {parts[k], parts[stride + k]};
    }
  }
  if (real) refine();
}

template <class Scalar>
void Machine<Scalar>::run(std::size_t stage, const internal::Times& times, const double* state, double* out) {
  const std::size_t total = times.offset.size();
  const bool whole = total * program_.registers_ <= most_values;
  const std::size_t piece = whole ? total : std::max<std::size_t>(1, most_values / program_.registers_);
  for (std::size_t first = 0; first < total; first += piece) {
    const std::size_t count = std::min(piece, total - first);
    const double* states = state ? state + first : nullptr;
    internal::Times part = times;
    part.offset = times.offset.subspan(first, count);
    load_times(part);
    if (!whole && program_.stages_[stage].after_first) run_stage(0, part, states, total);
    run_stage(stage, part, states, total);
    double* to = out + first;
    for (const Register result : program_.stages_[stage].results) {
      const Scalar* from = column(result);
      if constexpr (std::is_same_v<Scalar, double>) {
        std::copy_n(from, count, to);
        to += total;
      } else {
        for (std::size_t k = 0; k < count; ++k) {
          to[k] = from[k].real();
          to[total + k] = from[k].imag();
        }
        to += 2 * total;
      }
    }
  }
}

template <class Scalar>
void Machine<Scalar>::write_errors(std::size_t stage, std::span<double> out) const {
  const auto& run = program_.stages_[stage];
  const bool in_one_piece = offset_.size() == out.size();
  if (in_one_piece && !run.audit.results.empty()) rounding_[stage].write_errors(run.audit, run.results.front(), out);
}

template class Machine<double>;
template class Machine<Complex>;

}  // namespace sincconv::reader
