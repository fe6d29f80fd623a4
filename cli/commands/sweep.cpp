#include <sched.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cmath>
#include <future>
#include <limits>
#include <numbers>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "commands.hpp"
#include "files.hpp"
#include "interrupt.hpp"
#include "job.hpp"
#include "log.hpp"
#include "methods.hpp"
#include "progress.hpp"
#include "sheet.hpp"
#include "sincconv/internal/text.hpp"
#include "sweep_plan.hpp"
#include "text.hpp"

namespace sincconv::cli {
namespace {

constexpr std::size_t max_cells = 2 * max_values;
constexpr std::size_t most_members_probed = 1000;
constexpr std::size_t most_failures_shown = 5;
constexpr double missing = std::numeric_limits<double>::quiet_NaN();

/// The cores that this process may use, which in a container or a batch job are fewer than the machine's.
std::size_t available_cores() {
#ifdef __linux__
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof cores, &cores) == 0) return CPU_COUNT(&cores);
#endif
  return std::max(1U, std::thread::hardware_concurrency());
}

/// The outcome of one member, already as text: formatting takes about as long as a short solve, so the threads do it.
struct Member {
  Sheet rows;
  std::string json{};
  std::string failure{};
};

class Sweep {
 public:
  explicit Sweep(const Arguments& arguments)
      : arguments_(arguments), plan_(arguments), sample_(some_valid_problem()), members_(plan_.size()) {
    const std::size_t cells = plan_.size() * output_times(sample_, arguments).size() * header().size();
    if (cells > max_cells) {
      throw UsageError("the sweep would give " + std::to_string(cells) + " cells, and the limit is " +
                       std::to_string(max_cells) + "; use --times, fewer --points or fewer members");
    }
    std::vector<std::string> names = header();
    std::ranges::sort(names);
    const auto twin = std::ranges::adjacent_find(names);
    if (twin != names.end() && arguments.format != Format::json) {
      throw UsageError("the sweep would have two columns '" + *twin + "'; rename yours, or use --format json");
    }
  }

  ExitCode run() {
    const auto start = std::chrono::steady_clock::now();
    const std::size_t threads = std::min(plan_.size(), arguments_.jobs.value_or(available_cores()));
    solve_all(threads);
    if (interrupted()) throw Interrupted{};
    write();
    const std::size_t failures = report_failures();
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    log::info(std::to_string(plan_.size() - failures) + " of " + counted(plan_.size(), "member") + " solved, " +
              counted(threads, "thread") + ", " + duration_text(elapsed.count()));
    return failures == 0 ? exit_success : exit_failure;
  }

 private:
  /// If no member is valid, as with a misspelt name, then the call is wrong and not its members.
  [[nodiscard]] ProblemFile some_valid_problem() const {
    // Multiples of the golden ratio spread over every parameter's values, where an even stride may miss all but one.
    const auto size = static_cast<double>(plan_.size());
    for (std::size_t probe = 0; probe < std::min(plan_.size(), most_members_probed); ++probe) {
      const auto spread = static_cast<std::size_t>(std::fmod(static_cast<double>(probe) * std::numbers::phi, 1) * size);
      try {
        ProblemFile file = plan_.problem(plan_.size() <= most_members_probed ? probe : spread);
        output_times(file, arguments_);
        return file;
      } catch (const std::runtime_error&) {
        continue;
      }
    }
    return plan_.problem(0);
  }

  void solve_all(std::size_t threads) {
#ifdef __GLIBC__
    // Otherwise the heap shrinks and grows with every member, and each time all cores must wait for the system.
    mallopt(M_TOP_PAD, 16 << 20);
#endif
    const std::string method = chosen_method(sample_, arguments_);
    ProgressBar bar("sweeping", arguments_);
    std::atomic<std::size_t> next{0};
    const auto work = [&] {
      for (std::size_t index = next++; index < plan_.size() && !interrupted(); index = next++) {
        members_[index] = solve_member(index, method);
        bar.update(static_cast<double>(index + 1) / static_cast<double>(plan_.size()));
      }
    };
    std::vector<std::future<void>> others;
    for (std::size_t i = 1; i < threads; ++i) others.push_back(std::async(work));
    work();
    for (auto& other : others) other.get();
  }

