// The report of `sincconv check`.
#include <array>

#include "lower/lowering.hpp"
#include "sincconv/internal/text.hpp"

namespace sincconv::reader {
namespace {

constexpr int digits = 10;

std::string text(double value) { return internal::to_text(value, digits); }

std::string text(Complex value) {
  if (value.imag() == 0) return text(value.real());
  const std::string imaginary = text(std::abs(value.imag())) + "*i";
  if (value.real() == 0) return (value.imag() < 0 ? "-" : "") + imaginary;
  return "(" + text(value.real()) + (value.imag() < 0 ? " - " : " + ") + imaginary + ")";
}

// The expression in plain symbols, with brackets that show how it was grouped.
std::string text(const Syntax& syntax) {
  using Kind = Syntax::Kind;
  if (syntax.kind == Kind::number) return internal::to_text(syntax.value, 15);
  std::string result = primed(syntax.name, syntax.primes);
  for (const Syntax& operand : syntax.operands) {
    const bool first = &operand == syntax.operands.data();
    bool brackets = operand.kind == Kind::sum || operand.kind == Kind::product || operand.kind == Kind::power;
    if (syntax.kind == Kind::call) {
      result += first ? "(" : ", ";
      brackets = false;
    } else if (syntax.kind == Kind::power) {
      result += first ? "" : "^";
    } else if (syntax.kind == Kind::sum) {
      result += first ? (operand.inverted ? "-" : "") : (operand.inverted ? " - " : " + ");
      brackets = operand.kind == Kind::sum && !(first && !operand.inverted);
    } else {
      result += first ? "" : operand.inverted ? "/" : "*";
      brackets = brackets && operand.kind != Kind::power && !(first && operand.operands.size() == 1);
    }
    result += brackets ? "(" + text(operand) + ")" : text(operand);
  }
  return syntax.kind == Kind::call ? result + ")" : result;
}

std::string text(const internal::KernelTerm& term) {
  std::string shape = "a table";
  if (const auto* power = std::get_if<internal::PowerShape>(&term.shape)) {
    const Complex factor = term.factor / std::tgamma(power->order);
    shape = factor == 1.0 ? "" : text(factor);
    const auto times = [&](const std::string& part) { shape += (shape.empty() ? "" : "*") + part; };
    if (power->order != 1) times("t^" + text(power->order - 1));
    if (power->rate != 0.0) times("exp(" + (power->rate == 1.0 ? "-" : text(-power->rate) + "*") + "t)");
    if (shape.empty()) shape = "1";
  } else if (std::holds_alternative<internal::ImpulseShape>(term.shape)) {
    shape = "an impulse";
  } else if (const auto* function = std::get_if<std::shared_ptr<const internal::LagFunction>>(&term.shape)) {
    const std::size_t count = (*function)->breakpoints.size();
    shape = "a general function" + (count > 0 ? " with " + count_of(count, "breakpoint") : "");
  } else if (std::holds_alternative<std::shared_ptr<const internal::Transform>>(term.shape)) {
    shape = "a transform, inverted numerically";
  }
  return term.delay > 0 ? shape + " delayed by " + text(term.delay) : shape;
}

std::string derivative_name(const std::string& unknown, double order) {
  if (order == std::floor(order)) return primed(unknown, static_cast<int>(order));
  return "D(" + unknown + ", " + text(order) + ")";
}

std::string memory_line(const Document& document, const Lowered& lowered, std::size_t k) {
  const Origin& origin = lowered.origins[k];
  const std::string note(origin.note);
  if (!origin.functionals.empty()) return text(*origin.syntax) + ": " + note;
  if (origin.syntax) {
    std::vector<std::string> parts;
    for (const auto& term : internal::KernelAccess::terms(lowered.terms[k].kernel)) parts.push_back(text(term));
    std::string kernel;
    for (const std::string& part : parts) kernel += (kernel.empty() ? "" : " + ") + part;
    constexpr std::size_t most_shown = 12;
    if (parts.size() > most_shown) kernel = "a sum of " + std::to_string(parts.size()) + " terms";
    const std::string role = origin.inverse          ? " is inverted: on the derivative of the other side,"
                             : origin.differentiated ? " is differentiated with its equation, and"
                             : note.empty()          ? ":"
                                                     : ": " + note + ";";
    return text(*origin.syntax) + role + " the kernel is " + kernel;
  }
  const std::string& name = document.definitions[origin.unknown].name;
  const double above = std::min(std::floor(origin.order) + 1, lowered.orders[origin.unknown]);
  const Complex initial = lowered.terms[k].initial;
  return derivative_name(name, origin.order) + (origin.from_initial ? " less its initial value" : "") + " = " +
         (initial == 0.0 ? "" : text(initial) + " + ") + "I(" + derivative_name(name, above) + ", " +
         text(above - origin.order) + ")";
}

std::string table_line(const Definition& entry) {
  constexpr std::array interpolations{"linear", "hold", "cubic"};
  const auto times = entry.table->times();
  const auto last = entry.table->operator()(times.back());
  return entry.name + ": " + entry.column + (entry.entry.file.empty() ? "" : " of " + entry.entry.file) + ", " +
         count_of(times.size(), "row") + " from (" + text(times.front()) + ", " + text((*entry.table)(times.front())) +
         ") to (" + text(times.back()) + ", " + text(last) + "), " +
         interpolations.at(static_cast<std::size_t>(entry.table->interpolation())) + " interpolation" +
         (entry.table->has_jumps() ? " with jumps" : "") +
         std::array{", held outside", ", zero outside", ""}.at(static_cast<std::size_t>(entry.entry.outside)) +
         (entry.remarks.empty() ? "" : "; " + entry.remarks);
}

std::string times_line(const std::vector<double>& times) {
  constexpr std::size_t most_shown = 8;
  std::string line;
  for (std::size_t k = 0; k < std::min(times.size(), most_shown); ++k) line += (k > 0 ? ", " : "") + text(times[k]);
  return times.size() > most_shown ? line + ", ... (" + std::to_string(times.size()) + " in all)" : line;
}

std::string event_line(const Document& document, std::size_t k, const std::vector<double>& times) {
  const EventEntry& event = document.events[k];
  std::string line = event.when      ? "when " + text(*event.when) + " turns positive"
                     : times.empty() ? "never"
                                     : "at " + times_line(times);
  for (const Assignment& change : event.set) {
    line += "; set " + primed(document.definitions[change.column].name, change.primes) + " = " + text(change.value);
  }
  return event.stop ? line + "; stop" : line;
}

}  // namespace

std::string describe(const Document& document, const Lowered& lowered) {
  constexpr std::size_t label_width = 13;
  std::string report;
  std::string last_label;
  const auto line = [&](const std::string& label, const std::string& content) {
    if (content.empty()) return;
    std::string head = label == last_label ? "" : label + ":";
    head.resize(label_width, ' ');
    report += head + content + "\n";
    last_label = label;
  };
  const internal::System& system = *lowered.system;
  line("name", document.name);
  line("interval", "[" + text(system.interval.start) + ", " + text(system.interval.end) + "]");
  line("kind", std::string(system.linear ? "linear" : "nonlinear") + (system.complex ? ", complex" : ", real"));
  for (std::size_t k = 0; k < document.unknowns; ++k) {
    const double order = lowered.orders[k];
    line("unknowns", document.definitions[k].name + (order > 0 ? ", of order " + text(order) : ", with no derivative"));
  }
  for (std::size_t k = 0; k < document.definitions.size(); ++k) {
    const Definition& entry = document.definitions[k];
    if (entry.kind == Definition::Kind::parameter) line("parameters", entry.name + " = " + text(lowered.parameters[k]));
    if (entry.kind == Definition::Kind::define)
      line("define", entry.name + (entry.arguments.empty() ? "" : "(" + join(entry.arguments, ", ") + ")") + " = " +
                         text(entry.body));
  }
  for (const Definition& entry : document.definitions) {
    if (entry.table) line("tables", table_line(entry));
  }
  for (const Syntax& equation : document.equations)
    line("equations", text(equation.operands[0]) + " = " + text(equation.operands[1]));
  for (const Syntax& condition : document.conditions)
    line("conditions", text(condition.operands[0]) + " = " + text(condition.operands[1]));
  for (const std::size_t k : document.outputs)
    line("outputs", document.definitions[k].name + " = " + text(document.definitions[k].body));
  for (std::size_t k = 0; k < lowered.terms.size(); ++k) line("memory", memory_line(document, lowered, k));
  for (std::size_t k = 0; k < document.events.size(); ++k)
    line("events", event_line(document, k, system.events[k].times));
  line("breakpoints", times_line(system.breakpoints));
  line("pulses at", times_line(system.waypoints));
  const Options& options = lowered.options;
  line("solver", "method " + document.method +
                     (options.n > 0 ? ", fixed grid with n = " + std::to_string(options.n)
                                    : ", tolerance " + text(options.tolerance)));
  return report;
}

}  // namespace sincconv::reader
