#include "parallel.hpp"

#include <sched.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <future>
#include <thread>
#include <vector>

#include "cpu_quota.hpp"

std::size_t sincconv::available_cores() {
  static const unsigned present = std::max(1U, std::thread::hardware_concurrency());  // which reads a file
  double cores = present;
#ifdef __linux__
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) cores = CPU_COUNT(&allowed);
  static const double quota = studies::cpu_quota("/proc/self/cgroup", "/sys/fs/cgroup");
  cores = std::min(cores, std::ceil(quota));
#endif
  return static_cast<std::size_t>(cores);
}

namespace sincconv::studies {

void parallel_for(std::size_t count, std::size_t threads, const std::function<void(std::size_t)>& work) {
  std::atomic<std::size_t> next{0};
  const auto take_turns = [&] {
    try {
      for (std::size_t index = next++; index < count; index = next++) work(index);
    } catch (...) {
      next = count;
      throw;
    }
  };
  std::vector<std::future<void>> others;  // each waits for its thread when it is destroyed
  for (std::size_t i = 1; i < std::min(threads, count); ++i) {
    others.push_back(std::async(std::launch::async, take_turns));
  }
  take_turns();
  for (auto& other : others) other.get();
}

}  // namespace sincconv::studies
