#pragma once

#include <string>

#include "model/layout.hpp"
#include "sincconv/internal/store.hpp"
#include "sincconv/options.hpp"
#include "sincconv/solution.hpp"

namespace sincconv::internal {

/// What every part of one solve shares.
struct Context {
  const Layout& layout;
  const Options& options;
  Evaluator& evaluator;
  Store& store;
  Stats& stats;
  mutable std::string remark{};  ///< why a memory term has had no value since the last accepted panel

  [[nodiscard]] const System& system() const { return layout.system; }
  [[nodiscard]] Interval interval() const { return layout.system.interval; }
};

/// Ends a solve that is cancelled before it has computed anything.
struct Cancelled {};

/// Tells the caller that work goes on before the first panel. Throws Cancelled if asked to.
inline void report_preparation(const System& system, const Options& options) {
  if (options.progress && !options.progress({system.interval.start, 0, 1})) throw Cancelled();
}

}  // namespace sincconv::internal
