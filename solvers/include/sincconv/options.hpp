#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "sincconv/export.hpp"
#include "sincconv/types.hpp"

namespace sincconv {

namespace internal {
class Store;
struct CacheAccess;
}  // namespace internal

enum class Method {
  automatic,  ///< adaptive Sinc and Radau panels
  sinc_de,    ///< one Sinc panel under the DE map
  sinc_se,    ///< one Sinc panel under the SE map
};

enum class ErrorControl {
  global,  ///< the tolerance holds for the solution
  local,   ///< it holds for each panel alone: for chaos, where no trajectory can be followed for long
};

struct Progress {
  double time = 0;      ///< reached by the current pass
  double fraction = 0;  ///< of the interval
  int pass = 1;         ///< grows each time that the solver tightens and starts again
};

/// One panel that the automatic method tried.
struct PanelTrace {
  int pass = 1;
  double start = 0;
  double length = 0;
  std::string_view rule;  ///< "radau", "sinc", "graded" or "logarithmic"
  std::size_t nodes = 0;  ///< of the solution that would be kept
  double error = 0;       ///< the local estimate over what this panel is allowed; infinite if there is none
  bool accepted = false;
  std::string_view reason;  ///< why it was not, in a few words that are for people and may change
};

/// Keeps weights and kernel approximations for later solves. Copies share their contents, and any number of threads
/// may solve with one cache at once. It holds a bounded number of entries and never changes a result.
///
/// A kernel's callback is known again by its values at 32 points. If it changes so locally that these could miss it, as
/// when a jump moves, make the Kernel anew.
class SINCCONV_API Cache {
 public:
  Cache();

 private:
  friend struct internal::CacheAccess;
  std::shared_ptr<internal::Store> store_;
};

struct Options {
  /// Each output must stay within tolerance × its largest magnitude + absolute_tolerance over the whole interval.
  double tolerance = 1e-10;
  double absolute_tolerance = 0;
  ErrorControl error_control = ErrorControl::global;

  Method method = Method::automatic;
  Weights weights = Weights::product;  ///< for the one-panel methods
  int n = 0;     ///< for the one-panel methods: if positive, use 2n + 1 nodes and do not enforce the tolerance
  double d = 0;  ///< the half-width of the strip of analyticity; 0 means 1.57 (DE) or 3.14 (SE)

  /// The budget: panels tried in one pass, beyond 200 for each breakpoint, pulse or transient.
  std::size_t max_panels = 200'000;

  /// Called after each panel that is tried, unless n fixes the grid. Return false to cancel. Exceptions pass through to
  /// the caller of solve().
  std::function<bool(const Progress&)> progress{};

  /// If set, it must outlive the solve.
  const Cache* cache = nullptr;

  /// Called for each panel that the automatic method tries, to show where the work goes.
  std::function<void(const PanelTrace&)> trace{};

  /// The most threads for a system of hundreds of unknowns or more. The results do not depend on it, as long as the
  /// equation's callbacks keep no state: copies of them are called on several threads at once.
  std::size_t threads = 1;

  /// Times at which the automatic method must end a panel. Name one inside each pulse that callbacks make in time.
  std::vector<double> waypoints{};

  /// Root functions of the time and the solution's values, with a complex one as its two parts. The automatic method
  /// ends a panel wherever one changes sign. Give one for each switch or pulse that callbacks make in an unknown.
  std::vector<std::function<double(double t, std::span<const double> values)>> roots{};
};

}  // namespace sincconv
