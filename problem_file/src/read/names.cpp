#include "read/names.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <numbers>
#include <utility>

#include "read/leibniz.hpp"
#include "text/limits.hpp"

namespace sincconv::reader {
namespace {

using Form = Function::Form;
constexpr std::size_t any = std::numeric_limits<std::size_t>::max();

constexpr auto function_table = std::to_array<Function>({
    {"D", Op::constant, "expression, order", 2, 2, Form::caputo},
    {"RL", Op::constant, "expression, order", 2, 2, Form::riemann_liouville},
    {"I", Op::constant, "expression, order", 2, 2, Form::integral},
    {"conv", Op::constant, "kernel, expression", 2, 2, Form::convolution},
    {"integral", Op::constant, "expression, variable, from, to", 4, 4, Form::definite_integral},
    {"sqrt", Op::constant, "x", 1, 1, Form::sqrt},
    {"mod", Op::constant, "x, period", 2, 2, Form::mod},
    {"exp", Op::exp},
    {"log", Op::log},
    {"ln", Op::log},
    {"sin", Op::sin},
    {"cos", Op::cos},
    {"tan", Op::tan},
    {"asin", Op::asin},
    {"acos", Op::acos},
    {"atan", Op::atan},
    {"sinh", Op::sinh},
    {"cosh", Op::cosh},
    {"tanh", Op::tanh},
    {"abs", Op::abs},
    {"sign", Op::sign},
    {"step", Op::step},
    {"floor", Op::floor},
    {"min", Op::min, "x, y, ...", 2, any},
    {"max", Op::max, "x, y, ...", 2, any},
    {"gamma", Op::gamma},
    {"Γ", Op::gamma},
    {"erf", Op::erf},
    {"erfc", Op::erfc},
    {"erfcx", Op::erfcx},
    {"besselj", Op::besselj, "order, x", 2, 2},
    {"besseli", Op::besseli, "order, x", 2, 2},
    {"mittag_leffler", Op::mittag_leffler, "z, a[, b]", 2, 3},
    {"re", Op::re},
    {"im", Op::im},
    {"conj", Op::conj},
});

constexpr auto constants = std::to_array<std::pair<std::string_view, double>>(
    {{"pi", std::numbers::pi}, {"π", std::numbers::pi}, {"e", std::numbers::e}, {"euler_gamma", std::numbers::egamma}});

constexpr auto infinities = std::to_array<std::string_view>({"inf", "∞", "Inf", "infty", "infinity", "Infinity"});

// Names from other languages, and how to say the same here.
constexpr auto translations = std::to_array<std::pair<std::string_view, std::string_view>>({
    {" pow power ", "write x^y"},
    {" H heaviside Heaviside theta unitstep UnitStep if ifelse where piecewise ", "step(t - 1) switches on at t = 1"},
    {" delta dirac Dirac δ ", "give an impulse as an initial value, or as a narrow pulse made of two steps"},
    {" log10 log2 lg ", "write log(x)/log(10) for the logarithm to base 10"},
    {" int integrate Integral Integrate quad ", "write an integral as integral(y(s), s, 0, t)"},
    {" d diff dt dy dx deriv derivative caputo Caputo ", "write a derivative as y', dy/dt or D(y, order)"},
    {" E ml ML mlf mittagleffler MittagLeffler ", "the Mittag-Leffler function is mittag_leffler(z, a, b)"},
    {" arcsin arccos arctan ", "the inverse functions are asin, acos and atan"},
    {" sech csch coth sec csc cot ", "write the reciprocal: 1/cosh(x), 1/tan(x)"},
    {" J0 J1 j0 j1 jv I0 iv ", "the Bessel functions are besselj(order, x) and besseli(order, x)"},
    {" real imag ", "the parts of a complex value are re(z) and im(z)"},
    {" ceil round ", "write -floor(-x) to round up, and floor(x + 0.5) to round"},
    {" factorial ", "write n! as gamma(n + 1)"},
    {" cbrt ", "write x^(1/3)"},
    {" nan NaN ", "every number must be finite"},
});

std::string usage(const Function& function) {
  return "write " + std::string(function.name) + "(" + std::string(function.arguments) + ")";
}

[[noreturn]] void unknown_name(const Syntax& syntax, const Document& document) {
  const bool call = syntax.kind == Syntax::Kind::call;
  const std::string& name = syntax.name;
  const std::string message = (call ? "unknown function " : "unknown name ") + quote(name);
  if (const Function* function = find_function(name)) {
    fail(syntax.place, quote(name) + " is a function, and needs arguments",
         usage(*function) + ", or declare the name under 'parameters'");
  }
  std::vector<std::string> values{document.variable};
  for (const Definition& definition : document.definitions) values.push_back(definition.name);
  std::vector<std::string> choices = values;
  choices.insert(choices.end(), {"pi", "euler_gamma"});
  if (call) {
    for (const Function& function : function_table) choices.emplace_back(function.name);
  }
  std::string hint = suggest(name, choices, "");
  for (const auto& [names, advice] : translations) {
    // Short names such as E or theta are more likely parameters, unless they are called.
    const bool likely = call || name == "dt" || name == "dy" || name == "dx";
    if (likely && names.find(" " + name + " ") != std::string_view::npos) hint = advice;
  }
  for (const std::string& first : choices) {
    if (!name.starts_with(first) || find_function(first)) continue;
    const std::string second = name.substr(first.size());
    if (std::find(choices.begin(), choices.end(), second) == choices.end()) continue;
    hint = "for a product, write " + first + "*" + second;
  }
  if (name == "time" || name == "t") hint = "time is called " + document.variable;
  if (name == "x" && document.variable == "t")
    hint = "declare it, or add 'variable: x' if it is the independent variable";
  if (name == "j" && !call) hint = "declare it under 'parameters', or write i for the imaginary unit";
  if (hint.empty()) {
    hint = call ? "docs/problem-file.md lists the functions; a product needs its '*'"
                : "declare it under 'parameters' or 'define'; the names so far are " + join(values);
  }
  fail(syntax.place, message, hint);
}

void bind_name(Syntax& syntax, const Document& document) {
  const bool call = syntax.kind == Syntax::Kind::call;
  const Function* function = call && syntax.primes == 0 ? find_function(syntax.name) : nullptr;
  const auto declared = document.declared.find(syntax.name);
  const bool is_declared = declared != document.declared.end();
  const std::size_t count = syntax.operands.size();
  const bool fits = function && count >= function->least && count <= function->most;
  // With an unknown I, the call I(t - 1) is its delayed value.
  const bool yields = function && is_declared && count == 1 &&
                      (declared->second < document.unknowns || function->form == Form::definite_integral);
  const bool redefined = is_declared && !document.definitions[declared->second].arguments.empty();
  if (function && !redefined && (fits || !yields)) {
    if (!fits) fail(syntax.place, quote(syntax.name) + " cannot take " + count_of(count, "argument"), usage(*function));
    syntax.meaning = Meaning::function;
    syntax.index = static_cast<std::size_t>(function - function_table.data());
    return;
  }
  if (is_declared) {
    syntax.meaning = Meaning::declared;
    syntax.index = declared->second;
  } else if (syntax.name == document.variable) {
    syntax.meaning = Meaning::time;
  } else if (syntax.name == "i" || syntax.name == "s") {
    syntax.meaning = syntax.name == "i" ? Meaning::imaginary : Meaning::frequency;
  } else if (std::ranges::count(infinities, syntax.name) > 0) {
    syntax.meaning = Meaning::infinity;
  } else {
    const auto* constant =
        std::find_if(constants.begin(), constants.end(), [&](const auto& entry) { return entry.first == syntax.name; });
    if (constant == constants.end()) unknown_name(syntax, document);
    syntax.meaning = Meaning::constant;
    syntax.value = constant->second;
  }
  if (syntax.primes > 0 && (!is_declared || document.definitions[syntax.index].kind == Definition::Kind::parameter)) {
    fail(syntax.place, quote(syntax.name) + " cannot take a prime",
         "primes go on unknowns, definitions and tables; to differentiate anything else, write D(expression, 1)");
  }
  if (redefined) {
    const std::vector<std::string>& arguments = document.definitions[syntax.index].arguments;
    if (count == arguments.size()) return;
    fail(syntax.place, quote(syntax.name) + " takes " + count_of(arguments.size(), "argument"),
         "write " + syntax.name + "(" + join(arguments, ", ") + ")");
  }
  const bool callable = is_declared && document.definitions[syntax.index].kind != Definition::Kind::parameter;
  if (call && (!callable || count != 1)) {
    fail(syntax.place, quote(syntax.name) + (callable ? " takes one argument, a time" : " is not a function"),
         "for a product, write " + syntax.name + "*(...)");
  }
}

void bind_within(Syntax& syntax, const Document& document, std::vector<std::string>& bound);

// The variable of integration hides any other meaning of its name, in the integrand alone.
void bind_integral(Syntax& syntax, const Document& document, std::vector<std::string>& bound) {
  Syntax& variable = syntax.operands[1];
  if (variable.kind != Syntax::Kind::name || variable.primes > 0) {
    fail(variable.place, "the variable of integration must come here", usage(function_table[syntax.index]));
  }
  if (variable.name == document.variable) {
    fail(variable.place, quote(variable.name) + " cannot be both the independent variable and that of integration",
         variable.name == "t" ? "integrate over s, or add 'variable: x' if the equation is written in x"
                              : "integrate over another name");
  }
  bind_within(syntax.operands[2], document, bound);
  bind_within(syntax.operands[3], document, bound);
  bound.push_back(variable.name);
  bind_within(variable, document, bound);
  bind_within(syntax.operands[0], document, bound);
  bound.pop_back();
}

void bind_within(Syntax& syntax, const Document& document, std::vector<std::string>& bound) {
  if (syntax.kind == Syntax::Kind::product) read_leibniz(syntax, document, bound);
  if (syntax.kind == Syntax::Kind::name || syntax.kind == Syntax::Kind::call) {
    const auto found = std::find(bound.rbegin(), bound.rend(), syntax.name);
    if (found != bound.rend() && syntax.kind == Syntax::Kind::name && syntax.primes == 0) {
      syntax.meaning = Meaning::bound;
      syntax.index = static_cast<std::size_t>(bound.rend() - found) - 1;
      return;
    }
    if (found != bound.rend() && !find_function(syntax.name) && !document.declared.contains(syntax.name)) {
      fail(syntax.place, quote(syntax.name) + " is not a function", "for a product, write " + syntax.name + "*(...)");
    }
    bind_name(syntax, document);
    if (is_integral(syntax)) return bind_integral(syntax, document, bound);
  }
  for (Syntax& operand : syntax.operands) bind_within(operand, document, bound);
}

}  // namespace

bool uses_i(const Syntax& syntax) {
  return syntax.meaning == Meaning::imaginary || std::any_of(syntax.operands.begin(), syntax.operands.end(), uses_i);
}

std::span<const Function> functions() { return function_table; }

const Function* find_function(std::string_view name) {
  const auto* found =
      std::find_if(function_table.begin(), function_table.end(), [&](const Function& f) { return f.name == name; });
  return found == function_table.end() ? nullptr : found;
}

bool is_integral(const Syntax& syntax) {
  return syntax.meaning == Meaning::function && function_table[syntax.index].form == Form::definite_integral;
}

void bind_names(Syntax& syntax, const Document& document, std::vector<std::string> bound) {
  bind_within(syntax, document, bound);
}

Bodies bodies_of(const Document& document) {
  Bodies bodies;
  bodies.reserve(document.definitions.size());
  for (const Definition& definition : document.definitions) bodies.push_back(&definition.body);
  return bodies;
}

bool is_complex(const Document& document, const Bodies& bodies) {
  const auto in = [](const std::vector<Assignment>& section) {
    return std::any_of(section.begin(), section.end(), [](const Assignment& entry) { return uses_i(entry.value); });
  };
  return std::any_of(bodies.begin(), bodies.end(), [](const Syntax* body) { return uses_i(*body); }) ||
         std::any_of(document.equations.begin(), document.equations.end(), uses_i) || in(document.initial) ||
         in(document.history) || in(document.exact) || in(document.guess) ||
         std::ranges::any_of(document.conditions, uses_i) ||
         std::ranges::any_of(document.events, [&](const EventEntry& event) { return in(event.set); });
}

std::vector<std::string> column_names(const Document& document) {
  std::vector<std::string> names;
  for (std::size_t k = 0; k < document.unknowns; ++k) {
    if (!document.definitions[k].hidden) names.push_back(document.definitions[k].name);
  }
  for (const std::size_t k : document.outputs) names.push_back(document.definitions[k].name);
  return names;
}

std::string kind_in_words(Definition::Kind kind) {
  constexpr std::array words{"an unknown", "a parameter", "a definition", "an output",
                             "a kernel",   "a kernel",    "a table"};
  return words.at(static_cast<std::size_t>(kind));
}

}  // namespace sincconv::reader
