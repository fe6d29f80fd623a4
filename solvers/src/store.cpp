#include "store.hpp"

#include <algorithm>

namespace sincconv {

Cache::Cache() : store_(std::make_shared<internal::Store>()) {}

namespace internal {

std::shared_ptr<Store> Store::of(const Options& options) {
  return options.cache != nullptr && options.cache->store_ ? options.cache->store_ : std::make_shared<Store>();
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

}  // namespace internal
}  // namespace sincconv
