#include "read/document.hpp"

#include <algorithm>
#include <utility>

#include "read/events.hpp"
#include "read/fit_section.hpp"
#include "read/names.hpp"
#include "read/sections.hpp"
#include "read/tokens.hpp"
#include "text/limits.hpp"
#include "text/unicode.hpp"

namespace sincconv::reader {
namespace {

using Kind = Definition::Kind;

class DocumentReader {
 public:
  DocumentReader(Document& document, std::filesystem::path folder)
      : document_(document), folder_(std::move(folder)), root_(parse_yaml(*document.source)) {}

  void run() {
    check_version();
    expect_keys(root_,
                {"interval", "unknowns", "equations", "initial",     "parameters", "define", "kernels", "data",
                 "history",  "outputs",  "exact",     "breakpoints", "solver",     "output", "name",    "description",
                 "version",  "variable", "events",    "conditions",  "guess",      "fit"},
                "interval: [0, 1], with 'unknowns' and 'equations' on the next lines");
    if (const Yaml* name = given("name")) document_.name = text_of(*name, "name: \"My problem\"");
    if (const Yaml* text = given("description")) document_.description = text_of(*text, "description: \"In words\"");
    if (const Yaml* variable = given("variable")) read_variable(*variable);
    const bool outputs_alone = given("outputs") && !given("unknowns") && !given("equations");
    if (!outputs_alone) read_unknowns();
    read_definitions("parameters", Kind::parameter, "parameters: {a: 0.5, b: 2*a}");
    read_definitions("define", Kind::define, "define: {force: sin(t)}");
    read_definitions("kernels", Kind::kernel, "kernels: {k: exp(-t)}");
    read_definitions("data", Kind::table, "data: {u: {table: load.csv}}");
    read_definitions("outputs", Kind::output, "outputs: {energy: y^2/2}");
    for (Definition& definition : document_.definitions) bind_names(definition.body, document_, definition.arguments);
    check_definitions(document_, bodies_of(document_));

    read_interval();
    if (!outputs_alone) read_equations();
    if (column_names(document_).empty())
      fail(root_.place, "the problem has no unknowns and no outputs", "add one of them");
    document_.initial = assignments("initial", "initial: {y: 1, y': 0}");
    if (const Yaml* initial = find(root_, "initial")) document_.initial_place = initial->place;
    read_conditions();
    document_.history = assignments("history", "history: {y: 0}");
    document_.exact = assignments("exact", "exact: {y: exp(-t)}");
    document_.breakpoints = expressions(given("breakpoints"), "breakpoints: [1, 2.5]");
    if (const Yaml* events = given("events")) document_.events = read_events(*events, document_);
    if (const Yaml* solver = given("solver")) read_solver(*solver);
    if (const Yaml* output = given("output")) read_output(*output);
    if (const Yaml* fit = given("fit")) document_.fit = read_fit_section(*fit, document_, folder_);
  }

 private:
  [[nodiscard]] const Yaml* given(std::string_view key) const {
    const Yaml* node = find(root_, key);
    return node && node->kind != Yaml::Kind::empty ? node : nullptr;
  }

  [[nodiscard]] const Yaml& required(const std::string& key, const std::string& example) const {
    const Yaml* node = find(root_, key);
    if (!node) fail(root_.place, "the problem has no " + quote(key), "add it like this: " + example);
    if (node->kind != Yaml::Kind::scalar && node->items.empty()) {
      fail(node->place, quote(key) + " is empty", "write it like this: " + example);
    }
    return *node;
  }

  [[nodiscard]] Syntax expression(const Yaml& node) const {
    Syntax syntax = expression_of(node);
    bind_names(syntax, document_);
    return syntax;
  }

  [[nodiscard]] std::vector<Syntax> expressions(const Yaml* list, const std::string& example) const {
    std::vector<Syntax> result;
    if (!list) return result;
    for (const Yaml* item : items_of(*list, example)) result.push_back(expression(*item));
    return result;
  }

