// Problem files, their solves and their sweeps.
#include <optional>
#include <string_view>

#include "binding.hpp"
#include "sincconv/sweep.hpp"

namespace sincconv::python {
namespace {

using Times = std::optional<Array<>>;

std::vector<double> output_times(const ProblemFile& file, const Times& times) {
  return times ? times_within(file.problem().interval(), to_vector(*times)) : file.output_times();
}

nb::dict stats_of(const Outcome& outcome) {
  const Stats& stats = outcome.stats;
  nb::dict counts;
  counts["seconds"] = stats.seconds;
  counts["panels"] = stats.panels;
  counts["nodes"] = stats.nodes;
  counts["evaluations"] = stats.evaluations;
  counts["rejected_panels"] = stats.rejected_panels;
  counts["newton_iterations"] = stats.newton_iterations;
  counts["factorizations"] = stats.factorizations;
  counts["passes"] = stats.passes;
  return counts;
}

std::vector<std::pair<double, std::size_t>> events_of(const Outcome& outcome) {
  std::vector<std::pair<double, std::size_t>> events;
  if (!outcome.solution) return events;
  for (const EventTime& event : outcome.solution->events()) events.emplace_back(event.time, event.event);
  return events;
}

nb::object sample(const Outcome& outcome, const Array<>& times) {
  if (!outcome.solution) throw std::invalid_argument("the methods cvode and ida give values at t_eval only");
  std::vector<double> values;
  {
    const nb::gil_scoped_release unlocked;
    values = outcome.solution->sample({times.data(), times.size()});
  }
  return to_numpy(std::move(values));
}

Outcome solve_file(const ProblemFile& file, const Times& times, const Pairs& given, const Cache& cache) {
  const Overrides overrides = to_overrides(given);
  Options options = options_for(file, overrides);
  options.cache = &cache;
  return solve_interruptibly(method_for(file, overrides), file.problem(), std::move(options),
                             output_times(file, times));
}

nb::tuple as_tuple(Sweep::Member member) {
  Outcome& outcome = member.outcome;
  return nb::make_tuple(outcome.ok, outcome.status, outcome.message, outcome.error_estimate,
                        to_numpy(std::move(member.times)), to_numpy(std::move(outcome.values)), member.warnings);
}

nb::tuple solve_member(const ProblemFile& file, const Times& times, const Pairs& options, const Cache& cache) {
  Sweep::Member member{.outcome = solve_file(file, times, options, cache),
                       .times = output_times(file, times),
                       .warnings = file.warnings()};
  member.outcome.values = padded_values(member.outcome, member.times, file.columns().size());
  return as_tuple(std::move(member));
}

/// `times` must outlive it.
Sweep sweep_of(const ProblemFile& file, const std::vector<std::string>& names, const Array<Complex>& values,
               const Times& times, SweepOptions options) {
  SweepPlan plan;
  plan.cross(names, to_vector(values));
  if (times) options.times = [&times](const ProblemFile&) { return to_vector(*times); };
  return {file, std::move(plan), std::move(options)};
}

ProblemFile sweep_sample(const ProblemFile& file, const std::vector<std::string>& names, const Array<Complex>& values,
                         const Times& times, const Pairs& options) {
  return sweep_of(file, names, values, times, {.overrides = to_overrides(options)}).sample();
}

nb::list sweep_file(const ProblemFile& file, const std::vector<std::string>& names, const Array<Complex>& values,
                    const Times& times, const Pairs& options, std::size_t threads) {
  std::vector<Sweep::Member> members;
  study_interruptibly([&](const std::function<bool()>& go_on) {
    const Sweep sweep =
        sweep_of(file, names, values, times,
                 {.overrides = to_overrides(options), .threads = threads, .monitor = [&](double) { return go_on(); }});
    members.resize(sweep.plan().size());
    sweep.run([&](Sweep::Member member) {
      member.outcome.values = padded_values(member.outcome, member.times, sweep.sample().columns().size());
      member.outcome.solution.reset();
      const std::size_t index = member.index;
      members[index] = std::move(member);
    });
  });
  nb::list rows;
  for (Sweep::Member& member : members) rows.append(as_tuple(std::move(member)));
  return rows;
}

}  // namespace

nb::tuple rows_of(const ProblemFile& file, const std::string& name) {
  TableSetting rows = file.rows_of(name);
  return nb::make_tuple(to_numpy(std::move(rows.times)), to_numpy(std::move(rows.values)));
}

void bind_outcome(nb::module_& module) {
  nb::class_<Outcome>(module, "Outcome")
      .def_ro("status", &Outcome::status)
      .def_ro("message", &Outcome::message)
      .def_ro("ok", &Outcome::ok)
      .def_ro("error_estimate", &Outcome::error_estimate)
      .def_ro("time_reached", &Outcome::time_reached)
      .def("take_times", [](Outcome& outcome) { return to_numpy(std::exchange(outcome.times, {})); })
      .def("take_values", [](Outcome& outcome) { return to_numpy(std::exchange(outcome.values, {})); })
      .def("stats", stats_of)
      .def("events", events_of)
      .def("sample", sample);
}

void bind_model(nb::module_& module) {
  using Tables = std::vector<TableSetting>;
  using Unlocked = nb::call_guard<nb::gil_scoped_release>;
  const auto maybe_times = nb::arg("times").none();
  nb::class_<Cache>(module, "Cache").def(nb::init<>());
  nb::class_<TableSetting>(module, "TableSetting")
      .def(nb::init<std::string, std::string>())
      .def("__init__", [](TableSetting* self, const std::string& name, const Array<>& times, const Array<>& values) {
        new (self) TableSetting(name, to_vector(times), to_vector(values));
      });
  nb::class_<ProblemFile>(module, "ProblemFile")
      .def_static("parse",
                  [](const nb::bytes& bytes, const std::string& path, const Pairs& parameters, const Tables& tables) {
                    const std::string_view text(bytes.c_str(), bytes.size());
                    const nb::gil_scoped_release unlocked;
                    return ProblemFile::parse(text, path, to_settings(parameters), tables);
                  })
      .def(
          "changed",
          [](const ProblemFile& file, const Pairs& parameters, const Tables& tables) {
            return file.with(to_settings(parameters), tables);
          },
          Unlocked())
      .def(
          "with_sensitivities",
          [](const ProblemFile& file, const std::vector<std::string>& names) { return file.with_sensitivities(names); },
          Unlocked())
      .def_prop_ro("name", &ProblemFile::name)
      .def_prop_ro("columns", &ProblemFile::columns)
      .def_prop_ro("warnings", &ProblemFile::warnings)
      .def_prop_ro("parameter_names", &ProblemFile::parameter_names)
      .def_prop_ro("table_names", &ProblemFile::table_names)
      .def_prop_ro("is_complex", [](const ProblemFile& file) { return file.problem().is_complex(); })
      .def_prop_ro("interval",
                   [](const ProblemFile& file) {
                     return std::pair(file.problem().interval().start, file.problem().interval().end);
                   })
      .def("constant", [](const ProblemFile& file, const std::string& text) { return file.constant(text); })
      .def("describe", &ProblemFile::describe)
      .def("rows", rows_of)
      .def("times_of", [](const ProblemFile& file, const std::string& name) { return to_numpy(file.times_of(name)); })
      .def("solve", solve_file, maybe_times, nb::arg("options"), nb::arg("cache"))
      .def("solve_member", solve_member, maybe_times, nb::arg("options"), nb::arg("cache"))
      .def(
          "output_times",
          [](const ProblemFile& file, const Times& times) { return to_numpy(output_times(file, times)); }, maybe_times)
      .def("sweep_sample", sweep_sample, nb::arg("names"), nb::arg("values"), maybe_times, nb::arg("options"))
      .def("sweep", sweep_file, nb::arg("names"), nb::arg("values"), maybe_times, nb::arg("options"),
           nb::arg("threads"));
}

}  // namespace sincconv::python
