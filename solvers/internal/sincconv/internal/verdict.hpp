// For a System::driver, which judges a problem by several solves of others.
#pragma once

#include <limits>
#include <memory>
#include <string>

#include "sincconv/internal/system.hpp"
#include "sincconv/solution.hpp"

namespace sincconv::internal {

struct Verdict {
  Status status;
  std::string message;
  double error_estimate = std::numeric_limits<double>::quiet_NaN();
  Stats work{};  ///< the counters that add up over the solves
};

/// The values of `solved` under this verdict, or no values if it is null.
SINCCONV_API std::shared_ptr<const Result> with_verdict(const System& system, const Result* solved, Verdict verdict);

}  // namespace sincconv::internal
