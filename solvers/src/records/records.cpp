#include "records/records.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <utility>

#include "mesh/waypoints.hpp"
#include "records/linear_block.hpp"
#include "records/readout.hpp"
#include "sincconv/internal/memory_operator.hpp"
#include "sincconv/solve.hpp"

namespace sincconv::internal {
namespace {

/// The step responses cost as much as marching over about this many rows.
constexpr std::size_t fewest_rows = 100;

/// States times inputs. Each response keeps about half a megabyte of tables.
constexpr std::size_t most_responses = 1000;

/// Watches a march for a steady pace, as that of a panel for each row of a kernel's table.
class Pace {
 public:
  bool foresees_over(std::size_t panels, std::size_t tried, const Progress& progress) {
    constexpr std::size_t stride = 64;
    constexpr double steady = 1.5;  // panels that grow away from a singularity gain far more in a stride
    if (tried % stride != 0) return false;
    const double gain = progress.fraction - std::exchange(fraction_, progress.fraction);
    const double before = std::exchange(gain_, gain);
    return gain > 0 && gain < steady * before && stride * (1 - fraction_) > gain * static_cast<double>(panels);
  }

 private:
  double fraction_ = 0;
  double gain_ = 0;
};

/// Of all the tables among the kernels.
std::size_t kernel_rows(const Context& context) {
  std::size_t rows = 0;
  for (const Layout::Group& group : context.layout.groups) {
    if (traits_of(group.kernel).has_spectrum) continue;
    std::vector<double> initial(1);
    const Approximation approximation{
        .length = context.interval().length(), .tolerance = context.options.tolerance, .any_steps = true};
    rows += convolution_with(group.kernel, initial, approximation, context.store)->images().rows.size();
  }
  return rows;
}

class Attempt {
 public:
  explicit Attempt(const Context& context)
      : context_(context), system_(context.system()), readout_(std::make_shared<Readout>()) {
    readout_->outputs = system_.outputs;
    readout_->stretches = std::make_shared<const Stretches>(system_);
    if (system_.self_contained) readout_->system = system_.weak_from_this().lock();
  }

  std::optional<Result> run() {
    if (readout_->stretches->size() < fewest_rows || !find_coefficients()) return {};
    auto inputs = find_inputs();
    if (!inputs) return {};
    const Superposer superposer(std::move(*inputs), system_.interval, system_.states(),
                                [&](std::span<const double> forcing, double length, double tolerance) {
                                  return respond(forcing, length, tolerance);
                                });
    if (!readout_->system) keep_feedthrough(superposer);
    const std::vector<double> times = superposer.check_times();

    // The first try leaves room for an input that is a thousand times its effect. The second is the best there is.
    constexpr double tightest = 3e-14;
    const double usual = std::clamp(1e-3 * context_.options.tolerance, tightest, 1e-10);
    for (const auto& [tolerance, nested] : {std::pair{usual, false}, std::pair{tightest, true}}) {
      constexpr double looser = 30;  // enough for other panels and other modes
      auto fine = superposer.make({tolerance, MomentTree::terms, nested});
      const auto coarse = fine ? superposer.make({looser * tolerance, MomentTree::terms - 2, nested}) : std::nullopt;
      if (!fine || !coarse) return {};
      const std::vector<double> errors = superposer.errors(*fine, *coarse);
      readout_->sum = std::move(*fine);
      ++context_.stats.passes;
      const double error = inspect(context_, *readout_, {proven_ ? nullptr : &coefficients_, times, errors});
      if (error <= context_.options.tolerance) return converged(error);
      if (!std::isfinite(error)) break;
    }
    return {};
  }

 private:
  void report() const { report_preparation(system_, context_.options); }

  bool find_coefficients() {
    const auto is_constant = [](const JacobianEntry& entry) { return entry.constant.has_value(); };
    const bool constant = std::ranges::all_of(system_.pattern, is_constant);
    proven_ = system_.linear && constant;
    if (proven_) coefficients_ = system_.pattern;
    if (readout_->system) return proven_;  // a compiled system knows

    // At the end, because a delayed value counts only once its history is over.
    const Interval last = readout_->stretches->around(system_.interval.end);
    const std::array offset{last.length()};
    const auto probe = [&](auto function, std::size_t rows, Coefficients& coefficients) {
      const auto at_end = [&](const double* state, double* out) {
        (context_.evaluator.*function)(times_in(last, offset), state, out);
      };
      auto found = probe_coefficients(at_end, system_.states(), rows);
      if (found) coefficients = std::move(*found);
      return found.has_value();
    };
    return (proven_ || probe(&Evaluator::equations, system_.states(), coefficients_)) &&
           probe(&Evaluator::outputs, system_.outputs, readout_->coefficients);
  }

  std::optional<std::vector<Input>> find_inputs() {
    std::vector<double> waypoints = find_waypoints(context_);
    std::ranges::sort(waypoints);
    const std::size_t states = system_.states();
    std::vector<double> zeros;
    std::size_t calls = 0;
    const auto forcing = [&](const Times& times, double* out) {
      constexpr std::size_t calls_per_report = 4096;
      if (calls++ % calls_per_report == 0) report();
      const std::size_t count = times.offset.size();
      zeros.resize(std::max(zeros.size(), count * states));
      context_.evaluator.equations(times, zeros.data(), out);
      if (!readout_->system) context_.evaluator.outputs(times, zeros.data(), out + count * states);
      context_.stats.evaluations += count;
    };
    const double tolerance = std::min(1e-3 * context_.options.tolerance, 1e-10);
    const std::size_t columns = states + (readout_->system ? 0 : system_.outputs);
    return sample_forcing(forcing, *readout_->stretches, {columns, most_responses / states, tolerance, waypoints});
  }