  [[nodiscard]] Member solve_member(std::size_t index, const std::string& method) const {
    Outcome refusal;
    try {
      const ProblemFile file = plan_.problem(index);
      if (file.columns() != sample_.columns()) throw UsageError("its columns differ from those of the other members");
      const std::vector<double> times = output_times(file, arguments_);
      Options options = solver_options(file, arguments_);
      options.cache = &cache_;
      return as_text(index, solve_with(method, file.problem(), options, times), times, options.tolerance);
    } catch (const std::runtime_error& error) {
      refusal.message = error.what();
    } catch (const std::invalid_argument& error) {
      refusal.message = error.what();
    }
    refusal.status = "invalid_input";
    refusal.time_reached = missing;
    return as_text(index, refusal, output_times(sample_, arguments_), 1);
  }

  /// Every member has a row for each time, reached or not, so that the table can be reshaped into an array.
  [[nodiscard]] Member as_text(std::size_t index, const Outcome& outcome, const std::vector<double>& times,
                               double tolerance) const {
    const Parameters parameters = plan_.parameters(index);
    Member member{.rows = Sheet(arguments_.format)};
    if (!outcome.ok) member.failure = outcome.status + ": " + outcome.message;
    if (arguments_.format == Format::json) {
      member.json = outcome_json(outcome, sample_.columns(), std::nullopt, parameters);
      return member;
    }
    const int digits = Sheet::digits_for(tolerance);
    std::size_t row = 0;
    for (const double t : times) {
      const bool reached = row < outcome.times.size() && outcome.times[row] == t;
      for (const auto& parameter : parameters) member.rows.number(parameter.second);
      member.rows.number(t);
      for (std::size_t k = 0; k < sample_.columns().size(); ++k) {
        member.rows.number(reached ? outcome.value(row, k) : missing, digits);
      }
      member.rows.text(outcome.status).error(outcome.error_estimate).end_row();
      if (reached) ++row;
    }
    return member;
  }

  void write() {
    if (arguments_.format == Format::json) {
      std::vector<std::string> pieces{"{\"runs\":[\n"};
      for (auto& member : members_) {
        pieces.push_back(std::move(member->json));
        pieces.emplace_back(&member == &members_.back() ? "\n]}\n" : ",\n");
      }
      write_text(arguments_.output, pieces);
      return;
    }
    Sheet sheet(arguments_.format, header());
    for (auto& member : members_) sheet.append(std::move(member->rows));
    std::move(sheet).write(arguments_.output);
  }

  [[nodiscard]] std::vector<std::string> header() const {
    std::vector<std::string> names;
    for (const auto& parameter : plan_.parameters(0)) names.push_back(parameter.first);
    names.emplace_back("t");
    names.insert(names.end(), sample_.columns().begin(), sample_.columns().end());
    names.insert(names.end(), {"status", "error_estimate"});
    return names;
  }

  [[nodiscard]] std::size_t report_failures() const {
    std::size_t failures = 0;
    for (std::size_t index = 0; index < members_.size(); ++index) {
      if (members_[index]->failure.empty()) continue;
      std::vector<std::string> settings;
      for (const auto& [name, value] : plan_.parameters(index)) {
        settings.push_back(name + "=" + internal::to_text(value, 12));
      }
      const std::string line = join(settings, " ") + ": " + members_[index]->failure;
      (++failures <= most_failures_shown ? log::error : log::detail)(line);
    }
    if (failures > most_failures_shown && !arguments_.verbose) {
      log::error("and " + std::to_string(failures - most_failures_shown) + " more, which --verbose lists");
    }
    return failures;
  }

  const Arguments& arguments_;
  SweepPlan plan_;
  ProblemFile sample_;  // gives the columns, and the times of members that have none of their own
  Cache cache_;
  std::vector<std::optional<Member>> members_;
};

}  // namespace

ExitCode run_sweep(const Arguments& arguments) { return Sweep(arguments).run(); }

}  // namespace sincconv::cli
