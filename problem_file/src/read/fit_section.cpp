#include "read/fit_section.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "read/names.hpp"
#include "read/sections.hpp"
#include "sincconv/fit_plan.hpp"
#include "sincconv/internal/text.hpp"

namespace sincconv::reader {

struct FitSection {
  struct Varied {
    std::string name;
    Place place;
    std::optional<Yaml> min{};
    std::optional<Yaml> max{};
  };

  struct Observed {
    Choice match{};
    TableEntry entry{};
    std::optional<Yaml> sigma{};
    Residuals residuals = Residuals::absolute;
    std::vector<Setting> settings{};
    std::vector<std::pair<std::string, Yaml>> tables{};
  };

  Place place;
  std::filesystem::path folder;
  std::vector<Varied> vary{};
  std::vector<Observed> observe{};
};

namespace {

using internal::to_text;

constexpr const char* vary_example = "vary: [a, b], or vary: {a: {min: 0, max: 1}, b: {}}";
constexpr const char* observe_example = "observe: [{match: y, table: record.csv}]";

std::string parameter_named(const Yaml& node, const Document& document) {
  const Syntax name = name_of(node);
  std::vector<std::string> names;
  for (const Definition& definition : document.definitions) {
    if (definition.kind != Definition::Kind::parameter) continue;
    if (definition.name == name.name && name.primes == 0) return name.name;
    names.push_back(definition.name);
  }
  fail(node.place, quote(node.text) + " is not a parameter",
       suggest(name.name, names, "declare it under 'parameters', with a first guess"));
}

const Yaml& checked_expression(const Yaml& node, const Document& document) {
  Syntax syntax = expression_of(node);
  bind_names(syntax, document);
  return node;
}

void read_vary(const Yaml& vary, const Document& document, FitSection& section) {
  const auto add = [&](const Yaml& key) -> FitSection::Varied& {
    std::string name = parameter_named(key, document);
    if (std::ranges::count(section.vary, name, &FitSection::Varied::name) > 0) {
      fail(key.place, quote(name) + " is listed twice", "remove one of the two");
    }
    return section.vary.emplace_back(FitSection::Varied{std::move(name), key.place});
  };
  if (vary.kind != Yaml::Kind::map) {
    for (const Yaml* item : items_of(vary, vary_example)) add(*item);
  }
  for (std::size_t k = 0; k < vary.keys.size(); ++k) {
    FitSection::Varied& varied = add(vary.keys[k]);
    expect_keys(vary.items[k], {"min", "max"},
                varied.name + ": {min: 0, max: 1}; the first guess goes under 'parameters'");
    if (const Yaml* min = find(vary.items[k], "min")) varied.min = checked_expression(*min, document);
    if (const Yaml* max = find(vary.items[k], "max")) varied.max = checked_expression(*max, document);
  }
  if (section.vary.empty()) fail(vary.place, "'vary' is empty", std::string("write it like this: ") + vary_example);
}

void read_experiment(const Yaml& map, const Document& document, FitSection::Observed& observed) {
  if (const Yaml* set = find(map, "set")) {
    expect_map(*set, "set: {load: 2}");
    for (std::size_t k = 0; k < set->keys.size(); ++k) {
      observed.settings.emplace_back(parameter_named(set->keys[k], document),
                                     checked_expression(set->items[k], document).text);
    }
  }
  const Yaml* data = find(map, "data");
  if (!data) return;
  const std::string example = "data: {load: run2.csv}, or data: {load: {table: run2.csv, column: force}}";
  expect_map(*data, example);
  for (std::size_t k = 0; k < data->keys.size(); ++k) {
    const std::string name = name_of(data->keys[k]).name;
    find_table(document, name, data->keys[k].place);
    if (data->items[k].kind != Yaml::Kind::scalar) expect_keys(data->items[k], table_keys({}), example);
    observed.tables.emplace_back(name, data->items[k]);
  }
}

FitSection::Observed read_observed(const Yaml& map, const Document& document, const std::filesystem::path& folder) {
  expect_keys(map, table_keys({"match", "residuals", "sigma", "set", "data"}), "- {match: y, table: record.csv}");
  const Yaml* match = find(map, "match");
  const std::vector<std::string> columns = column_names(document);
  if (!match) fail(map.place, "this does not say what it measures", "add 'match: NAME', with one of " + join(columns));
  if (!find(map, "table")) fail(map.place, "this names no file", "add 'table: FILE.csv'");
  FitSection::Observed observed{{text_of(*match, "match: y"), match->place}, table_entry(map, folder)};
  std::string_view whole = observed.match.text;
  if (whole.ends_with(".re") || whole.ends_with(".im")) whole.remove_suffix(std::string_view(".re").size());
  if (std::ranges::find(columns, whole) == columns.end()) {
    fail(match->place, quote(whole) + " is not an unknown or an output",
         suggest(whole, columns, "choose from " + join(columns) + ", or add it under 'outputs'"));
  }
  if (const Yaml* residuals = find(map, "residuals")) {
    observed.residuals = static_cast<Residuals>(choice_of(*residuals, "residuals", {"absolute", "relative", "log"}));
  }
  if (const Yaml* sigma = find(map, "sigma")) {
    text_of(*sigma, "sigma: 0.01, or sigma: HEADING");
    observed.sigma = *sigma;
  }
  read_experiment(map, document, observed);
  return observed;
}

// A file's name alone keeps the other keys of the table's own entry.
TableSetting table_setting(const std::string& name, const Yaml& value, const FitSection& section,
                           const Document& document) {
  if (value.kind == Yaml::Kind::scalar) {
    const Yaml key{Yaml::Kind::scalar, value.place, "table"};
    const TableEntry named = table_entry({Yaml::Kind::map, value.place, {}, {value}, {key}}, section.folder);
    if (!std::filesystem::exists(named.path)) read_table(named.path, named.place, {});  // fails, and says where
    return {name, named.path};
  }
  TableEntry entry = table_entry(value, section.folder);
  if (entry.path.empty()) entry.path = document.definitions[find_table(document, name, value.place)].entry.path;
  Samples samples = read_table(entry.path, entry.place, entry.request);
  return {name, std::move(samples.times), std::move(samples.values)};
}

// A number, as opposed to a heading.
std::optional<double> plain_sigma(const Yaml& sigma) {
  try {
    const Syntax syntax = expression_of(sigma);
    if (syntax.kind == Syntax::Kind::number) return syntax.value;
    if (syntax.kind == Syntax::Kind::sum && syntax.operands.size() == 1) return -syntax.operands[0].value;
  } catch (const InputError&) {
    return {};
  }
  return {};
}

void check_rows(const Samples& samples, Residuals residuals, Interval interval) {
  const double slack = time_resolution * std::max(std::abs(interval.start), std::abs(interval.end));
  for (std::size_t i = 0; i < samples.times.size(); ++i) {
    const double value = samples.values[i];
    if (samples.times[i] < interval.start - slack || samples.times[i] > interval.end + slack) {
      fail(samples.places[i],
           "this was measured at " + to_text(samples.times[i], 15) + ", outside the interval [" +
               to_text(interval.start, 15) + ", " + to_text(interval.end, 15) + "]",
           "lengthen the interval, or remove the row");
    }
    if (residuals == Residuals::log && !(value > 0)) {
      fail(samples.places[i], "log residuals need the logarithm of " + to_text(value) + ", which is not positive",
           "remove the row, or use 'residuals: absolute'");
    }
    if (residuals == Residuals::relative && value == 0) {
      fail(samples.places[i], "relative residuals would divide by this 0",
           "remove the row, or use 'residuals: absolute'");
    }
    if (!samples.sigmas.empty() && !(samples.sigmas[i] > 0)) {
      fail(samples.places[i], "the sigma of this value is " + to_text(samples.sigmas[i]) + ", but must be positive",
           "remove the row, or give it the instrument's resolution");
    }
  }
}

Observation observation_of(const FitSection::Observed& observed, const Document& document, const ProblemFile& file) {
  Observation result{.match = observed.match.text, .residuals = observed.residuals, .settings = observed.settings};
  for (const auto& [name, value] : observed.tables)
    result.tables.push_back(table_setting(name, value, *document.fit, document));
  const bool own = !result.settings.empty() || !result.tables.empty();
  const ProblemFile experiment = own ? file.with(result.settings, result.tables) : file;
  if (std::ranges::count(experiment.columns(), result.match) == 0) {
    fail(observed.match.place, "the problem has no column " + quote(result.match),
         experiment.problem().is_complex() ? "it is complex, so match the parts: " + join(experiment.columns())
                                           : "it is real, so leave out the part");
  }
  const std::optional<double> sigma = observed.sigma ? plain_sigma(*observed.sigma) : std::nullopt;
  if (sigma && !(*sigma > 0)) {
    fail(observed.sigma->place, "sigma must be positive", "give the standard deviation of a measurement");
  }
  Samples samples = read_observations(observed.entry, observed.sigma && !sigma ? &*observed.sigma : nullptr);
  check_rows(samples, observed.residuals, experiment.problem().interval());
  result.times = std::move(samples.times);
  result.values = std::move(samples.values);
  result.sigma = sigma ? std::vector{*sigma} : std::move(samples.sigmas);
  result.file = observed.entry.path;
  result.skipped = samples.skipped;
  return result;
}

FitParameter parameter_of(const FitSection::Varied& varied, const ProblemFile& file) {
  const auto constant = [&](const std::string& text, Place place, const std::string& what) {
    try {
      return file.constant(text);
    } catch (const InputError&) {
      fail(place, what + " must be a real constant",
           "a fit varies real numbers; make each part of a complex one a parameter");
    }
  };
  FitParameter result{varied.name};
  if (varied.min) result.min = constant(varied.min->text, varied.min->place, "a bound");
  if (varied.max) result.max = constant(varied.max->text, varied.max->place, "a bound");
  if (!(result.min < result.max)) {
    fail(varied.place, "the bounds of " + quote(varied.name) + " leave it no room",
         "make 'min' less than 'max'; to fix it, leave it out of 'vary'");
  }
  const double guess = constant(varied.name, varied.place, quote(varied.name));
  if (guess < result.min || guess > result.max) {
    const bool low = guess < result.min;
    fail(varied.place,
         "the first guess of " + quote(varied.name) + " is " + to_text(guess, 15) +
             ", outside its bounds: " + (low ? "'min' is " : "'max' is ") + to_text(low ? result.min : result.max, 15),
         "change its value under 'parameters', or the bound");
  }
  return result;
}

}  // namespace

std::shared_ptr<const FitSection> read_fit_section(const Yaml& section, const Document& document,
                                                   const std::filesystem::path& folder) {
  expect_keys(section, {"vary", "observe"}, std::string("fit: {vary: [a], ") + observe_example + "}");
  const Yaml* vary = find(section, "vary");
  const Yaml* observe = find(section, "observe");
  if (!vary) fail(section.place, "the fit has no 'vary'", std::string("add it like this: ") + vary_example);
  if (!observe || observe->items.empty()) {
    fail(section.place, "the fit has nothing to 'observe'", std::string("add it like this: ") + observe_example);
  }
  FitSection result{vary->place, folder};
  read_vary(*vary, document, result);
  for (const Yaml* item :
       observe->kind == Yaml::Kind::map ? std::vector{observe} : items_of(*observe, observe_example)) {
    result.observe.push_back(read_observed(*item, document, folder));
  }
  return std::make_shared<const FitSection>(std::move(result));
}

FitPlan read_fit_plan(const Document& document, const ProblemFile& file) {
  if (!document.fit) {
    fail({document.source.get()}, "the problem has no 'fit'",
         std::string("add it like this: fit: {vary: [a, b], ") + observe_example + "}");
  }
  FitPlan plan;
  std::size_t points = 0;
  const WarningLog log(plan.warnings);
  for (const auto& varied : document.fit->vary) plan.vary.push_back(parameter_of(varied, file));
  for (const auto& observed : document.fit->observe) {
    points += plan.observe.emplace_back(observation_of(observed, document, file)).times.size();
  }
  if (points < plan.vary.size()) {
    fail(document.fit->place,
         "the fit has fewer points than parameters: " + count_of(points, "point") + " for " +
             count_of(plan.vary.size(), "parameter"),
         "vary fewer, or add measurements");
  }
  return plan;
}

}  // namespace sincconv::reader
