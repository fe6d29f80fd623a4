// The nodes that wait in a walk from the top of an expression down.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "algebra/graph.hpp"

namespace sincconv::reader {

/// Each node comes after all that use it, and only once, with the sum of the shares that those have handed down.
template <class Share>
class Worklist {
 public:
  Worklist() { heap_.reserve(usual); }

  [[nodiscard]] bool empty() const { return heap_.empty(); }

  void push(Id id, Share share) {
    heap_.emplace_back(id, share);
    std::ranges::push_heap(heap_, {}, &Entry::first);
  }

  template <class Add>
  std::pair<Id, Share> pop(const Add& add) {
    Entry sum = take();
    while (!empty() && heap_.front().first == sum.first) sum.second = add(sum.second, take().second);
    return sum;
  }

 private:
  using Entry = std::pair<Id, Share>;

  static constexpr std::size_t usual = 16;  // most walks then allocate once

  Entry take() {
    std::ranges::pop_heap(heap_, {}, &Entry::first);
    const Entry top = heap_.back();
    heap_.pop_back();
    return top;
  }

  std::vector<Entry> heap_;
};

}  // namespace sincconv::reader
