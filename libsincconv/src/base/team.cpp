#include "sincconv/internal/team.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <utility>
#include <vector>

namespace sincconv::internal {
namespace {

thread_local Team* current = nullptr;

/// Loops follow each other within microseconds, and waking a thread takes longer. Yielding leaves a busy core to
/// others.
template <class Condition>
bool holds_soon(const Condition& condition) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::microseconds(300);
  while (!condition()) {
    if (std::chrono::steady_clock::now() > deadline) return false;
    std::this_thread::yield();
  }
  return true;
}

}  // namespace

/// Whoever is free takes the next range, so the caller never waits for a thread that has not begun.
class Team::Workers {
 public:
  explicit Workers(std::size_t count) {
    threads_.reserve(count);
    try {
      while (threads_.size() < count) threads_.emplace_back([this] { serve(); });
    } catch (const std::system_error&) {
      return;  // fewer will do
    }
  }
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;

  ~Workers() {
    {
      const std::lock_guard lock(mutex_);
      closing_ = true;
    }
    posted_.notify_all();
    for (std::thread& thread : threads_) thread.join();
  }

  void run(std::size_t count, std::size_t ranges, const std::function<void(std::size_t, std::size_t)>& work) {
    job_ = {&work, count, ranges};
    unfinished_ = ranges;
    {
      const std::lock_guard lock(mutex_);
      untaken_ = ranges;
    }
    posted_.notify_all();
    take_ranges();
    wait(finished_, [&] { return unfinished_ == 0; });
    if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
  }

 private:
  struct Job {
    const std::function<void(std::size_t, std::size_t)>* work = nullptr;
    std::size_t count = 0;
    std::size_t ranges = 0;
  };

  template <class Condition>
  void wait(std::condition_variable& signal, const Condition& condition) {
    if (holds_soon(condition)) return;
    std::unique_lock lock(mutex_);
    signal.wait(lock, condition);
  }

  void serve() {
    while (!closing_) {
      take_ranges();
      wait(posted_, [&] { return closing_ || untaken_ > 0; });
    }
  }

  void take_ranges() {
    for (std::size_t left = untaken_; left > 0; left = untaken_) {
      if (!untaken_.compare_exchange_weak(left, left - 1)) continue;
      const auto [work, count, ranges] = job_;
      try {
        (*work)(count*(ranges - left) / ranges, count * (ranges - left + 1) / ranges);
      } catch (...) {
        const std::lock_guard lock(mutex_);
        failure_ = std::current_exception();
      }
      if (--unfinished_ > 0) continue;
      const std::lock_guard lock(mutex_);
      finished_.notify_one();
    }
  }

  Job job_;
  std::atomic<std::size_t> untaken_ = 0;
  std::atomic<std::size_t> unfinished_ = 0;
  std::atomic<bool> closing_ = false;
  std::exception_ptr failure_;
  std::mutex mutex_;
  std::condition_variable posted_;
  std::condition_variable finished_;
  std::vector<std::thread> threads_;
};

Team::Team(std::size_t threads) : threads_(threads), outer_(std::exchange(current, this)) {}

Team::~Team() { current = outer_; }

void Team::share(std::size_t count, std::size_t cost, const std::function<void(std::size_t, std::size_t)>& work) {
  Team* const team = current;
  if (team == nullptr || team->threads_ <= 1 || count <= 1) return work(0, count);
  if (!team->workers_) team->workers_ = std::make_unique<Workers>(team->threads_ - 1);
  constexpr std::size_t ranges_per_thread = 8;  // evens out their speeds
  const Team alone(1);
  team->workers_->run(count, std::min({count, count * cost / least_work, ranges_per_thread * team->threads_}), work);
}

}  // namespace sincconv::internal
