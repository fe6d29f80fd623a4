// The command line, as typed.
#pragma once

#include <cstddef>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "sincconv/overrides.hpp"

namespace sincconv::cli {

/// A wrong call, as opposed to a wrong problem file.
class UsageError : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

enum class Format { table, csv, json, tsv };

enum ExitCode { exit_success = 0, exit_failure = 1, exit_bad_input = 2 };

inline constexpr std::size_t max_points = 1'000'000;

/// What is empty here falls back on the problem file.
struct Arguments {
  ExitCode (*command)(const Arguments&) = nullptr;
  std::string file;  ///< "-" for standard input
  std::vector<std::string> settings;
  std::vector<std::string> tables;  ///< each NAME=PATH
  std::string members;
  std::vector<std::string> sensitivities;  ///< parameters

  Overrides overrides;
  std::vector<std::string> methods;  ///< every --method, for the commands that take several

  std::optional<std::string> times;
  std::optional<std::size_t> points;
  std::optional<std::string> times_of;
  Format format = Format::csv;
  std::string output;  ///< empty for standard output
  std::string plot;
  std::optional<std::string> x;
  std::vector<std::string> y;
  std::optional<std::string> log;

  std::optional<std::size_t> starts;
  std::optional<std::size_t> max_trials;
  std::optional<std::size_t> jobs;
  bool quiet = false;
  int verbosity = 0;  ///< how often --verbose was given
};

/// The flag for one of the libraries' options: "--max-panels" for "max_panels".
std::string flag_for(std::string option);

/// A library's message, with flags in place of the C++ names that it suggests.
std::string with_flags(std::string message);

/// Throws UsageError and OptionError. Answers --help and --version itself, and then returns nothing.
std::optional<Arguments> parse_arguments(int count, const char* const* words);

}  // namespace sincconv::cli
