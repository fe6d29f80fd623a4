#pragma once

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

  [[nodiscard]] const System& system() const { return layout.system; }
  [[nodiscard]] Interval interval() const { return layout.system.interval; }
};

}  // namespace sincconv::internal