  // This comes first, because a newer file may well have keys that are unknown here.
  void check_version() const {
    const Yaml* version = find(root_, "version");
    if (version && text_of(*version, "version: 1") != "1" && version->text != "1.0") {
      fail(version->place, "format version " + quote(version->text) + " is not supported",
           "this sincconv reads version 1; a higher one needs a newer sincconv");
    }
  }

  void read_variable(const Yaml& node) {
    const Syntax name = name_of(node);
    if (name.primes > 0 || name.name == "i" || name.name == "pi") {
      fail(node.place, quote(node.text) + " cannot name the independent variable", "write variable: x");
    }
    document_.variable = name.name;
  }

  // f(t) is a function of time like any other, and has none.
  [[nodiscard]] std::vector<std::string> arguments_of(const Syntax& head) const {
    std::vector<std::string> names;
    for (const Syntax& argument : head.operands) {
      if (argument.kind != Syntax::Kind::name || argument.primes > 0 || std::ranges::count(names, argument.name) > 0) {
        fail(argument.place, "the arguments of a function must be different names", "write K(t, s): t*s");
      }
      names.push_back(argument.name);
    }
    if (names == std::vector{document_.variable}) names.clear();
    return names;
  }

  Definition& declare(const Yaml& key, Kind kind) {
    const Syntax name = kind == Kind::define || kind == Kind::kernel ? head_of(key) : name_of(key);
    std::vector<std::string> arguments = arguments_of(name);
    if (!arguments.empty()) kind = Kind::define;
    if (name.primes > 0) {
      fail(key.place, quote(key.text) + " is not a name", "leave out the primes; initial values go under 'initial'");
    }
    // The first column is t under any name of the variable.
    if (name.name == document_.variable || (name.name == "t" && (kind == Kind::unknown || kind == Kind::output))) {
      fail(key.place, quote(name.name) + " is reserved for time", "choose another name");
    }
    const auto [first, fresh] = document_.declared.emplace(name.name, document_.definitions.size());
    if (!fresh) {
      // An output may show a definition or a table under its own name, which keeps its meaning in expressions.
      const Definition& other = document_.definitions[first->second];
      if (kind != Kind::output || other.kind == Kind::unknown || other.kind == Kind::output) {
        fail(key.place, quote(name.name) + " is declared twice",
             "it is also " + kind_in_words(other.kind) + ", on line " + std::to_string(other.place.line()) +
                 "; rename or remove one");
      }
    }
    if (kind == Kind::output) document_.outputs.push_back(document_.definitions.size());
    Definition& definition = document_.definitions.emplace_back(Definition{kind, name.name, key.place});
    definition.arguments = std::move(arguments);
    return definition;
  }

  void read_unknowns() {
    const std::string example = "unknowns: [x, y]";
    for (const Yaml* item : items_of(required("unknowns", example), example)) {
      if (++document_.unknowns > limits::unknowns) {
        fail(item->place, "there are more unknowns than the limit of " + std::to_string(limits::unknowns),
             "larger systems go through the C++ API, with a sparse Jacobian");
      }
      declare(*item, Kind::unknown);
    }
  }

  void read_definitions(std::string_view section, Kind kind, const std::string& example) {
    const Yaml* map = given(section);
    if (!map) return;
    expect_map(*map, example);
    for (std::size_t k = 0; k < map->keys.size(); ++k) {
      Definition& definition = declare(map->keys[k], kind);
      const Yaml& value = map->items[k];
      if (kind == Kind::table) {
        expect_keys(value, table_keys({"interpolation", "outside"}), definition.name + ": {table: load.csv}");
        read_samples(value, definition);
      } else if (definition.kind == Kind::kernel && value.kind == Yaml::Kind::map) {
        read_kernel(value, definition);
      } else {
        if (value.text.ends_with(".csv")) {
          fail(value.place, "a table needs the key 'table'",
               "under 'data' or 'kernels', write " + definition.name + ": {table: " + join({value.text}) + "}");
        }
        definition.body = expression_of(value);
        definition.of_lag = definition.kind == Kind::kernel;
        if (kind == Kind::output && definition.name == "points" && definition.body.kind == Syntax::Kind::number) {
          fail(definition.place, "'outputs' adds columns, and does not choose the times",
               "write 'output', without the s");
        }
      }
    }
  }

