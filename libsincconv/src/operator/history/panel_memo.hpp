// Tables that depend only on a panel's rule and length. Lengths come from a ladder, so the same few keep returning.
#pragma once

#include <cstddef>
#include <list>

#include "sincconv/internal/panel.hpp"

namespace sincconv::internal {

template <class Tables>
class PanelMemo {
 public:
  /// The tables of this panel, empty if they are new. The reference holds through the next call.
  Tables& operator[](const Panel& panel) {
    auto found = entries_.begin();
    while (found != entries_.end() && (found->rule != panel.rule || found->length != panel.length)) ++found;
    if (found != entries_.end()) {
      entries_.splice(entries_.begin(), entries_, found);
    } else if (entries_.size() == capacity ||
               (entries_.size() > 2 && outgrown * entries_.back().length < panel.length)) {
      entries_.splice(entries_.begin(), entries_, std::prev(entries_.end()));
      Entry& entry = entries_.front();
      entry.rule = panel.rule;
      entry.length = panel.length;
      if constexpr (requires { entry.tables.clear(); }) {
        entry.tables.clear();  // keeps the storage
      } else {
        entry.tables = {};
      }
    } else {
      entries_.push_front({panel.rule, panel.length, {}});
    }
    return entries_.front().tables;
  }

 private:
  static constexpr std::size_t capacity = 32;
  static constexpr double outgrown = 30;  ///< the ratio of lengths at which the oldest entry is unlikely to return
  struct Entry {
    const Rule* rule;
    double length;
    Tables tables;
  };
  std::list<Entry> entries_;  ///< the last used first
};

}  // namespace sincconv::internal
