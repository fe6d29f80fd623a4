#include "sincconv/sweep.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <limits>
#include <numbers>
#include <optional>
#include <stdexcept>

#include "parallel.hpp"

namespace sincconv {
namespace {

constexpr std::size_t most_members_probed = 1000;  // a fraction of a second, before a misspelt name is reported

}  // namespace

Sweep::Sweep(ProblemFile file, SweepPlan plan, SweepOptions options)
    : file_(std::move(file)),
      plan_(std::move(plan)),
      options_(std::move(options)),
      sample_(find_sample()),
      method_(method_for(sample_, options_.overrides)) {}

std::vector<double> Sweep::times_of(const ProblemFile& file) const {
  return options_.times ? times_within(file.problem().interval(), options_.times(file)) : file.output_times();
}

ProblemFile Sweep::find_sample() const {
  const auto checked = [&](std::size_t member) {
    ProblemFile file = file_.with(plan_.settings(member));
    static_cast<void>(times_of(file));
    return file;
  };
  // Multiples of the golden ratio spread over every parameter's values, where an even stride may miss all but one.
  const auto size = static_cast<double>(plan_.size());
  for (std::size_t probe = 0; probe < std::min(plan_.size(), most_members_probed); ++probe) {
    const auto spread = static_cast<std::size_t>(std::fmod(static_cast<double>(probe) * std::numbers::phi, 1) * size);
    try {
      return checked(plan_.size() <= most_members_probed ? probe : spread);
    } catch (const InputError&) {
      continue;
    } catch (const std::invalid_argument&) {
      continue;
    }
  }
  return checked(0);
}

std::size_t Sweep::threads() const {
  return std::min(plan_.size(), options_.threads > 0 ? options_.threads : available_cores());
}

void Sweep::run(const std::function<void(Member)>& receive) const {
  const Cache cache;
  std::atomic<std::size_t> done{0};
  std::atomic<bool> stopped{false};
  const auto go_on = [&] {
    if (stopped) return false;
    const double fraction = static_cast<double>(done) / static_cast<double>(plan_.size());
    if (options_.monitor && !options_.monitor(fraction)) stopped = true;
    return !stopped;
  };

  const auto solve_member = [&](std::size_t index) {
    Member member{.index = index};
    try {
      const ProblemFile file = file_.with(plan_.settings(index));
      if (file.columns() != sample_.columns()) {
        throw std::invalid_argument("its columns differ from those of the other members");
      }
      for (const std::string& warning : file.warnings()) {
        if (std::ranges::count(file_.warnings(), warning) == 0) member.warnings.push_back(warning);
      }
      member.times = times_of(file);
      Options options = options_for(file, options_.overrides);
      options.cache = &cache;
      options.progress = [&](const Progress&) { return go_on(); };
      member.tolerance = options.tolerance;
      member.outcome = solve_with(method_, file.problem(), options, member.times);
      return member;
    } catch (const InputError& error) {
      member.outcome.message = error.what();
    } catch (const std::invalid_argument& error) {
      member.outcome.message = error.what();
    }
    member.outcome.status = "invalid_input";
    member.outcome.time_reached = std::numeric_limits<double>::quiet_NaN();
    member.times = times_of(sample_);
    return member;
  };

  studies::parallel_for(plan_.size(), threads(), [&](std::size_t index) {
    try {
      if (!go_on()) return;
      Member member = solve_member(index);
      if (stopped) return;
      receive(std::move(member));
      ++done;
    } catch (...) {
      stopped = true;  // which ends the other threads' solves
      throw;
    }
  });
  if (stopped) throw Cancelled();
}

}  // namespace sincconv
