// The share of the processors that Linux's control groups allow a process.
#pragma once

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <limits>
#include <string>

namespace sincconv::studies {

/// In cores, or infinity. `membership` lists the process's groups, as /proc/self/cgroup does, and `mount` holds them.
/// The quota of every group above counts too.
inline double cpu_quota(const std::filesystem::path& membership, const std::filesystem::path& mount) {
  double cores = std::numeric_limits<double>::infinity();
  const auto read_group = [&](const std::filesystem::path& folder) {
    // Version 2 writes "max" for no quota, and version 1 writes -1.
    double quota = 0;
    double period = 0;
    if (!(std::ifstream(folder / "cpu.max") >> quota >> period)) {
      std::ifstream(folder / "cpu.cfs_quota_us") >> quota;
      std::ifstream(folder / "cpu.cfs_period_us") >> period;
    }
    if (quota > 0 && period > 0) cores = std::min(cores, quota / period);
  };
  std::ifstream lines(membership);
  for (std::string id, controllers, group;
       std::getline(lines, id, ':') && std::getline(lines, controllers, ':') && std::getline(lines, group);) {
    if (!controllers.empty() && ("," + controllers + ",").find(",cpu,") == std::string::npos) continue;
    std::filesystem::path folder = mount / controllers;
    read_group(folder);
    for (const auto& step : std::filesystem::path(group).relative_path()) read_group(folder /= step);
  }
  return cores;
}

}  // namespace sincconv::studies
