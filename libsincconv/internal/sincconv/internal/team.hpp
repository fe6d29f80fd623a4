// Threads for the long loops of one solve. Each item of a loop is computed as it would be alone, so results do not
// depend on the number of threads.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>

#include "sincconv/export.hpp"

namespace sincconv::internal {

/// While it lives, in_parallel() on this thread uses up to so many. They start with the first loop that is long enough.
class SINCCONV_API Team {
 public:
  explicit Team(std::size_t threads);
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;
  ~Team();

  /// Multiplications and additions, about ten microseconds of them. Less is done before another thread could help.
  static constexpr std::size_t least_work = 50'000;

  /// See in_parallel.
  static void share(std::size_t count, std::size_t cost, const std::function<void(std::size_t, std::size_t)>& work);

 private:
  class Workers;

  std::size_t threads_;
  std::unique_ptr<Workers> workers_;
  Team* outer_;
};

/// Calls work(first, end) on ranges that cover 0 … count − 1, where an item costs about `cost` operations. A loop
/// inside it runs on one thread. Exceptions pass through.
template <class Work>
void in_parallel(std::size_t count, std::size_t cost, const Work& work) {
  if (count * cost < 2 * Team::least_work) return work(std::size_t{0}, count);
  Team::share(count, cost, std::cref(work));
}

/// The same with work(item).
template <class Work>
void for_each_in_parallel(std::size_t count, std::size_t cost, const Work& work) {
  in_parallel(count, cost, [&](std::size_t first, std::size_t end) {
    for (std::size_t item = first; item < end; ++item) work(item);
  });
}

}  // namespace sincconv::internal
