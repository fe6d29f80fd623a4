#include "members.hpp"

#include <algorithm>
#include <set>

#include "job.hpp"
#include "log.hpp"
#include "sincconv/internal/plain_number.hpp"
#include "text.hpp"

namespace sincconv::cli {
namespace {

bool is_swept(const Setting& setting) {
  return split(setting.expression, ',').size() > 1 || split(setting.expression, ':').size() > 1;
}

Complex read_value(const ProblemFile& file, const std::string& text, const char* flag = "--set") {
  try {
    return read_constant(file, text, flag);
  } catch (const UsageError& not_real) {
    try {
      return {file.constant("re(" + text + ")"), file.constant("im(" + text + ")")};
    } catch (const InputError&) {
      throw not_real;
    }
  }
}

void append_range(std::vector<Complex>& values, const ProblemFile& file, const std::string& range) {
  const auto refuse = [&](const std::string& rule) { return UsageError("the range " + range + " " + rule); };
  const std::vector<std::string> parts = split(range, ':');
  const bool geometric = parts.size() == 4 && parts[3] == "log";
  if (parts.size() != 3 && !geometric) throw refuse("must be FIRST:LAST:COUNT or FIRST:LAST:COUNT:log");
  const Complex first = read_value(file, parts[0]);
  const Complex last = read_value(file, parts[1]);
  const auto count = internal::whole_number(parts[2], 1, SweepPlan::max_members);
  if (!count) {
    throw refuse("must end in the number of values, from 1 to " + std::to_string(SweepPlan::max_members) +
                 ", as in 0.1:0.9:81");
  }
  // 0:0.1:1 is how other languages write a step of 0.1.
  if (*count == 1 && first != last) throw refuse("has two ends but one value; it is FIRST:LAST:COUNT, without a step");
  if (geometric && (first.real() <= 0 || last.real() <= 0 || first.imag() != 0 || last.imag() != 0)) {
    throw refuse("must have positive ends to be logarithmic");
  }
  const std::vector<double> real = spaced_values(first.real(), last.real(), *count, geometric);
  const std::vector<double> imaginary = spaced_values(first.imag(), last.imag(), *count);
  for (std::size_t i = 0; i < *count; ++i) values.emplace_back(real[i], imaginary[i]);
}

std::vector<Complex> read_values(const ProblemFile& file, const std::string& list) {
  std::vector<Complex> values;
  for (const std::string& item : split(list, ',')) {
    if (values.size() > SweepPlan::max_members) break;  // the plan will refuse them
    if (split(item, ':').size() > 1) {
      append_range(values, file, item);
    } else {
      values.push_back(read_value(file, item));
    }
  }
  return values;
}

}  // namespace

ProblemFile load_unswept(Arguments arguments) {
  std::erase_if(arguments.settings, [](const std::string& text) { return is_swept(read_setting(text)); });
  return load_problem(arguments);
}

SweepPlan read_members(const ProblemFile& file, const Arguments& arguments, std::vector<std::string>& warnings) {
  if (arguments.settings.empty() && arguments.members.empty()) {
    throw UsageError("name what to sweep, as in --set alpha=0.1:0.9:81, --set k=1,2,5 or --members patients.csv");
  }
  SweepPlan plan;
  std::vector<std::string> columns;
  if (!arguments.members.empty()) {
    const Members members = file.members(input_path(arguments.members));
    for (const std::string& warning : members.warnings) log::warning(warnings.emplace_back(warning));
    std::vector<Complex> values;
    for (const std::vector<Setting>& row : members.rows) {
      for (const Setting& cell : row) {
        if (columns.size() < row.size()) columns.push_back(cell.name);
        values.push_back(read_value(file, cell.expression, "--members"));
      }
    }
    plan.cross(columns, values);
  }
  std::set<std::string> names;
  for (const std::string& text : arguments.settings) {
    const Setting setting = read_setting(text);
    if (!names.insert(setting.name).second) {
      throw UsageError("--set names " + setting.name + " twice; list its values once, with commas");
    }
    if (std::find(columns.begin(), columns.end(), setting.name) != columns.end()) {
      throw UsageError("--set names " + setting.name + ", which is a column of --members too; leave out one of them");
    }
    if (is_swept(setting)) plan.cross({setting.name}, read_values(file, setting.expression));
  }
  return plan;
}

}  // namespace sincconv::cli
