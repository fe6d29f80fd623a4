// One problem under many values of its parameters.
#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "sincconv/export.hpp"
#include "sincconv/outcome.hpp"
#include "sincconv/overrides.hpp"
#include "sincconv/problem_file.hpp"

namespace sincconv {

/// `count` values from `first` to `last`, evenly spaced or geometric. A value that misses a short decimal only by
/// rounding becomes that decimal, so that nine from 0.1 to 0.9 hold 0.3.
SINCCONV_API std::vector<double> spaced_values(double first, double last, std::size_t count, bool geometric = false);

/// The members of a sweep. A new plan has one member, with no parameters of its own.
class SINCCONV_API SweepPlan {
 public:
  static constexpr std::size_t max_members = 1'000'000;

  /// Combines each member so far with each row of `values`, whose columns are `names`; the rows change fastest.
  /// Throws std::invalid_argument for a name that is taken, no rows, a broken row, or too many members.
  void cross(const std::vector<std::string>& names, const std::vector<Complex>& values);

  [[nodiscard]] std::size_t size() const { return size_; }

  /// One member's values by name. A parameter that is complex in any member comes as `name.re` and `name.im`.
  [[nodiscard]] std::vector<std::pair<std::string, double>> parameters(std::size_t member) const;

  /// The same for ProblemFile::with().
  [[nodiscard]] std::vector<Setting> settings(std::size_t member) const;

 private:
  struct Column {
    std::string name;
    std::vector<Complex> values;
    bool complex = false;
    std::size_t cycles = 1;  ///< how often the members run through the values
  };

  [[nodiscard]] Complex value(const Column& column, std::size_t member) const;

  std::vector<Column> columns_;
  std::size_t size_ = 1;
};

struct SweepOptions {
  Overrides overrides{};

  /// The output times of a member, whose interval may depend on its parameters. Without it, the file's own.
  std::function<std::vector<double>(const ProblemFile&)> times{};

  std::size_t threads = 0;  ///< 0 for as many as this process has cores to use
  Monitor monitor{};
};

/// Solves the members of a plan on several threads, with one Cache. No result depends on the number of threads.
class SINCCONV_API Sweep {
 public:
  /// Throws InputError or OptionError if no member is valid, as with a misspelt name.
  Sweep(ProblemFile file, SweepPlan plan, SweepOptions options = {});

  [[nodiscard]] const SweepPlan& plan() const { return plan_; }

  /// The problem of some valid member. Every member has its columns.
  [[nodiscard]] const ProblemFile& sample() const { return sample_; }

  [[nodiscard]] std::size_t threads() const;

  struct Member {
    std::size_t index = 0;
    Outcome outcome{};            ///< "invalid_input" if the file cannot take its parameters
    std::vector<double> times{};  ///< all its output times, reached or not
    double tolerance = 1;
    std::vector<std::string> warnings{};  ///< those that the sweep's file does not have
  };

  /// Hands each member to `receive`, on the thread that solved it. One that fails stops no other. Throws Cancelled.
  void run(const std::function<void(Member)>& receive) const;

 private:
  [[nodiscard]] ProblemFile find_sample() const;
  [[nodiscard]] std::vector<double> times_of(const ProblemFile& file) const;

  ProblemFile file_;
  SweepPlan plan_;
  SweepOptions options_;
  ProblemFile sample_;
  std::string method_;
};

}  // namespace sincconv