  void read_kernel(const Yaml& map, Definition& definition) {
    expect_keys(map, table_keys({"interpolation", "outside", "laplace"}), "k: {laplace: 1/(1 + s)}");
    const Yaml* transform = find(map, "laplace");
    definition.of_lag = true;
    if (!transform) return read_samples(map, definition);
    if (map.keys.size() > 1) {
      fail(map.keys[1].place, "a kernel is either a transform or a table", "keep 'laplace' alone, or remove it");
    }
    definition.kind = Kind::transform;
    definition.body = expression_of(*transform);
  }

  void read_samples(const Yaml& map, Definition& definition) const {
    definition.kind = Kind::table;
    definition.entry = table_entry(map, folder_);
  }

  void read_interval() {
    const std::string example = "interval: [0, 10]";
    const Yaml& interval = required("interval", example);
    if (interval.kind != Yaml::Kind::list || interval.items.size() != 2) {
      fail(interval.place, "the interval must be a list of its start and its end",
           "write it like this, with a point in decimals: " + example);
    }
    document_.start = expression(interval.items[0]);
    document_.end = expression(interval.items[1]);
  }

  void read_equations() {
    const std::string example = "'equations:', and below it a line such as '- D(y, 0.5) = -y' for each";
    const Yaml& list = required("equations", example);
    // Read as it stands, a dash that was meant to start a list would change the sign of the first term.
    if (list.kind == Yaml::Kind::scalar && tokenize(list.text, list.place).front().is("-")) {
      fail(list.place, "this dash may start a list or be a minus sign",
           "start each equation with a hyphen and a space: '- '");
    }
    for (const Yaml* item : items_of(list, example)) {
      document_.equations.push_back(parse_equation(text_of(*item, "- D(y, 0.5) = -y"), item->place));
      bind_names(document_.equations.back(), document_);
    }
    const std::size_t count = document_.equations.size();
    if (count == document_.unknowns) return;
    const bool surplus = count > document_.unknowns;
    fail(surplus ? document_.equations[document_.unknowns].place : document_.definitions[count].place,
         "the problem has " + count_of(count, "equation") + " for " + count_of(document_.unknowns, "unknown"),
         surplus ? "each unknown needs exactly one; initial values go under 'initial', derived ones under 'outputs'"
                 : "each unknown needs exactly one; constants go under 'parameters'");
  }

  void read_conditions() {
    const std::string example = "conditions: [y(2) = 0.5]";
    if (const Yaml* list = given("conditions")) {
      for (const Yaml* item : items_of(*list, example)) {
        document_.conditions.push_back(parse_equation(text_of(*item, example), item->place));
        bind_names(document_.conditions.back(), document_);
      }
    }
    document_.guess = assignments("guess", "guess: {y': 1}");
    if (document_.conditions.empty() && !document_.guess.empty()) {
      fail(document_.guess.front().place, "'guess' is for the initial values that 'conditions' decide",
           "a parameter's first guess goes under 'parameters', and that of an unknown with no derivative under "
           "'initial'");
    }
  }

  // The time in y(0): 1. A history or an exact solution may be headed y(t).
  [[nodiscard]] std::optional<Syntax> argument_of(Syntax& head, const std::string& section) const {
    if (head.operands.empty()) return {};
    Syntax& time = head.operands.front();
    bind_names(time, document_);
    const bool initial = section == "initial" || section == "guess";
    if (head.operands.size() > 1 || (!initial && time.meaning != Meaning::time)) {
      fail(time.place, "this is not the argument that " + quote(section) + " takes",
           "write " + head.name + (initial ? "(0)" : "(" + document_.variable + ")") + ", or the name alone");
    }
    return initial ? std::optional(std::move(time)) : std::nullopt;
  }

