#include "model/callback_system.hpp"

#include "sincconv/solve.hpp"

namespace sincconv {

Interval Problem::interval() const { return system_->interval; }
bool Problem::is_complex() const { return system_->complex; }

namespace internal {
namespace {

template <class Scalar>
void lower_common(const Outline<Scalar>& outline, std::size_t width, System& system) {
  const auto [start, end] = outline.interval;
  require(std::isfinite(start), "the start of the interval", start, "finite");
  require(end > start && std::isfinite(end - start), "the end of the interval", end, "finite and after its start");
  require(outline.unknowns > 0, "the number of unknowns", 0, "positive");
  for (const double time : outline.breakpoints) require(std::isfinite(time), "a breakpoint", time, "finite");
  for (const auto& term : outline.memory) {
    require(std::isfinite(std::abs(term.initial)), "an initial value", std::abs(term.initial), "finite");
  }
  for (const Scalar guess : outline.guess)
    require(std::isfinite(std::abs(guess)), "a guess", std::abs(guess), "finite");
  system.interval = outline.interval;
  system.unknowns = width * outline.unknowns;
  system.outputs = width * outline.outputs;
  system.has_jacobian = outline.has_jacobian;
  system.linear = outline.linear;
  system.breakpoints = outline.breakpoints;
  std::erase(system.breakpoints, start);
  std::sort(system.breakpoints.begin(), system.breakpoints.end());
}

}  // namespace

void lower(const Outline<double>& outline, System& system) {
  lower_common(outline, 1, system);
  for (const auto& term : outline.memory) {
    if (!term.kernel.is_real()) throw std::invalid_argument("a kernel is complex, so the equation must be complex too");
  }
  system.memory = outline.memory;
  system.pattern = outline.pattern;
  system.guess = outline.guess;
}

void lower(const Outline<Complex>& outline, System& system) {
  lower_common(outline, 2, system);
  system.memory.resize(2 * outline.memory.size());
  for (const auto& [row, column, constant] : outline.pattern) {
    system.pattern.push_back({2 * row, 2 * column, constant});
    if (!constant) system.pattern.insert(system.pattern.end(), {{2 * row + 1, 2 * column}, {2 * row, 2 * column + 1}});
    system.pattern.push_back({2 * row + 1, 2 * column + 1, constant});
  }
  for (const Complex guess : outline.guess) system.guess.insert(system.guess.end(), {guess.real(), guess.imag()});
}

void require_count(const char* what, std::size_t size, std::size_t expected) {
  if (size == expected) return;
  throw std::invalid_argument(std::string("the size of ") + what + " is " + std::to_string(size) + ", but must be " +
                              std::to_string(expected));
}

std::vector<Entry> entries_or_dense(const std::vector<Entry>& sparsity, std::size_t rows, std::size_t columns) {
  for (const auto [row, column] : sparsity) {
    require(row < rows, "a row of the sparsity", static_cast<double>(row), "below the number of equations");
    require(column < columns, "a column of the sparsity", static_cast<double>(column), "below the number of variables");
  }
  if (!sparsity.empty()) return sparsity;
  constexpr std::size_t largest_dense = 1000;
  require(rows <= largest_dense, "the number of equations", static_cast<double>(rows),
          "at most 1000 without a sparsity");
  std::vector<Entry> entries;
  entries.reserve(rows * columns);
  for (std::size_t e = 0; e < rows * columns; ++e) entries.push_back({e / columns, e % columns});
  return entries;
}

}  // namespace internal
}  // namespace sincconv
