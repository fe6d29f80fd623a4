// The command line, as typed.
#pragma once

#include <cstddef>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "sincconv/options.hpp"

namespace sincconv::cli {

/// A wrong call, as opposed to a wrong problem file.
class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

enum class Format { table, csv, json };

enum ExitCode { exit_success = 0, exit_failure = 1, exit_bad_input = 2 };

inline constexpr std::size_t max_points = 1'000'000;

/// What is empty here falls back on the problem file.
struct Arguments {
  ExitCode (*command)(const Arguments&) = nullptr;
  std::string file;
  std::vector<std::string> settings;

  std::optional<double> tolerance;
  std::optional<double> absolute_tolerance;
  std::optional<ErrorControl> error_control;
  std::optional<std::size_t> max_panels;
  std::vector<std::string> methods;
  std::optional<Weights> weights;
  std::optional<int> n;
  std::optional<double> d;

  std::optional<std::string> times;
  std::optional<std::size_t> points;
  Format format = Format::csv;
  std::string output;  ///< empty for standard output
  std::string plot;

  std::optional<std::size_t> jobs;
  bool quiet = false;
  bool verbose = false;
};

/// Throws UsageError. Answers --help and --version itself, and then returns nothing.
std::optional<Arguments> parse_arguments(int count, const char* const* words);

}  // namespace sincconv::cli
