// Tables that depend only on a panel's rule and length. Lengths come from a ladder, so the same few keep returning.
#pragma once

#include <cstddef>
#include <iterator>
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
    } else if (const auto spent = spent_entry(panel); spent != entries_.end()) {
      entries_.splice(entries_.begin(), entries_, spent);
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

  /// The entry whose storage a new one should take over, if any.
  typename std::list<Entry>::iterator spent_entry(const Panel& panel) {
    // Singular panels are as long as the rows of a record. Even rows round to a few lengths, and uneven ones never
    // return, so more tables would only push each other out of the processor's cache.
    constexpr std::size_t row_lengths = 3;
    std::size_t seen = 0;
    for (auto entry = entries_.begin(); !panel.rule->is_polynomial() && entry != entries_.end(); ++entry) {
      if (entry->rule == panel.rule && ++seen == row_lengths) return entry;
    }
    const bool full =
        entries_.size() == capacity || (entries_.size() > 2 && outgrown * entries_.back().length < panel.length);
    return full ? std::prev(entries_.end()) : entries_.end();
  }
};

}  // namespace sincconv::internal
