#include "sincconv/sweep.hpp"

#include <algorithm>
#include <chrono>
#include <optional>
#include <set>

#include "commands.hpp"
#include "files.hpp"
#include "job.hpp"
#include "json.hpp"
#include "log.hpp"
#include "members.hpp"
#include "plot/sweep_plot.hpp"
#include "progress.hpp"
#include "sheet.hpp"
#include "sincconv/internal/text.hpp"
#include "text.hpp"

namespace sincconv::cli {
namespace {

constexpr std::size_t max_cells = 2 * max_values;
constexpr std::size_t most_failures_shown = 5;

/// The outcome of one member, already as text: formatting takes about as long as a short solve, so the threads do it.
struct MemberText {
  Sheet rows;
  std::string json{};
  std::string failure{};
  Warnings warnings{};
  bool computed = false;  ///< any value
};

using MemberTexts = std::vector<std::optional<MemberText>>;

std::vector<std::string> header_of(const Sweep& sweep) {
  std::vector<std::string> names;
  for (const auto& parameter : sweep.plan().parameters(0)) names.push_back(parameter.first);
  names.emplace_back("t");
  names.insert(names.end(), sweep.sample().columns().begin(), sweep.sample().columns().end());
  names.insert(names.end(), {"status", "error_estimate"});
  return names;
}

void check_table(const Sweep& sweep, const Arguments& arguments) {
  std::vector<std::string> names = header_of(sweep);
  const std::size_t cells = sweep.plan().size() * output_times(sweep.sample(), arguments).size() * names.size();
  if (cells > max_cells) {
    throw UsageError("the sweep would give " + std::to_string(cells) + " cells, and the limit is " +
                     std::to_string(max_cells) + "; use --times, fewer --points or fewer members");
  }
  std::ranges::sort(names);
  const auto twin = std::ranges::adjacent_find(names);
  if (twin != names.end() && arguments.format != Format::json) {
    throw UsageError("the sweep would have two columns '" + *twin + "'; rename yours, or use --format json");
  }
}

/// Every member has a row for each time, reached or not, so that the table can be reshaped into an array.
MemberText as_text(const Sweep& sweep, const Sweep::Member& member, Format format) {
  const Outcome& outcome = member.outcome;
  const std::vector<std::string>& columns = sweep.sample().columns();
  const Parameters parameters = sweep.plan().parameters(member.index);
  MemberText text{.rows = Sheet(format), .warnings = member.warnings, .computed = !outcome.times.empty()};
  if (!outcome.ok) text.failure = outcome.status + ": " + with_flags(outcome.message);
  if (format == Format::json) {
    text.json = outcome_json(outcome, columns, std::nullopt, member.warnings, parameters);
    return text;
  }
  const int digits = Sheet::digits_for(member.tolerance);
  const std::vector<double> values = padded_values(outcome, member.times, columns.size());
  auto value = values.begin();
  for (const double t : member.times) {
    for (const auto& parameter : parameters) text.rows.number(parameter.second);
    text.rows.number(t);
    for (std::size_t k = 0; k < columns.size(); ++k) text.rows.number(*value++, digits);
    text.rows.text(outcome.status).error(outcome.error_estimate).end_row();
  }
  return text;
}

void write_members(const Sweep& sweep, MemberTexts& members, const Warnings& warnings, const Arguments& arguments) {
  if (arguments.format == Format::json) {
    std::vector<std::string> pieces{"{\"runs\":[\n"};
    for (auto& member : members) {
      pieces.push_back(std::move(member->json));
      pieces.emplace_back(&member == &members.back() ? "\n" : ",\n");
    }
    pieces.push_back("],\"warnings\":" + warnings_json(warnings) + "}\n");
    write_text(arguments.output, pieces);
    return;
  }
  Sheet sheet(arguments.format, header_of(sweep));
  for (auto& member : members) sheet.append(std::move(member->rows));
  std::move(sheet).write(arguments.output);
}

std::string member_name(const SweepPlan& plan, std::size_t index) {
  std::vector<std::string> settings;
  for (const auto& [name, value] : plan.parameters(index))
    settings.push_back(name + "=" + internal::to_text(value, 12));
  return join(settings, " ");
}

void report_warnings(const MemberTexts& members) {
  std::set<std::string> seen;
  for (const auto& member : members) {
    for (const std::string& warning : member->warnings) {
      if (seen.insert(warning).second) (seen.size() <= most_failures_shown ? log::warning : log::detail)(warning);
    }
  }
}

std::size_t report_failures(const SweepPlan& plan, const MemberTexts& members, const Arguments& arguments) {
  std::size_t failures = 0;
  for (std::size_t index = 0; index < members.size(); ++index) {
    if (members[index]->failure.empty()) continue;
    (++failures <= most_failures_shown ? log::error
                                       : log::detail)(member_name(plan, index) + ": " + members[index]->failure);
  }
  if (failures > most_failures_shown && arguments.verbosity == 0) {
    log::error("and " + std::to_string(failures - most_failures_shown) + " more, which --verbose lists");
  }
  return failures;
}

}  // namespace

ExitCode run_sweep(const Arguments& arguments) {
  const ProblemFile file = load_unswept(arguments);
  Warnings warnings = file.warnings();
  SweepPlan plan = read_members(file, arguments, warnings);
  std::optional<ProgressBar> bar(std::in_place, "sweeping", arguments);
  const Sweep sweep(file, std::move(plan),
                    {.overrides = arguments.overrides,
                     .times = [&](const ProblemFile& member) { return output_times(member, arguments); },
                     .threads = arguments.jobs.value_or(0),
                     .monitor = bar->monitor()});
  check_table(sweep, arguments);
  std::optional<SweepPlot> plot;
  if (!arguments.plot.empty()) plot.emplace(sweep, arguments);

  const auto start = std::chrono::steady_clock::now();
  MemberTexts members(sweep.plan().size());
  sweep.run([&](const Sweep::Member& member) {
    members[member.index] = as_text(sweep, member, arguments.format);
    if (plot) plot->add(member);
  });
  bar.reset();

  const bool computed = std::ranges::any_of(members, [](const auto& member) { return member->computed; });
  if (computed || !keeps_older_file(arguments.output)) write_members(sweep, members, warnings, arguments);
  report_warnings(members);
  const std::size_t failures = report_failures(sweep.plan(), members, arguments);
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  log::info(std::to_string(members.size() - failures) + " of " + counted(members.size(), "member") + " solved, " +
            counted(sweep.threads(), "thread") + ", " + duration_text(elapsed.count()));
  if (plot && (computed || !keeps_older_file(arguments.plot))) {
    write_text(arguments.plot, plot->draw(title_of(file, arguments)));
  }
  return failures == 0 ? exit_success : exit_failure;
}

}  // namespace sincconv::cli
