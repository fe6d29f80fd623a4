#include "sincconv/overrides.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <string_view>

#include "sincconv/internal/plain_number.hpp"
#include "sincconv/internal/text.hpp"

namespace sincconv {
namespace {

// One panel is dense: 1,001 nodes take seconds with Stenger's weights, and the paper's figures stop at 161.
constexpr std::size_t max_n = 500;
constexpr std::size_t largest_budget = 1'000'000'000;  // hours of work

/// The text of one option, read as each kind of value.
struct OptionText {
  const std::string& name;
  const std::string& text;

  [[nodiscard]] OptionError refusal(const std::string& constraint) const {
    return {name, "is '" + text + "', but must be " + constraint};
  }

  [[nodiscard]] double number(const std::string& range, bool (*valid)(double)) const {
    const auto value = internal::plain_number(text);
    if (!value || !valid(*value)) throw refusal("a number, " + range);
    return *value;
  }

  [[nodiscard]] std::size_t count(std::size_t most) const {
    const auto value = internal::whole_number(text, 1, most);
    if (!value) throw refusal("a whole number from 1 to " + std::to_string(most));
    return *value;
  }

  [[nodiscard]] const std::string& choice(const std::vector<std::string_view>& words) const {
    if (std::find(words.begin(), words.end(), text) != words.end()) return text;
    std::string list;
    for (const std::string_view word : words) list.append(list.empty() ? "" : ", ").append(word);
    throw refusal("one of " + list);
  }
};

}  // namespace

void set_option(Overrides& overrides, const std::string& name, const std::string& text) {
  const OptionText value{name, text};
  if (name == "method") {
    overrides.method = value.choice({"auto", "sinc-de", "sinc-se", "cvode", "ida"});
  } else if (name == "tolerance") {
    overrides.tolerance = value.number("above 0 and below 1", [](double x) { return x > 0 && x < 1; });
  } else if (name == "absolute_tolerance") {
    overrides.absolute_tolerance = value.number("0 or more", [](double x) { return x >= 0; });
  } else if (name == "error_control") {
    overrides.error_control = value.choice({"global", "local"}) == "local" ? ErrorControl::local : ErrorControl::global;
  } else if (name == "max_panels") {
    overrides.max_panels = value.count(largest_budget);
  } else if (name == "weights") {
    overrides.weights = value.choice({"product", "stenger"}) == "stenger" ? Weights::stenger : Weights::product;
  } else if (name == "n") {
    overrides.n = static_cast<int>(value.count(max_n));
  } else if (name == "d") {
    overrides.d = value.number("above 0", [](double x) { return x > 0; });
  } else {
    throw OptionError(name,
                      "is not an option; those of the solver are tolerance, absolute_tolerance, error_control, "
                      "max_panels, method, weights, n and d");
  }
}

Options options_for(Options options, const Overrides& overrides) {
  options.tolerance = overrides.tolerance.value_or(options.tolerance);
  options.absolute_tolerance = overrides.absolute_tolerance.value_or(options.absolute_tolerance);
  options.error_control = overrides.error_control.value_or(options.error_control);
  options.max_panels = overrides.max_panels.value_or(options.max_panels);
  options.weights = overrides.weights.value_or(options.weights);
  options.n = overrides.n.value_or(options.n);
  options.d = overrides.d.value_or(options.d);
  return options;
}

std::string method_for(const std::string& usual, const Overrides& overrides) {
  std::string method = overrides.method.value_or(usual);
  const std::string option = overrides.n                             ? "n"
                             : overrides.d                           ? "d"
                             : overrides.weights == Weights::stenger ? "weights"
                                                                     : "";
  if (!option.empty() && !method.starts_with("sinc-")) {
    throw OptionError(option, "has no effect on the method " + method + ": choose the method sinc-de or sinc-se");
  }
  return method;
}

std::vector<double> times_within(Interval interval, std::vector<double> times) {
  const auto [start, end] = interval;
  // An end that was computed another way, such as 0.1*3 for 0.3, may miss by a few roundings.
  const double slack = 4 * std::numeric_limits<double>::epsilon() * std::max(std::abs(start), std::abs(end));
  for (double& t : times) {
    if (!(t >= start - slack && t <= end + slack)) {
      throw OptionError("times", "holds " + internal::to_text(t, 15) + ", which is outside the interval [" +
                                     internal::to_text(start, 15) + ", " + internal::to_text(end, 15) + "]");
    }
    t = std::clamp(t, start, end);
  }
  return times;
}

}  // namespace sincconv
