#include "sincconv/problem_file.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <optional>
#include <utility>

#include "derive/sensitivities.hpp"
#include "derive/shooting.hpp"
#include "lower/lowering.hpp"
#include "lower/output_times.hpp"
#include "read/fit_section.hpp"
#include "read/members.hpp"
#include "read/table_rows.hpp"
#include "sincconv/fit_plan.hpp"
#include "sincconv/internal/text.hpp"
#include "text/limits.hpp"
#include "text/unicode.hpp"

namespace sincconv {
namespace {

using namespace reader;

/// A setting, read as the one-line source NAME=EXPRESSION.
struct Replacement {
  Source source;
  Syntax body;
};

using Replacements = std::map<std::size_t, std::shared_ptr<const Replacement>>;

/// The definitions by which, and of which, derivatives are taken.
struct Wanted {
  std::vector<std::size_t> parameters{};
  std::vector<std::size_t> columns{};
};

/// A derivation, with the settings that it refers to.
struct Derived {
  Replacements replacements;
  Derivation derivation;
};

std::vector<std::string> parameters_of(const Document& document) {
  std::vector<std::string> names;
  for (const Definition& definition : document.definitions) {
    if (definition.kind == Definition::Kind::parameter) names.push_back(definition.name);
  }
  return names;
}

std::size_t find_parameter(const Document& document, const Source& setting, std::size_t length) {
  const Place place{&setting};
  const std::string_view written = std::string_view(setting.text).substr(0, length);
  auto found = document.declared.find(written);
  if (found == document.declared.end()) found = document.declared.find(parse_expression(written, place).name);
  if (found != document.declared.end() && document.definitions[found->second].kind == Definition::Kind::parameter) {
    return found->second;
  }
  const std::vector<std::string> names = parameters_of(document);
  fail(place, document.source->name + " has no parameter " + quote(written),
       names.empty() ? "declare it under 'parameters' first"
                     : suggest(written, names, "its parameters are " + join(names)));
}

std::size_t find_column(const Document& document, const Source& name) {
  for (const std::size_t k : columns_of(document)) {
    if (document.definitions[k].name == name.text) return k;
  }
  fail({&name}, document.source->name + " has no column " + quote(name.text),
       suggest(name.text, column_names(document), "its columns are " + join(column_names(document))));
}

Bodies bodies_with(const Document& document, const Replacements& replacements) {
  Bodies bodies = bodies_of(document);
  for (const auto& [index, replacement] : replacements) bodies[index] = &replacement->body;
  return bodies;
}

Replacements apply_settings(const Document& document, Replacements replacements, const std::vector<Setting>& settings) {
  for (const Setting& setting : settings) {
    const auto replacement = std::make_shared<Replacement>();
    Source& source = replacement->source;
    source = decode("setting", setting.name + "=" + setting.expression);
    const std::size_t length = source.text.find('=');
    const std::size_t index = find_parameter(document, source, length);
    replacement->body = parse_expression(std::string_view(source.text).substr(length + 1), {&source, length + 1});
    bind_names(replacement->body, document);
    replacements[index] = replacement;
  }
  if (!settings.empty()) check_definitions(document, bodies_with(document, replacements));
  return replacements;
}

// Returns the bodies of the derived document. One that is there already is kept if it holds for these settings.
Bodies derive(const Document& document, const Replacements& replacements, const Wanted& wanted,
              std::shared_ptr<const Derived>& derived) {
  const Bodies given = bodies_with(document, replacements);
  if (auto bodies = derived ? derived->derivation.bodies_for(document, given) : std::nullopt) return std::move(*bodies);
  derived = std::make_shared<const Derived>(
      Derived{replacements, with_sensitivities(document, given, wanted.parameters, wanted.columns)});
  return bodies_of(*derived->derivation.document);
}

// Gathers the warnings of the document, of its tables and of the lowering.
Lowered lower_with(const Document& document, const Replacements& replacements, const Wanted& wanted,
                   const KnownShapes* earlier, std::shared_ptr<const Derived>& derived,
                   std::vector<std::string>& warnings) {
  warnings = document.warnings;
  for (const Definition& definition : document.definitions) {
    for (const std::string& warning : definition.warnings) {
      if (std::ranges::find(warnings, warning) == warnings.end()) warnings.push_back(warning);
    }
  }
  const WarningLog log(warnings);
  const Bodies bodies =
      wanted.parameters.empty() ? bodies_with(document, replacements) : derive(document, replacements, wanted, derived);
  const Document& solved = derived ? *derived->derivation.document : document;
  Lowered lowered = lower(solved, bodies, earlier);
  if (!solved.conditions.empty()) {
    lowered.system = with_conditions(solved, bodies, lowered, std::make_shared<Replacements>(replacements));
  }
  if (document.times_of) lowered.times = table_times(document, *document.times_of, lowered.system->interval);
  return lowered;
}

}  // namespace

Setting::Setting(std::string parameter, std::string text) : name(std::move(parameter)), expression(std::move(text)) {}

Setting::Setting(std::string parameter, double value)
    : Setting(std::move(parameter), internal::to_text(value, std::numeric_limits<double>::max_digits10)) {}

TableSetting::TableSetting(std::string table, std::filesystem::path path)
    : name(std::move(table)), file(std::move(path)) {}

TableSetting::TableSetting(std::string table, std::vector<double> row_times, std::vector<double> row_values)
    : name(std::move(table)), times(std::move(row_times)), values(std::move(row_values)) {}

struct ProblemFile::Data {
  Data(std::shared_ptr<const Document> file, Replacements settings, const KnownShapes* earlier, Wanted derivatives = {},
       std::shared_ptr<const Derived> earlier_derived = {})
      : document(std::move(file)),
        replacements(std::move(settings)),
        wanted(std::move(derivatives)),
        derived(std::move(earlier_derived)),
        lowered(lower_with(*document, replacements, wanted, earlier, derived, warnings)),
        problem(lowered.system) {}

