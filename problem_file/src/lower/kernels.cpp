#include "lower/kernels.hpp"

#include <functional>
#include <unordered_map>

#include "algebra/linear_form.hpp"
#include "algebra/parts.hpp"
#include "algebra/piecewise.hpp"
#include "algebra/program.hpp"
#include "lower/closed_forms.hpp"
#include "lower/transforms.hpp"
#include "read/table_rows.hpp"
#include "sincconv/internal/log_power.hpp"
#include "sincconv/internal/text.hpp"
#include "text/limits.hpp"

namespace sincconv::reader {
namespace {

using internal::to_text;

// Splitting visits a shared sub-expression each time that it is met, and leaves the rest whole after so many visits.
constexpr int split_budget = 1000;

constexpr double far_frequency = 1e40;  // over the longest lag: where a transform is taken to be at its limit

std::string fingerprint(const Graph& graph, Id f, double length) {
  std::string bytes;
  const auto append = [&](const auto& value) { bytes.append(reinterpret_cast<const char*>(&value), sizeof value); };
  append(length);
  // Nodes are numbered as they are met from the top, whatever their numbers in this graph.
  std::vector<Id> met{f};
  std::unordered_map<Id, std::size_t> numbers{{no_node, 0}};
  for (std::size_t k = 0; k < met.size(); ++k) {
    const Node node = graph[met[k]];
    append(node.op);
    append(node.index);
    append(node.value);
    append(reinterpret_cast<std::uintptr_t>(node.table));
    append(reinterpret_cast<std::uintptr_t>(node.inverse));
    for (const Id operand : {node.a, node.b}) {
      const auto [entry, fresh] = numbers.emplace(operand, met.size());
      if (fresh) met.push_back(operand);
      append(entry->second);
    }
  }
  return bytes;
}

}  // namespace

void check_features(const Features& features, const Document& document, Place place, Variable variable) {
  if (features.unresolved != no_node) {
    fail(place, "the jumps of a step, sign, floor, mod or table cannot all be located",
         "there may be " + std::to_string(limits::breakpoints) +
             " at most: shorten the interval, or simplify the argument that decides them");
  }
  for (const Definition& definition : document.definitions) {
    if (!features.missing_table || definition.table.get() != features.missing_table) continue;
    const auto times = definition.table->times();
    constexpr int digits = 15;
    const std::string middle = to_text(features.missing.start + features.missing.length() / 2);
    const std::string argument = to_text(features.missing_argument);
    const std::string mend = argument == middle ? "add rows or shorten the interval"
                                                : "at t = " + middle + " it is read at " + argument + ", so add rows";
    std::string doubts;  // a doubtful reading is the likelier cause
    for (const std::string& warning : definition.warnings) doubts += "\n" + warning;
    fail(definition.place,
         "the table '" + definition.entry.file + "' runs from " + to_text(times.front(), digits) + " to " +
             to_text(times.back(), digits) + ", which does not cover what is needed for " +
             (variable == Variable::lag ? "lags" : "t") + " from " + to_text(features.missing.start, digits) + " to " +
             to_text(features.missing.end, digits),
         mend + "; a table is never extrapolated unless it has 'outside: hold' or 'outside: zero'" + doubts);
  }
}

KernelBuilder::Terms KernelBuilder::function(Id f, Place place) {
  Terms terms;
  Parts parts;
  budget_ = split_budget;
  split_function(f, graph_.constant(1), 0, parts, terms, place);
  for (const Part& part : parts) add_function(part, terms, place);
  std::erase_if(terms, [&](const internal::KernelTerm& term) { return term.delay >= length_; });
  for (const internal::KernelTerm& term : terms) {
    if (!std::isfinite(std::abs(term.factor))) fail(place, "the kernel is not finite", "check its constants");
  }
  return terms;
}

// Takes sums apart, into named kernels and into functions that start at a step. The factor stays in the graph, which
// keeps the digits that terms need to cancel.
void KernelBuilder::split_function(Id f, Id factor, double delay, Parts& parts, Terms& terms, Place place) {
  const Node node = graph_[f];
  if (--budget_ > 0) {
    if (node.op == Op::add || node.op == Op::subtract) {
      split_function(node.a, factor, delay, parts, terms, place);
      return split_function(node.b, node.op == Op::add ? factor : graph_.scale(-1, factor), delay, parts, terms, place);
    }
    if (node.op == Op::multiply && graph_.is_constant(node.a)) {
      return split_function(node.b, graph_.multiply(factor, node.a), delay, parts, terms, place);
    }
    const Node gate = node.op == Op::gate ? graph_[node.a] : node;
    const auto line = gate.op == Op::step && !node.on_state ? as_line(graph_, gate.a) : std::nullopt;
    if (line && line->second.real() > 0 && !gate.imaginary) {
      const double shift = std::max(0.0, -line->first.real() / line->second.real());
      if (delay + shift >= length_) return;
      const Id body = node.op == Op::gate ? node.b : graph_.constant(1);
      const Id later = graph_.add(graph_.time(), graph_.constant(shift));
      return split_function(graph_.substitute_time(body, later), factor, delay + shift, parts, terms, place);
    }
  }
  if (node.op != Op::kernel) return add_part(graph_, parts, delay, graph_.multiply(factor, f));
  const Complex weight = graph_[factor].value;
  if (node.a != no_node) {
    check_features(find_features(graph_, {&node.a, 1}, {0, length_}, Variable::lag), document_, place, Variable::lag);
    const auto table = covering(document_.definitions[node.index], 0, length_);
    if (!table->has_jumps()) return terms.push_back({table, weight, delay});
    if (table->interpolation() == Interpolation::cubic)
      return add_part(graph_, parts, delay, graph_.multiply(factor, node.a));
    const Kernel smooth_and_steps = table_kernel(*table);
    for (const auto& term : internal::KernelAccess::terms(smooth_and_steps))
      terms.push_back({term.shape, weight, delay});
    return;
  }
  for (const internal::KernelTerm& term : transforms_.at(node.index)) {
    terms.push_back({term.shape, weight * term.factor, delay + term.delay});
  }
}

// Inside a product or a function, a table is its interpolant, and a transform has no values.
Id KernelBuilder::without_names(Id f, Place place) {
  return graph_.rebuild(f, [&](const Node& node) {
    if (node.op != Op::kernel) return no_node;
    if (node.a != no_node) return node.a;
    fail(place, "the kernel " + quote(document_.definitions[node.index].name) + " is known only by its transform",
         "it can be added to others and multiplied by constants; put any other change into the transform");
  });
}

void KernelBuilder::add_function(const Part& part, Terms& terms, Place place) {
  const Id f = graph_[part.f].on_state ? without_names(part.f, place) : part.f;
  if (const auto closed = closed_function(graph_, f, length_)) {
    for (const auto& [factor, order, rate] : *closed) {
      if (order <= 0) {
        fail(place, "the kernel is not integrable: it grows like t^" + to_text(order - 1) + " at the start",
             "a kernel's power of t must be above -1; for a fractional derivative write D(y, order)");
      }
      terms.push_back({internal::PowerShape{order, rate}, factor, part.delay});
    }
    return;
  }
  const auto [factor, rest] = factored(graph_, f);
  terms.push_back({general_shape(rest, false, place), factor, part.delay});
  expressions_[std::get<std::shared_ptr<const internal::LagFunction>>(terms.back().shape).get()] = rest;
}

std::optional<KernelBuilder::Terms> KernelBuilder::derivative(std::span<const internal::KernelTerm> kernel,
                                                              Place place) {
  Terms terms;
  for (const auto& [shape, factor, delay] : kernel) {
    if (const auto* power = std::get_if<internal::PowerShape>(&shape)) {
      const auto [order, rate] = *power;
      if (order < 1) return {};
      terms.push_back({order == 1 ? internal::Shape(internal::ImpulseShape{}) : internal::PowerShape{order - 1, rate},
                       factor, delay});
      if (rate != 0.0) terms.push_back({shape, -rate * factor, delay});
      continue;
    }
    const auto* given = std::get_if<std::shared_ptr<const internal::LagFunction>>(&shape);
    if (given == nullptr) return {};
    const auto parts = split_parts(graph_, expressions_.at(given->get()));
    if (!parts) return {};
    for (const auto& [part, weight] : {std::pair{parts->real, factor}, {parts->imaginary, Complex(0, 1) * factor}}) {
      if (graph_.equals(part, 0)) continue;
      const auto slope = piecewise_derivative(graph_, part, 0, {0, length_ - delay});
      if (!slope) return {};
      for (const auto& [lag, height] : slope->jumps)
        terms.push_back({internal::ImpulseShape{}, weight * height, delay + lag});
      for (const auto& term : function(slope->slope, place))
        terms.push_back({term.shape, weight * term.factor, delay + term.delay});
    }
  }
  return terms;
}

internal::Shape KernelBuilder::general_shape(Id f, bool transform, Place place) {
  std::string key = fingerprint(graph_, f, length_);
  if (earlier_ && earlier_->contains(key)) shapes_.insert(*earlier_->find(key));
  if (const auto known = shapes_.find(key); known != shapes_.end()) return known->second;
  internal::Shape& shape = shapes_[std::move(key)];
  if (transform)
    return shape = std::make_shared<const internal::Transform>(
               compile_transform(graph_, with_roots_rationalised(graph_, f)));

  Features features = find_features(graph_, {&f, 1}, {0, length_}, Variable::lag);
  check_features(features, document_, place, Variable::lag);
  const bool complex = graph_[f].imaginary;
  // Where terms, ramps or fronts cancel, they leave a staircase of roundings that would be resolved step by step.
  const bool audited =
      linear_form(graph_, f).terms.size() > 1 || features.breakpoints.size() + features.waypoints.size() > 1;
  const auto program = std::make_shared<const Program>(graph_, std::vector<Program::Request>{{{f}, false, audited}});
  internal::LagFunction function{[program, complex](std::span<const double> lags, std::span<Complex> values) {
                                   evaluate(*program, complex, lags, nullptr, values);
                                 },
                                 std::move(features.breakpoints), std::move(features.waypoints), !complex};
  if (audited && !complex) function.with_errors = std::bind_front(evaluate_with_errors, program);
  return shape = std::make_shared<const internal::LagFunction>(std::move(function));
}

// The derivative of a power by its order, which sensitivities bring.
bool KernelBuilder::add_log_power(const Part& part, Terms& terms) {
  const auto [factor, rest] = factored(graph_, part.f);
  const auto order = log_power_in(graph_, rest);
  if (!order) return false;
  const auto [known, fresh] = log_powers_.try_emplace(*order);
  if (fresh) known->second = internal::log_power_shape(*order);
  terms.push_back({known->second, -factor, part.delay});
  return true;
}

void KernelBuilder::add_transform(const Part& part, Terms& terms, Place place) {
  if (add_log_power(part, terms)) return;
  if (const auto closed = closed_transform(graph_, part.f, length_)) {
    for (const auto& [factor, order, rate] : *closed) {
      if (order < 0) {
        fail(place, "this transform grows with s, so it is no kernel's",
             "divide it by s, and convolve with the derivative: conv(k, y')");
      }
      terms.push_back({order == 0 ? internal::Shape(internal::ImpulseShape{}) : internal::PowerShape{order, rate},
                       factor, part.delay});
    }
    return;
  }
  // A constant term is an impulse, unless the rest tends to its opposite, as in 1 − s/sqrt(s² + 1).
  Id f = part.f;
  if (const Node node = graph_[f]; (node.op == Op::add || node.op == Op::subtract) && graph_.is_constant(node.a)) {
    const Complex level = graph_[node.a].value;
    const Complex limit = transform_at(graph_, f, far_frequency / length_);
    if (std::abs(limit - level) < std::abs(limit)) {
      terms.push_back({internal::ImpulseShape{}, level, part.delay});
      f = graph_.subtract(f, node.a);
    }
  }
  const auto [limit, proper] = divided(graph_, f, far_frequency / length_);
  if (limit != 0.0) terms.push_back({internal::ImpulseShape{}, limit, part.delay});
  if (graph_.equals(proper, 0) || add_log_power({part.delay, proper}, terms)) return;
  const auto [factor, rest] = factored(graph_, proper);
  terms.push_back({general_shape(rest, true, place), factor, part.delay});
}

void KernelBuilder::define_transform(std::size_t definition, Id transform, Place place) {
  Parts parts = split_delays(graph_, transform, length_);
  double advance = 0;
  for (const Part& part : parts) advance = std::max(advance, -part.delay);
  if (advance > 0) {
    // The rest may make up for exp(+c·s), as in exp(s − sqrt(s² + 1)). If not, the whole grows by exp(100) here.
    const auto size = [&](double exponent) { return std::abs(transform_at(graph_, transform, exponent / advance)); };
    if (!(size(200) <= std::exp(50) * size(100))) {
      fail(place, "this transform looks into the future", "a delay c gives the factor exp(-c*s), with a minus sign");
    }
    parts = {{0, transform}};
  }
  Terms terms;
  for (const Part& part : parts) add_transform(part, terms, place);
  transforms_[definition] = std::move(terms);
}

}  // namespace sincconv::reader
