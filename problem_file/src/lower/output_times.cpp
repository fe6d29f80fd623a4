#include "lower/output_times.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <string>

#include "algebra/operation.hpp"
#include "sincconv/internal/text.hpp"

namespace sincconv::reader {
namespace {

using Wide = long double;

// digits · 10^exponent
struct Decimal {
  Wide digits = 0;
  int exponent = 0;

  [[nodiscard]] Wide in_units_of(int unit) const { return digits * std::pow(Wide{10}, exponent - unit); }
};

// The shortest decimal that reads back as this number.
Decimal decimal(double value) {
  std::array<char, 32> text{};
  char* end = std::to_chars(text.data(), text.data() + text.size(), std::abs(value), std::chars_format::scientific).ptr;
  const char* mark = std::find(text.data(), end, 'e');
  Decimal result;
  std::from_chars(mark + (mark[1] == '+' ? 2 : 1), end, result.exponent);
  for (const char* c = text.data(); c != mark; ++c) {
    if (*c == '.') continue;
    result.digits = 10 * result.digits + (*c - '0');
    if (c != text.data()) --result.exponent;
  }
  if (value < 0) result.digits = -result.digits;
  return result;
}

template <class Time>
std::vector<double> tabulate(Interval interval, std::size_t points, const Time& time) {
  std::vector<double> times(points);
  for (std::size_t k = 0; k < points; ++k) {
    times[k] = std::clamp(time(static_cast<Wide>(k), static_cast<Wide>(points - 1)), interval.start, interval.end);
  }
  times.back() = interval.end;
  return times;
}

}  // namespace

std::vector<double> even_times(Interval interval, std::size_t points) {
  constexpr Wide exact_below = 0x1p53;  // whole numbers up to here are doubles, whose quotient is rounded only once
  const Decimal start = decimal(interval.start);
  const Decimal end = decimal(interval.end);
  const int unit = std::min({start.exponent, end.exponent, 0});
  const Wide a = start.in_units_of(unit);
  const Wide b = end.in_units_of(unit);
  const Wide scale = std::pow(Wide{10}, -unit);
  std::vector<double> times = tabulate(interval, points, [&](Wide k, Wide last) {
    if (std::max({std::abs(a), std::abs(b), scale}) * last < exact_below) {
      return static_cast<double>(a * (last - k) + b * k) / static_cast<double>(scale * last);
    }
    return static_cast<double>(interval.start * ((last - k) / last) + interval.end * (k / last));
  });
  times.front() = interval.start;
  return times;
}

std::vector<double> logarithmic_times(Interval interval, std::size_t points) {
  constexpr Wide decades = 6;  // of the time since the start, where time itself has no logarithm
  const Wide start = decimal(interval.start).in_units_of(0);
  const Wide end = decimal(interval.end).in_units_of(0);
  std::vector<double> times = tabulate(interval, points, [&](Wide k, Wide last) {
    return static_cast<double>(start > 0 ? start * std::pow(Wide{10}, (std::log10(end) - std::log10(start)) * k / last)
                                         : start + (end - start) * std::pow(Wide{10}, decades * (k - last) / last));
  });
  if (start > 0) times.front() = interval.start;
  return times;
}

std::vector<double> table_times(const Document& document, const Choice& name, Interval interval) {
  const auto rows = document.definitions[find_table(document, name.text, name.place)].table->times();
  const double slack = time_resolution * std::max(std::abs(interval.start), std::abs(interval.end));
  std::vector<double> times(std::ranges::lower_bound(rows, interval.start - slack),
                            std::ranges::upper_bound(rows, interval.end + slack));
  for (double& t : times) t = std::clamp(t, interval.start, interval.end);
  if (times.empty()) {
    fail(name.place, "no row of the table " + quote(name.text) + " lies in the interval",
         "its times run from " + internal::to_text(rows.front()) + " to " + internal::to_text(rows.back()));
  }
  return times;
}

}  // namespace sincconv::reader