  std::shared_ptr<const Document> document;
  Replacements replacements;
  Wanted wanted;
  std::shared_ptr<const Derived> derived;  // with those derivatives, if any
  std::vector<std::string> warnings;
  Lowered lowered;
  Problem problem;
};

ProblemFile::ProblemFile(std::shared_ptr<const Data> data) : data_(std::move(data)) {}

ProblemFile ProblemFile::load(const std::filesystem::path& path, const std::vector<Setting>& settings) {
  return load(path, settings, {});
}

ProblemFile ProblemFile::load(const std::filesystem::path& path, const std::vector<Setting>& settings,
                              const std::vector<TableSetting>& tables) {
  const Source unread{path.string(), {}};
  return parse(read_file(path, limits::problem_bytes, {&unread}), path, settings, tables);
}

ProblemFile ProblemFile::parse(std::string_view text, const std::filesystem::path& path,
                               const std::vector<Setting>& settings) {
  return parse(text, path, settings, {});
}

ProblemFile ProblemFile::parse(std::string_view text, const std::filesystem::path& path,
                               const std::vector<Setting>& settings, const std::vector<TableSetting>& tables) {
  const auto document = std::make_shared<const Document>(read_document(text, path, tables));
  return ProblemFile(std::make_shared<const Data>(document, apply_settings(*document, {}, settings), nullptr));
}

ProblemFile ProblemFile::with(const std::vector<Setting>& settings) const {
  return ProblemFile(std::make_shared<const Data>(data_->document,
                                                  apply_settings(*data_->document, data_->replacements, settings),
                                                  &data_->lowered.shapes, data_->wanted, data_->derived));
}

ProblemFile ProblemFile::with(const std::vector<Setting>& settings, const std::vector<TableSetting>& tables) const {
  if (tables.empty()) return with(settings);
  const auto document = std::make_shared<Document>(*data_->document);
  load_tables(*document, tables);
  return ProblemFile(std::make_shared<const Data>(document, apply_settings(*document, data_->replacements, settings),
                                                  nullptr, data_->wanted));
}

ProblemFile ProblemFile::with_sensitivities(const std::vector<std::string>& parameters,
                                            const std::vector<std::string>& columns) const {
  const Document& document = *data_->document;
  Wanted wanted{{}, columns.empty() ? columns_of(document) : std::vector<std::size_t>()};
  const auto add = [](std::vector<std::size_t>& list, std::size_t index) {
    if (std::ranges::count(list, index) == 0) list.push_back(index);
  };
  for (const std::string& name : parameters) {
    const Source source = decode("sensitivities", name);
    add(wanted.parameters, find_parameter(document, source, source.text.size()));
  }
  for (const std::string& name : columns) add(wanted.columns, find_column(document, decode("sensitivities", name)));
  return ProblemFile(
      std::make_shared<const Data>(data_->document, data_->replacements, &data_->lowered.shapes, std::move(wanted)));
}

FitPlan ProblemFile::fit_plan() const { return read_fit_plan(*data_->document, *this); }
bool ProblemFile::has_fit() const { return data_->document->fit != nullptr; }

Members ProblemFile::members(const std::filesystem::path& path) const { return read_members(*data_->document, path); }

std::vector<std::string> ProblemFile::table_names() const {
  std::vector<std::string> names;
  for (const Definition& definition : data_->document->definitions) {
    if (definition.table) names.push_back(definition.name);
  }
  return names;
}

const Table& ProblemFile::table(std::string_view name) const {
  const Source source = decode("table", name);
  return *data_->document->definitions[find_table(*data_->document, source.text, {&source})].table;
}

TableSetting ProblemFile::rows_of(std::string_view name) const {
  const Source source = decode("table", name);
  Samples rows = reader::rows_of(data_->document->definitions[find_table(*data_->document, source.text, {&source})]);
  return {source.text, std::move(rows.times), std::move(rows.values)};
}

std::vector<double> ProblemFile::times_of(std::string_view name) const {
  const Source source = decode("table", name);
  return table_times(*data_->document, {source.text, {&source}}, data_->lowered.system->interval);
}

const std::vector<std::string>& ProblemFile::warnings() const { return data_->warnings; }
const std::string& ProblemFile::name() const { return data_->document->name; }
const Problem& ProblemFile::problem() const { return data_->problem; }
const Options& ProblemFile::options() const { return data_->lowered.options; }
const std::string& ProblemFile::method() const { return data_->document->method; }
const std::vector<std::string>& ProblemFile::columns() const { return data_->lowered.columns; }
const std::vector<std::filesystem::path>& ProblemFile::table_files() const { return data_->document->table_files; }
std::vector<std::string> ProblemFile::parameter_names() const { return parameters_of(*data_->document); }
bool ProblemFile::log_spacing() const { return data_->document->log_spacing; }
bool ProblemFile::has_exact() const { return data_->lowered.exact.has_value(); }
std::string ProblemFile::describe() const {
  return reader::describe(data_->derived ? *data_->derived->derivation.document : *data_->document, data_->lowered);
}

std::vector<double> ProblemFile::output_times() const {
  return data_->lowered.times.empty() ? output_times(data_->lowered.points) : data_->lowered.times;
}

std::vector<double> ProblemFile::output_times(std::size_t points) const {
  internal::require(points >= 2, "the number of points", static_cast<double>(points), "2 or more");
  const Interval interval = data_->lowered.system->interval;
  if (log_spacing()) return logarithmic_times(interval, points);
  // A row such as 0.30000000000000004 is where the even time 0.3 is meant to be.
  std::vector<double> times = even_times(interval, points);
  const std::vector<double>& breakpoints = data_->lowered.system->breakpoints;
  for (std::size_t i = 1; i + 1 < times.size(); ++i) {
    const auto next = std::ranges::lower_bound(breakpoints, times[i]);
    if (next != breakpoints.end() && internal::falls_just_short(times[i], *next, interval)) times[i] = *next;
  }
  return times;
}

std::vector<double> ProblemFile::exact(double t) const {
  const Lowered& lowered = data_->lowered;
  std::vector<double> values(lowered.columns.size(), not_a_number);
  if (!lowered.exact) return values;
  // At a jump, a solution takes its value from just after it, except at the end.
  const Interval interval = lowered.system->interval;
  const double nudge = time_resolution * std::max(std::abs(t), std::numeric_limits<double>::min());
  const auto run = [&](double origin, double offset) {
    const internal::Times times{origin, {&offset, 1}, t < interval.end ? t + nudge : t - nudge};
    if (lowered.system->complex) {
      Machine<Complex>(*lowered.exact).run(0, times, nullptr, values.data());
    } else {
      Machine<double>(*lowered.exact).run(0, times, nullptr, values.data());
    }
  };
  // As an origin, t would count as any singular time within rounding of it. That is only for want of a value.
  run(0, t);
  if (std::any_of(values.begin(), values.end(), [](double value) { return std::isnan(value); })) run(t, 0);
  return values;
}

double ProblemFile::constant(std::string_view expression) const {
  const Source source = decode("expression", expression);
  Syntax syntax = parse_expression(source.text, {&source});
  bind_names(syntax, *data_->document);
  return evaluate_constant(*data_->document, bodies_with(*data_->document, data_->replacements), syntax);
}

}  // namespace sincconv
