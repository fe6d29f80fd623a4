#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "sincconv/export.hpp"
#include "sincconv/solve.hpp"
#include "sincconv/table.hpp"

namespace sincconv {

/// Bad input. what() starts with FILE:LINE:COLUMN:, shows the line with a caret and suggests the mend.
class SINCCONV_API InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A new value for a parameter: a constant expression, which may use the other parameters.
struct SINCCONV_API Setting {
  Setting(std::string parameter, std::string text);
  Setting(std::string parameter, double value);

  std::string name;
  std::string expression;
};

/// Other samples for a table under `data` or `kernels`. The other keys of its entry still hold.
struct SINCCONV_API TableSetting {
  /// Another file, relative to the working directory.
  TableSetting(std::string table, std::filesystem::path path);

  /// The rows themselves. Times must not fall, and a repeated one is a jump.
  TableSetting(std::string table, std::vector<double> row_times, std::vector<double> row_values);

  std::string name;
  std::filesystem::path file;  ///< empty if the rows are given
  std::vector<double> times;
  std::vector<double> values;
};

/// A table of parameters, with one member of a sweep in each row.
struct Members {
  std::vector<std::vector<Setting>> rows;  ///< each names the same parameters, in the order of the columns
  std::vector<std::string> warnings;       ///< of columns that were passed over
};

struct FitPlan;

/// A YAML problem file with its tables, read and compiled. Immutable, cheap to copy and safe to share between threads.
class SINCCONV_API ProblemFile {
 public:
  /// Throws InputError, as do parse() and with().
  static ProblemFile load(const std::filesystem::path& path, const std::vector<Setting>& settings = {});

  /// Reads `text` as if it were the file `path`, which names it in messages and locates its tables.
  static ProblemFile parse(std::string_view text, const std::filesystem::path& path = "problem.yaml",
                           const std::vector<Setting>& settings = {});

  /// The same with other samples for some tables. The files that their entries name need not exist, or be named.
  static ProblemFile load(const std::filesystem::path& path, const std::vector<Setting>& settings,
                          const std::vector<TableSetting>& tables);
  static ProblemFile parse(std::string_view text, const std::filesystem::path& path,
                           const std::vector<Setting>& settings, const std::vector<TableSetting>& tables);

  /// The same problem with other parameters. No file is read again.
  [[nodiscard]] ProblemFile with(const std::vector<Setting>& settings) const;

  /// The same problem with other parameters, and other samples for some tables. Only those are read.
  [[nodiscard]] ProblemFile with(const std::vector<Setting>& settings, const std::vector<TableSetting>& tables) const;

  /// The same problem with the further columns `dy/dp`: for each of these columns y, or of all, the derivatives by each
  /// parameter p in turn. A parameter that is written in terms of p changes with it. The tolerance and the estimate of
  /// a solve hold for these columns too, and with() keeps them. Throws InputError where a derivative does not exist or
  /// cannot be taken.
  [[nodiscard]] ProblemFile with_sensitivities(const std::vector<std::string>& parameters,
                                               const std::vector<std::string>& columns = {}) const;

  /// Reads the tables of the `fit` section. See sincconv/fit_plan.hpp. Throws InputError, also if there is no such
  /// section.
  [[nodiscard]] FitPlan fit_plan() const;
  [[nodiscard]] bool has_fit() const;

  /// Reads a file whose headings name parameters of this problem. Throws InputError.
  [[nodiscard]] Members members(const std::filesystem::path& path) const;

  /// Input that was accepted but is probably not meant. Each has the form of an InputError's text, with "warning: "
  /// after FILE:LINE:COLUMN:.
  [[nodiscard]] const std::vector<std::string>& warnings() const;

  [[nodiscard]] const std::string& name() const;
  [[nodiscard]] const Problem& problem() const;

  /// The file's `solver` section over the defaults.
  [[nodiscard]] const Options& options() const;

  /// The file's `solver: method` as written, "auto" by default. It may name a baseline, which options() cannot.
  [[nodiscard]] const std::string& method() const;

  /// The names of the solution's values: the unknowns, then the outputs; `name.re` and `name.im` if complex.
  [[nodiscard]] const std::vector<std::string>& columns() const;

  /// The times of the file's `output` section; 201 even ones by default.
  [[nodiscard]] std::vector<double> output_times() const;

  /// So many times, two or more, with the spacing of the `output` section.
  [[nodiscard]] std::vector<double> output_times(std::size_t points) const;

  /// The times of a table's rows that lie in the interval. Throws InputError if there is no such table or time.
  [[nodiscard]] std::vector<double> times_of(std::string_view name) const;

  /// Whether the `output` section asks for logarithmic spacing.
  [[nodiscard]] bool log_spacing() const;

  /// The tables under `data` and `kernels`. table() throws InputError for any other name.
  [[nodiscard]] std::vector<std::string> table_names() const;
  [[nodiscard]] const Table& table(std::string_view name) const;

  /// The rows of that table as they were read, repeated times included. with() makes the same table of them.
  [[nodiscard]] TableSetting rows_of(std::string_view name) const;

  /// The files from which its tables were read.
  [[nodiscard]] const std::vector<std::filesystem::path>& table_files() const;

  /// Whether the file gives `exact` values, and those at time t, with NaN in the columns that have none.
  [[nodiscard]] bool has_exact() const;
  [[nodiscard]] std::vector<double> exact(double t) const;

  /// The names under `parameters`.
  [[nodiscard]] std::vector<std::string> parameter_names() const;

  /// The value of a constant expression in the file's parameters, such as "2*pi".
  [[nodiscard]] double constant(std::string_view expression) const;

  /// How the file was understood, as lines of text.
  [[nodiscard]] std::string describe() const;

 private:
  struct Data;
  explicit ProblemFile(std::shared_ptr<const Data> data);
  std::shared_ptr<const Data> data_;
};

}  // namespace sincconv
