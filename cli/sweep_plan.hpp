#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "arguments.hpp"
#include "json.hpp"
#include "sincconv/problem_file.hpp"

namespace sincconv::cli {

/// The members of a sweep: every combination of the values of --set, with the last parameter changing fastest.
class SweepPlan {
 public:
  /// Throws UsageError and InputError.
  explicit SweepPlan(const Arguments& arguments);

  [[nodiscard]] std::size_t size() const { return size_; }

  /// The file under those settings that have a single value.
  [[nodiscard]] const ProblemFile& base() const { return base_; }

  /// The swept parameters of one member, and its problem. The latter throws InputError.
  [[nodiscard]] Parameters parameters(std::size_t member) const;
  [[nodiscard]] ProblemFile problem(std::size_t member) const;

 private:
  struct Dimension {
    std::string name;
    std::vector<double> values;
  };

  ProblemFile base_;
  std::vector<Dimension> dimensions_;
  std::size_t size_ = 1;
};

}  // namespace sincconv::cli