  void keep_feedthrough(const Superposer& superposer) {
    for (std::size_t i = 0; i < superposer.inputs().size(); ++i) {
      const Input& input = superposer.inputs()[i];
      const auto shares = std::span(input.shares).last(system_.outputs);
      if (std::ranges::all_of(shares, [](double share) { return share == 0; })) continue;
      double misfit = 0;
      for (const auto& entry : input.worst_misfit) misfit = std::max(misfit, entry.second);
      readout_->feedthrough.push_back({superposer.tree(i), {shares.begin(), shares.end()}, 2 * misfit});
    }
  }

  std::shared_ptr<const Result> respond(std::span<const double> forcing, double length, double tolerance) {
    const bool free = forcing.empty();
    const auto starts_at_rest = [](const MemoryTerm<double>& term) { return term.initial == 0; };
    const std::vector<double> zeros(system_.states());
    if (free && std::ranges::all_of(system_.memory, starts_at_rest)) {
      return std::make_shared<const Result>(Result{Status::converged, {}, 0, {}, {0, length}, Trajectory()});
    }
    Options options;
    options.tolerance = tolerance;
    options.cache = context_.options.cache;
    options.trace = context_.options.trace;
    // Couplings between cells grow with the square of a response's panels, and marching with the rows alone.
    // Under a short table, marching meets the image of each row at each of its lags, and the response pairs of lags.
    constexpr std::size_t short_table = 200;
    const std::size_t images = kernel_rows_ <= short_table ? 1 + kernel_rows_ : 1;
    const auto worthwhile =
        static_cast<std::size_t>(20 * std::sqrt(static_cast<double>(images * readout_->stretches->size())));
    options.max_panels = context_.options.max_panels;
    std::size_t tried = 0;
    bool cancelled = false;
    Pace pace;
    options.progress = [&](const Progress& progress) {
      cancelled = context_.options.progress && !context_.options.progress({system_.interval.start, 0, 1});
      return !cancelled && ++tried <= worthwhile &&
             !(kernel_rows_ > 2 * worthwhile && pace.foresees_over(2 * worthwhile, tried, progress));
    };
    const auto problem = constant_system(system_, coefficients_, free ? zeros : forcing, length, free);
    auto result = solve(*problem, options);
    if (cancelled) throw Cancelled();

    Stats& stats = context_.stats;
    stats.evaluations += result->stats.evaluations;
    stats.rejected_panels += result->stats.rejected_panels;
    stats.newton_iterations += result->stats.newton_iterations;
    stats.factorizations += result->stats.factorizations;
    stats.history_size = std::max(stats.history_size, result->stats.history_size);

    // A response that misses its own tolerance may still meet the caller's.
    const bool usable = result->status == Status::converged || result->status == Status::tolerance_not_met;
    if (!usable || result->interval.end != length || !(result->error_estimate < context_.options.tolerance)) return {};
    std::vector<double> first(system_.states());
    result->trajectory.evaluate(0.0, first);
    return std::ranges::all_of(first, [](double value) { return std::isfinite(value); }) ? result : nullptr;
  }

  Result converged(double error) {
    if (context_.options.progress) context_.options.progress({system_.interval.end, 1, 1});
    context_.stats.panels = readout_->sum.panels;
    context_.stats.nodes = readout_->sum.nodes;
    if (!readout_->system) readout_->stretches = nullptr;
    return {Status::converged,
            "The tolerance was met.",
            error,
            {},
            system_.interval,
            Trajectory(system_.outputs, readout_)};
  }

  const Context& context_;
  const System& system_;
  std::shared_ptr<Readout> readout_;
  std::size_t kernel_rows_ = kernel_rows(context_);
  Coefficients coefficients_;
  bool proven_ = false;  ///< whether the system itself says that they are constant
};

/// The largest share by which rounding has changed the distance between two breakpoints.
double largest_dilation(const System& system) {
  if (system.displacements.empty()) return 0;
  std::vector<double> times = system.breakpoints;
  std::ranges::sort(times);
  double largest = 0;
  for (const auto& [time, shift] : system.displacements) {
    const auto [first, after] = std::ranges::equal_range(times, time);
    if (first != times.begin()) largest = std::max(largest, std::abs(shift) / (time - first[-1]));
    if (after != times.end()) largest = std::max(largest, std::abs(shift) / (*after - time));
  }
  return largest;
}

}  // namespace

std::optional<Result> solve_by_superposition(const Context& context) {
  const System& system = context.system();
  if (system.breakpoints.size() + 1 < fewest_rows || system.states() > most_responses) return {};
  if (!system.events.empty() || !system.functionals.empty()) return {};
  const double dilation = largest_dilation(system);  // it takes the breakpoints for exact
  if (dilation > context.options.tolerance / 10) return {};
  if (context.layout.has_first_kind()) return {};  // its step response is unbounded
  const auto whole = system.self_contained && !system.complex ? system.weak_from_this().lock() : nullptr;
  const auto block = whole ? linear_block(whole) : nullptr;
  const auto attempt = [&](const Context& part) {
    auto result = Attempt(part).run();
    if (result) result->error_estimate = std::max(result->error_estimate, dilation);
    return result;
  };
  if (!block) return attempt(context);
  const Layout layout(*block);
  if (layout.has_first_kind()) return {};
  return attempt({layout, context.options, *block->evaluator(), context.store, context.stats});
}

}  // namespace sincconv::internal
