#include "drive/out_of_memory.hpp"

#include <algorithm>
#include <cstddef>

#include "model/layout.hpp"

namespace sincconv::internal {
namespace {

std::string cause(const System& system, const Options& options) {
  const Layout layout(system);
  const std::string unknowns = std::to_string(system.unknowns) + " unknowns";
  if (options.method != Method::automatic) {
    return "one Sinc panel has a matrix over all its nodes and unknowns; use fewer nodes, or the automatic method";
  }
  // A kernel takes about as much as ten unknowns, and a row of a table as much as a tenth of one.
  constexpr std::size_t many = 100;
  constexpr std::size_t ratio = 10;
  if (system.breakpoints.size() > many * ratio && system.breakpoints.size() > ratio * system.states()) {
    return "each of the " + std::to_string(system.breakpoints.size()) +
           " breakpoints keeps values; use fewer rows or a shorter interval";
  }
  if (layout.groups.size() * ratio > std::max(system.unknowns, many)) {
    return "each of the " + std::to_string(layout.groups.size()) +
           " different orders, kernels and delays keeps its own weights; use fewer, or a looser tolerance";
  }
  if (system.states() > many) {
    return "the " + unknowns + " have " + std::to_string(system.pattern.size()) +
           " entries in their Jacobian, which is factored for each pair of nodes; use fewer, or a looser tolerance";
  }
  return "the solution needs too many panels; use a shorter interval or a looser tolerance";
}

}  // namespace

OutOfMemory::OutOfMemory(const System& system, const Options& options)
    : message_(std::make_shared<const std::string>("out of memory while solving: " + cause(system, options))) {}

}  // namespace sincconv::internal
