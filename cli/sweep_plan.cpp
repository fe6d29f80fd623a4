#include "sweep_plan.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>

#include "job.hpp"
#include "sincconv/internal/text.hpp"
#include "text.hpp"

namespace sincconv::cli {
namespace {

constexpr std::size_t max_members = 1'000'000;

bool is_swept(const Setting& setting) {
  return split(setting.expression, ',').size() > 1 || split(setting.expression, ':').size() > 1;
}

ProblemFile load_base(Arguments arguments) {
  std::erase_if(arguments.settings, [](const std::string& text) { return is_swept(read_setting(text)); });
  return load_problem(arguments);
}

/// The short decimal that `value` misses only by rounding, so that 0.1:0.9:9 holds 0.3 and not 0.30000000000000004.
double tidied(double value, double rounding) {
  if (std::abs(value) <= rounding) return 0;
  const double decimal = plain_number(internal::to_text(value, 12)).value_or(value);
  return std::abs(decimal - value) <= rounding ? decimal : value;
}

void append_range(std::vector<double>& values, const ProblemFile& file, const std::string& range) {
  const auto refuse = [&](const std::string& rule) { return UsageError("the range " + range + " " + rule); };
  const std::vector<std::string> parts = split(range, ':');
  const bool logarithmic = parts.size() == 4 && parts[3] == "log";
  if (parts.size() != 3 && !logarithmic) throw refuse("must be FIRST:LAST:COUNT or FIRST:LAST:COUNT:log");
  const double first = read_constant(file, parts[0], "--set");
  const double last = read_constant(file, parts[1], "--set");
  const auto count = whole_number(parts[2], 1, max_members);
  if (!count) {
    throw refuse("must end in the number of values, from 1 to " + std::to_string(max_members) + ", as in 0.1:0.9:81");
  }
  // 0:0.1:1 is how other languages write a step of 0.1.
  if (*count == 1 && first != last) throw refuse("has two ends but one value; it is FIRST:LAST:COUNT, without a step");
  if (logarithmic && (first <= 0 || last <= 0)) throw refuse("must have positive ends to be logarithmic");

  constexpr double epsilon = std::numeric_limits<double>::epsilon();
  values.push_back(first);
  for (std::size_t i = 1; i + 1 < *count; ++i) {
    const double share = static_cast<double>(i) / static_cast<double>(*count - 1);
    if (logarithmic) {
      const double value = std::pow(10.0, std::lerp(std::log10(first), std::log10(last), share));
      values.push_back(tidied(value, 64 * epsilon * value));
    } else {
      values.push_back(tidied(std::lerp(first, last, share), 2 * epsilon * std::max(std::abs(first), std::abs(last))));
    }
  }
  if (*count > 1) values.push_back(last);
}

}  // namespace

SweepPlan::SweepPlan(const Arguments& arguments) : base_(load_base(arguments)) {
  std::set<std::string> names;
  for (const std::string& text : arguments.settings) {
    const Setting setting = read_setting(text);
    if (!names.insert(setting.name).second) {
      throw UsageError("--set names " + setting.name + " twice; list its values once, with commas");
    }
    if (!is_swept(setting)) continue;
    std::vector<double> values;
    for (const std::string& item : split(setting.expression, ',')) {
      if (split(item, ':').size() > 1) {
        append_range(values, base_, item);
      } else {
        values.push_back(read_constant(base_, item, "--set"));
      }
      if (size_ * values.size() > max_members) {
        throw UsageError("the sweep passes the limit of " + counted(max_members, "member") + "; take fewer values");
      }
    }
    size_ *= values.size();
    dimensions_.push_back({setting.name, std::move(values)});
  }
  if (arguments.settings.empty()) throw UsageError("name what to sweep, as in --set alpha=0.1:0.9:81 or --set k=1,2,5");
}

Parameters SweepPlan::parameters(std::size_t member) const {
  Parameters parameters;
  std::size_t stride = size_;
  for (const auto& [name, values] : dimensions_) {
    stride /= values.size();
    parameters.emplace_back(name, values[member / stride % values.size()]);
  }
  return parameters;
}

ProblemFile SweepPlan::problem(std::size_t member) const {
  std::vector<Setting> settings;
  for (const auto& [name, value] : parameters(member)) settings.emplace_back(name, value);
  return base_.with(settings);
}

}  // namespace sincconv::cli
