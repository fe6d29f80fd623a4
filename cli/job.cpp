#include "job.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "files.hpp"
#include "interrupt.hpp"
#include "sincconv/internal/text.hpp"
#include "text.hpp"

namespace sincconv::cli {
namespace {

std::vector<double> listed_times(const ProblemFile& file, const std::string& list) {
  const auto [start, end] = file.problem().interval();
  // An end that was computed another way, such as 0.1*3 for 0.3, may miss by a few roundings.
  const double slack = 4 * std::numeric_limits<double>::epsilon() * std::max(std::abs(start), std::abs(end));
  std::vector<double> times;
  for (const std::string& item : split(list, ',')) {
    const double t = read_constant(file, item, "--times");
    if (t < start - slack || t > end + slack) {
      throw UsageError("--times holds " + item + ", which is outside the interval [" + internal::to_text(start, 15) +
                       ", " + internal::to_text(end, 15) + "]");
    }
    times.push_back(std::clamp(t, start, end));
  }
  return times;
}

}  // namespace

Setting read_setting(const std::string& text) {
  const std::vector<std::string> parts = split(text, '=');
  if (parts.size() != 2 || parts[0].empty() || parts[1].empty()) {
    throw UsageError("--set is '" + text + "', but must be NAME=VALUE, as in --set alpha=0.5");
  }
  return {parts[0], parts[1]};
}

ProblemFile load_problem(const Arguments& arguments) {
  std::vector<Setting> settings;
  settings.reserve(arguments.settings.size());
  for (const std::string& text : arguments.settings) settings.push_back(read_setting(text));
  ProblemFile file = ProblemFile::load(arguments.file, settings);
  for (const auto& table : file.table_files()) check_spared(arguments, table, "the problem's table");
  return file;
}

double read_constant(const ProblemFile& file, const std::string& text, const std::string& flag) {
  if (text.empty()) throw UsageError(flag + " has an empty item: remove the stray separator");
  if (const auto number = plain_number(text)) return *number;
  try {
    return file.constant(text);
  } catch (const InputError& error) {
    throw UsageError(flag + " holds '" + text + "', which is not a number or a constant expression\n" + error.what());
  }
}

std::vector<double> output_times(const ProblemFile& file, const Arguments& arguments) {
  std::vector<double> times = arguments.times    ? listed_times(file, *arguments.times)
                              : arguments.points ? file.output_times(*arguments.points)
                                                 : file.output_times();
  const std::size_t columns = file.columns().size();
  if (times.size() * columns > max_values) {
    throw UsageError(counted(times.size(), "time") + " of " + counted(columns, "column") + " pass the limit of " +
                     std::to_string(max_values) + " values; use --points " + std::to_string(max_values / columns) +
                     " or fewer");
  }
  return times;
}

Options solver_options(const ProblemFile& file, const Arguments& arguments) {
  Options options = file.options();
  options.tolerance = arguments.tolerance.value_or(options.tolerance);
  options.absolute_tolerance = arguments.absolute_tolerance.value_or(options.absolute_tolerance);
  options.error_control = arguments.error_control.value_or(options.error_control);
  options.max_panels = arguments.max_panels.value_or(options.max_panels);
  options.weights = arguments.weights.value_or(options.weights);
  options.n = arguments.n.value_or(options.n);
  options.d = arguments.d.value_or(options.d);
  options.progress = [](const Progress&) { return !interrupted(); };
  return options;
}

std::string chosen_method(const ProblemFile& file, const Arguments& arguments) {
  std::string method = arguments.methods.empty() ? file.method() : arguments.methods.back();
  const char* flag = arguments.n                             ? "--n"
                     : arguments.d                           ? "--d"
                     : arguments.weights == Weights::stenger ? "--weights"
                                                             : "";
  if (*flag != '\0' && !method.starts_with("sinc-")) {
    throw UsageError(flag + (" has no effect on the method " + method) + ": add --method sinc-de or --method sinc-se");
  }
  return method;
}

std::string title_of(const ProblemFile& file, const Arguments& arguments) {
  return file.name().empty() ? std::filesystem::path(arguments.file).filename().string() : file.name();
}

}  // namespace sincconv::cli
