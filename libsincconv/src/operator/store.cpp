#include "sincconv/internal/store.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <string_view>

#include "sincconv/internal/kernel_terms.hpp"

namespace sincconv::internal {

std::size_t Store::fingerprint(const Kernel& kernel, double length) {
  constexpr std::size_t count = 32;
  std::size_t hash = 0;
  for (const KernelTerm& term : KernelAccess::terms(kernel)) {
    const auto* function = std::get_if<std::shared_ptr<const LagFunction>>(&term.shape);
    const auto* transform = std::get_if<std::shared_ptr<const Transform>>(&term.shape);
    if (function == nullptr && transform == nullptr) continue;
    // Half of the lags are spread over the whole length, and half over its last ten decades.
    std::array<double, count> lags{};
    std::array<Complex, count> points;
    for (std::size_t i = 0; i < count; ++i) {
      const double share = (static_cast<double>(i) + std::numbers::inv_pi) / count;
      lags[i] = length * (i % 2 == 0 ? share : std::pow(1e-10, share));
      points[i] = Complex(1, 1) / lags[i];
    }
    std::array<Complex, count> values;
    if (function != nullptr) (*function)->evaluate(lags, values);
    if (transform != nullptr) (*transform)->evaluate(points, values);
    hash = 3 * hash + std::hash<std::string_view>()({reinterpret_cast<const char*>(values.data()), sizeof values});
  }
  return hash;
}

std::shared_ptr<const void> Store::find(const Key& key) {
  const std::lock_guard lock(mutex_);
  const auto found = std::find_if(entries_.begin(), entries_.end(), [&](const auto& e) { return e.first == key; });
  if (found == entries_.end()) return nullptr;
  entries_.splice(entries_.begin(), entries_, found);
  return found->second;
}

void Store::insert(Key key, std::shared_ptr<const void> value) {
  constexpr std::size_t capacity = 128;
  decltype(entries_) evicted;  // freed after the lock is released
  const std::lock_guard lock(mutex_);
  entries_.emplace_front(std::move(key), std::move(value));
  if (entries_.size() > capacity) evicted.splice(evicted.begin(), entries_, std::prev(entries_.end()));
}

}  // namespace sincconv::internal
