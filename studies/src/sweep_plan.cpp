#include <algorithm>
#include <cmath>
#include <limits>
#include <set>
#include <stdexcept>

#include "sincconv/internal/plain_number.hpp"
#include "sincconv/internal/text.hpp"
#include "sincconv/sweep.hpp"

namespace sincconv {
namespace {

double tidied(double value, double rounding) {
  if (std::abs(value) <= rounding) return 0;
  const double decimal = internal::plain_number(internal::to_text(value, 12)).value_or(value);
  return std::abs(decimal - value) <= rounding ? decimal : value;
}

}  // namespace

std::vector<double> spaced_values(double first, double last, std::size_t count, bool geometric) {
  internal::require(count > 1 || (count == 1 && first == last), "the number of values", static_cast<double>(count),
                    "2 or more");
  internal::require(!geometric || std::min(first, last) > 0, "an end of a geometric range", std::min(first, last),
                    "positive");
  constexpr double epsilon = std::numeric_limits<double>::epsilon();
  std::vector<double> values{first};
  for (std::size_t i = 1; i + 1 < count; ++i) {
    const double share = static_cast<double>(i) / static_cast<double>(count - 1);
    if (geometric) {
      const double value = std::pow(10.0, std::lerp(std::log10(first), std::log10(last), share));
      values.push_back(tidied(value, 64 * epsilon * value));  // the power magnifies the rounding of its exponent
    } else {
      values.push_back(tidied(std::lerp(first, last, share), 2 * epsilon * std::max(std::abs(first), std::abs(last))));
    }
  }
  if (count > 1) values.push_back(last);
  return values;
}

void SweepPlan::cross(const std::vector<std::string>& names, const std::vector<Complex>& values) {
  if (names.empty() || values.empty() || values.size() % names.size() != 0) {
    throw std::invalid_argument("a sweep needs at least one member, with a value for each of its parameters");
  }
  const std::size_t rows = values.size() / names.size();
  if (rows > max_members / size_) {
    throw std::invalid_argument("the sweep passes the limit of " + std::to_string(max_members) +
                                " members; take fewer values");
  }
  std::set<std::string> taken;
  for (const Column& column : columns_) taken.insert(column.name);
  for (const std::string& name : names) {
    if (!taken.insert(name).second) throw std::invalid_argument("the sweep names " + name + " twice");
  }
  for (std::size_t k = 0; k < names.size(); ++k) {
    Column& column = columns_.emplace_back(Column{.name = names[k], .values = {}, .complex = false, .cycles = size_});
    for (std::size_t row = 0; row < rows; ++row) {
      column.values.push_back(values[row * names.size() + k]);
      column.complex = column.complex || column.values.back().imag() != 0;
    }
  }
  size_ *= rows;
}

Complex SweepPlan::value(const Column& column, std::size_t member) const {
  const std::size_t rows = column.values.size();
  return column.values[member / (size_ / column.cycles / rows) % rows];
}

std::vector<std::pair<std::string, double>> SweepPlan::parameters(std::size_t member) const {
  std::vector<std::pair<std::string, double>> parameters;
  for (const Column& column : columns_) {
    const Complex z = value(column, member);
    parameters.emplace_back(column.name + (column.complex ? ".re" : ""), z.real());
    if (column.complex) parameters.emplace_back(column.name + ".im", z.imag());
  }
  return parameters;
}

std::vector<Setting> SweepPlan::settings(std::size_t member) const {
  std::vector<Setting> settings;
  for (const Column& column : columns_) {
    const Complex z = value(column, member);
    internal::require(std::isfinite(std::abs(z)), column.name.c_str(), z.real() + z.imag(), "finite");
    Setting& setting = settings.emplace_back(column.name, z.real());
    // Also where it is 0, so that every member is a complex problem with the same columns.
    if (column.complex) setting.expression += " + (" + Setting(column.name, z.imag()).expression + ")*i";
  }
  return settings;
}

}  // namespace sincconv