  [[nodiscard]] std::vector<Assignment> assignments(const std::string& section, const std::string& example) const {
    std::vector<Assignment> result;
    const Yaml* map = given(section);
    if (!map) return result;
    expect_map(*map, example);
    const bool exact = section == "exact";
    std::vector<std::string> names = column_names(document_);
    if (!exact) names.resize(document_.unknowns);
    for (std::size_t k = 0; k < map->keys.size(); ++k) {
      const Yaml& key = map->keys[k];
      Syntax name = head_of(key);
      const auto column = static_cast<std::size_t>(std::find(names.begin(), names.end(), name.name) - names.begin());
      if (column == names.size() || (exact && name.primes > 0)) {
        fail(key.place, quote(key.text) + " is not an unknown" + (exact ? " or an output" : ""),
             suggest(name.name, names, "choose from " + join(names) + ", as in " + example));
      }
      for (const Assignment& other : result) {
        if (other.column != column || other.primes != name.primes) continue;
        fail(key.place, "duplicate key " + quote(key.text), "remove one of the two");
      }
      std::optional<Syntax> at = argument_of(name, section);
      result.push_back({column, name.primes, key.place, expression(map->items[k]), std::move(at)});
    }
    return result;
  }

  void read_solver(const Yaml& map) {
    expect_keys(map, {"tolerance", "absolute_tolerance", "error_control", "method", "weights", "n", "d", "max_panels"},
                "solver: {tolerance: 1e-8}");
    Options& options = document_.options;
    for (std::size_t k = 0; k < map.keys.size(); ++k) {
      const std::string& key = map.keys[k].text;
      const Yaml& value = map.items[k];
      if (key == "method") {
        const std::size_t choice = choice_of(value, key, {"auto", "sinc-de", "sinc-se", "cvode", "ida"});
        if (choice <= static_cast<std::size_t>(Method::sinc_se)) options.method = static_cast<Method>(choice);
        document_.method = value.text;
      } else if (key == "weights") {
        options.weights = static_cast<Weights>(choice_of(value, key, {"product", "stenger"}));
      } else if (key == "error_control") {
        options.error_control = static_cast<ErrorControl>(choice_of(value, key, {"global", "local"}));
      } else {
        document_.numbers.emplace(key, expression(value));
      }
    }
    for (const auto& key : map.keys) {
      if (key.text == "weights" && options.weights == Weights::stenger && options.method == Method::automatic) {
        fail(key.place, "Stenger weights belong to the one-panel methods", "add 'method: sinc-de', or remove them");
      }
    }
  }

  void read_output(const Yaml& map) {
    expect_keys(map, {"points", "times", "spacing", "times_of"},
                "output: {points: 201}; further columns go under 'outputs'");
    if (const Yaml* table = find(map, "times_of")) {
      if (map.keys.size() > 1) {
        fail(map.keys[1].place, "'times_of' cannot go with other keys", "keep one way to choose the times");
      }
      document_.times_of = Choice{text_of(*table, "times_of: load"), table->place};
    }
    const Yaml* times = find(map, "times");
    if (times && map.keys.size() > 1) {
      fail(map.keys[1].place, "'times' cannot go with 'points' or 'spacing'", "keep one way to choose the times");
    }
    document_.times = expressions(times, "times: [0, 0.5, 1]");
    if (times && document_.times.empty()) fail(times->place, "'times' is empty", "list some: times: [0, 0.5, 1]");
    if (const Yaml* points = find(map, "points")) document_.numbers.emplace("points", expression(*points));
    if (const Yaml* spacing = find(map, "spacing")) {
      document_.log_spacing = choice_of(*spacing, "spacing", {"linear", "log"}) == 1;
    }
  }

  Document& document_;
  std::filesystem::path folder_;
  Yaml root_;
};

}  // namespace

Document read_document(std::string_view bytes, const std::filesystem::path& path,
                       const std::vector<TableSetting>& tables) {
  if (bytes.size() > limits::problem_bytes) {
    const Source nothing{path.string(), {}};
    fail({&nothing},
         "the problem is larger than the limit of " + std::to_string(limits::problem_bytes / limits::mebibyte) + " MiB",
         "keep samples in tables");
  }
  Document document;
  document.source = std::make_shared<const Source>(decode(path.string(), bytes));
  {
    const WarningLog log(document.warnings);
    DocumentReader(document, path.parent_path()).run();
  }
  load_tables(document, tables);
  return document;
}

}  // namespace sincconv::reader
