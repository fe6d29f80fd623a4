#include "job.hpp"

#include <utility>

#include "files.hpp"
#include "log.hpp"
#include "sincconv/internal/plain_number.hpp"
#include "text.hpp"

namespace sincconv::cli {
namespace {

std::vector<double> listed_times(const ProblemFile& file, const std::string& list) {
  std::vector<double> times;
  for (const std::string& item : split(list, ',')) times.push_back(read_constant(file, item, "--times"));
  return times_within(file.problem().interval(), std::move(times));
}

TableSetting read_table_setting(const std::string& text) {
  const std::size_t sign = text.find('=');
  if (sign == 0 || sign == std::string::npos || sign + 1 == text.size()) {
    throw UsageError("--data is '" + text + "', but must be NAME=PATH, as in --data current=run7.csv");
  }
  return {text.substr(0, sign), input_path(text.substr(sign + 1))};
}

}  // namespace

std::string input_path(const std::string& word) { return word == "-" ? "/dev/stdin" : word; }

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
  std::vector<TableSetting> tables;
  tables.reserve(arguments.tables.size());
  for (const std::string& text : arguments.tables) tables.push_back(read_table_setting(text));
  ProblemFile file = arguments.file == "-" ? ProblemFile::parse(read_standard_input(), "<stdin>", settings, tables)
                                           : ProblemFile::load(arguments.file, settings, tables);
  for (const std::string& warning : file.warnings()) log::warning(warning);
  for (const auto& table : file.table_files()) check_spared(arguments, table, "the problem's table");
  return file;
}

double read_constant(const ProblemFile& file, const std::string& text, const std::string& flag) {
  if (text.empty()) throw UsageError(flag + " has an empty item: remove the stray separator");
  if (const auto number = internal::plain_number(text)) return *number;
  try {
    return file.constant(text);
  } catch (const InputError& error) {
    throw UsageError(flag + " holds '" + text + "', which is not a number or a constant expression\n" + error.what());
  }
}

std::vector<double> output_times(const ProblemFile& file, const Arguments& arguments) {
  std::vector<double> times = arguments.times      ? listed_times(file, *arguments.times)
                              : arguments.times_of ? file.times_of(*arguments.times_of)
                              : arguments.points   ? file.output_times(*arguments.points)
                                                   : file.output_times();
  const std::size_t columns = file.columns().size();
  if (times.size() * columns > max_values) {
    throw UsageError(counted(times.size(), "time") + " of " + counted(columns, "column") + " pass the limit of " +
                     std::to_string(max_values) + " values; use --points " + std::to_string(max_values / columns) +
                     " or fewer");
  }
  return times;
}

std::string title_of(const ProblemFile& file, const Arguments& arguments) {
  if (file.name().empty() && arguments.file == "-") return "";
  return file.name().empty() ? std::filesystem::path(arguments.file).filename().string() : file.name();
}

}  // namespace sincconv::cli
