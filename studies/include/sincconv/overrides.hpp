// A caller's choices, checked and laid over those of a problem file.
#pragma once

#include <cstddef>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "sincconv/export.hpp"
#include "sincconv/problem_file.hpp"

namespace sincconv {

/// A bad option. what() is option(), a space and the complaint, so that a front end can use its own name for it.
class SINCCONV_API OptionError : public std::invalid_argument {
 public:
  OptionError(std::string option, const std::string& complaint)
      : std::invalid_argument(option + " " + complaint), option_(std::move(option)) {}

  [[nodiscard]] const std::string& option() const { return option_; }

 private:
  std::string option_;
};

/// What is empty falls back on the file's `solver` section. Options explains the fields.
struct Overrides {
  std::optional<std::string> method{};  ///< see solve_with()
  std::optional<double> tolerance{};
  std::optional<double> absolute_tolerance{};
  std::optional<ErrorControl> error_control{};
  std::optional<std::size_t> max_panels{};
  std::optional<Weights> weights{};
  std::optional<int> n{};
  std::optional<double> d{};
};

/// Sets the field of that name from text, such as "1e-8" or "local". Throws OptionError.
SINCCONV_API void set_option(Overrides& overrides, const std::string& name, const std::string& text);

/// These options, or the file's, under the overrides.
SINCCONV_API Options options_for(Options options, const Overrides& overrides);
inline Options options_for(const ProblemFile& file, const Overrides& overrides) {
  return options_for(file.options(), overrides);
}

/// The method to use in place of this one, or the file's. Throws OptionError for an override that it would ignore.
SINCCONV_API std::string method_for(const std::string& usual, const Overrides& overrides);
inline std::string method_for(const ProblemFile& file, const Overrides& overrides) {
  return method_for(file.method(), overrides);
}

/// The same times, with any that misses the interval only by rounding moved onto its end. For any other time outside
/// it throws an OptionError on "times".
SINCCONV_API std::vector<double> times_within(Interval interval, std::vector<double> times);

}  // namespace sincconv
