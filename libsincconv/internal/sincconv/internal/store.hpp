// What a Cache holds: immutable pieces that depend on a kernel or a rule, but on no right-hand side.
#pragma once

#include <array>
#include <list>
#include <memory>
#include <mutex>
#include <utility>

#include "sincconv/internal/panel.hpp"
#include "sincconv/kernel.hpp"

namespace sincconv::internal {

class SINCCONV_API Store {
 public:
  enum class Piece { sinc_rule, graded_rule, power_weights, split_kernel, kernel_profile, general_kernel };

  /// It owns what it compares by address, so that no address can come to mean something else.
  struct Key {
    Piece piece;
    std::array<double, 3> numbers{};
    std::shared_ptr<const Rule> rule{};
    Kernel kernel{};              ///< if there is one, the first number is its longest lag
    std::size_t fingerprint = 0;  ///< of the values of its callbacks; the store fills it in
    bool operator==(const Key&) const = default;
  };

  /// `lasting` says that it serves several solves, between which a callback may come to give other values.
  explicit Store(bool lasting = false) : lasting_(lasting) {}

  /// The value under `key`. If there is none, `make` returns a shared_ptr to it; no lock is held meanwhile.
  template <class Value, class Make>
  std::shared_ptr<const Value> get(Key key, const Make& make) {
    if (lasting_) key.fingerprint = fingerprint(key.kernel, key.numbers[0]);
    if (auto found = find(key)) return std::static_pointer_cast<const Value>(found);
    std::shared_ptr<const Value> made = make();
    insert(std::move(key), made);
    return made;
  }

 private:
  static std::size_t fingerprint(const Kernel& kernel, double length);

  std::shared_ptr<const void> find(const Key& key);
  void insert(Key key, std::shared_ptr<const void> value);

  bool lasting_;
  std::mutex mutex_;
  std::list<std::pair<Key, std::shared_ptr<const void>>> entries_;  ///< the last used first
};

}  // namespace sincconv::internal
