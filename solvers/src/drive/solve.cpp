#include "sincconv/solve.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <mutex>
#include <new>

#include "drive/one_panel.hpp"
#include "drive/out_of_memory.hpp"
#include "drive/passes.hpp"
#include "records/records.hpp"
#include "sincconv/internal/interruption.hpp"
#include "sincconv/internal/team.hpp"
#include "sincconv/internal/text.hpp"

sincconv::Cache::Cache() : store_(std::make_shared<internal::Store>(true)) {}

namespace sincconv::internal {

struct CacheAccess {
  /// The caller's store, or a new one for a single solve.
  static std::shared_ptr<Store> store(const Cache* cache) {
    return cache != nullptr && cache->store_ ? cache->store_ : std::make_shared<Store>();
  }
};

namespace {

void check(const Options& options) {
  constexpr int largest_n = 2000;
  require(options.tolerance > 0 && options.tolerance < 1, "the tolerance", options.tolerance, "between 0 and 1");
  require(options.absolute_tolerance >= 0 && std::isfinite(options.absolute_tolerance), "the absolute tolerance",
          options.absolute_tolerance, "finite and not negative");
  require(options.n >= 0 && options.n <= largest_n, "n", options.n, "between 0 and 2000");
  require(options.d >= 0 && std::isfinite(options.d), "d", options.d, "finite and not negative");
  require(options.max_panels > 0, "max_panels", 0, "positive");
  for (const double time : options.waypoints) require(std::isfinite(time), "a waypoint", time, "finite");
  for (const auto& root : options.roots) {
    if (!root) throw std::invalid_argument("a root function is empty, but must be a function");
  }
  require(options.threads > 0, "threads", 0, "positive");
  if (options.method != Method::automatic) return;
  require(options.n == 0, "n", options.n, "left at 0 unless the method is one Sinc panel");
  if (options.weights != Weights::product) throw std::invalid_argument("Stenger weights need a one-panel method");
}

/// Glibc returns free memory to the system once there is twice the largest block that was ever freed. In a loop of
/// solves, each would then fetch its pages anew, which adds up to a fifth to its time. One large block raises that
/// limit.
void let_the_heap_settle() {
  constexpr std::size_t block = 8 << 20;  // it is never touched
  void* volatile const memory = ::operator new(block, std::nothrow);
  ::operator delete(memory);
}

Result solve_automatically(const Context& context) {
  if (auto result = solve_by_superposition(context)) return std::move(*result);
  return solve_by_marching(context);
}

template <class Solver>
std::shared_ptr<const Result> run(const System& system, const Options& options, const Solver& solver) {
  if (options.method != Method::automatic && !system.events.empty()) {
    throw std::invalid_argument("events end panels, so they cannot be solved on one Sinc panel");
  }
  const auto began = std::chrono::steady_clock::now();
  Layout layout(system);
  const auto evaluator = system.evaluator();
  const auto store = CacheAccess::store(options.cache);
  const Team team(layout.is_large() ? options.threads : 1);
  Stats stats;
  auto result = std::make_shared<Result>();
  const auto lost = std::ranges::find_if(system.displacements, [](const auto& d) { return std::isnan(d.shift); });
  if (lost != system.displacements.end()) {
    const double start = system.interval.start;
    const std::string message = "The tolerance cannot be met: two switches at t = " + to_text(lost->time, 10) +
                                " are closer together than double precision resolves. Start the time nearer to them, "
                                "or write the pulse as an event.";
    *result = {Status::tolerance_not_met, message, NAN, {}, {start, start}, Trajectory(system.outputs)};
    return result;
  }
  try {
    const Interruption interruption([&] { report_preparation(system, options); });
    layout.find_first_kind(*evaluator);
    if (options.method == Method::automatic) layout.split_kernels(*store);
    if (options.method != Method::automatic && !system.functionals.empty()) {
      throw std::invalid_argument("the one-panel methods take only convolutions, and the memory term " +
                                  system.functionals.front().name + " is none; use the automatic method");
    }
    const Context context{layout, options, *evaluator, *store, stats};
    *result = solver(context);
    if (result->status == Status::domain_error && !context.remark.empty()) result->message += " " + context.remark;
  } catch (const Cancelled&) {
    const double start = system.interval.start;
    const std::string message = "Cancelled at t = " + to_text(start, 10) + ".";
    *result = {Status::cancelled, message, NAN, {}, {start, start}, Trajectory(system.outputs)};
  } catch (const KernelError& error) {
    const double start = system.interval.start;
    std::string message = error.what();
    if (!message.ends_with('.')) message += '.';
    if (system.has_sensitivities) message += " It may be the derivative of a kernel by a parameter, as by its delay.";
    message += " Nothing was computed beyond t = " + to_text(start) + ".";
    *result = {Status::invalid_kernel, message, NAN, {}, {start, start}, Trajectory(system.outputs)};
  }
  stats.panels += result->trajectory.panels();
  stats.nodes += result->trajectory.nodes();
  stats.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
  result->stats = stats;
  result->breakpoints = system.breakpoints;
  return result;
}

}  // namespace

std::shared_ptr<const Result> solve(const System& system, const Options& options) {
  check(options);
  static std::once_flag first_solve;
  std::call_once(first_solve, let_the_heap_settle);
  if (system.driver) return system.driver(options);
  try {
    if (options.method != Method::automatic) return run(system, options, solve_on_one_panel);
    // The caller's root functions know the states as they were given.
    return run(options.roots.empty() ? system.sparser() : system, options, solve_automatically);
  } catch (const std::bad_alloc&) {
    throw OutOfMemory(system, options);
  }
}

// Declared in collocation.hpp, which is left out here because it brings Eigen.
SINCCONV_API std::shared_ptr<const Result> collocate(const System& system, Interval interval, const SincNodes& nodes,
                                                     std::span<const double> weights) {
  require(interval.start == system.interval.start, "the start of the operator's grid", interval.start,
          "the equation's");
  require(interval.end == system.interval.end, "the end of the operator's grid", interval.end, "the equation's");
  return run(system, {.method = Method::sinc_de}, [&](const Context& context) {
    const auto kernels = static_cast<double>(context.layout.groups.size());
    require(kernels <= 1, "the number of different kernels", kernels, "1 when an operator stands for them");
    return solve_with_weights(context, nodes, weights);
  });
}

}  // namespace sincconv::internal
