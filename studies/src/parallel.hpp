// Independent solves on several threads.
#pragma once

#include <cstddef>
#include <functional>

#include "sincconv/cores.hpp"

namespace sincconv::studies {

/// Calls work(0) … work(count − 1) on so many threads, the caller's among them. After an exception no more are begun,
/// and it is thrown again here once the others have ended.
void parallel_for(std::size_t count, std::size_t threads, const std::function<void(std::size_t)>& work);

}  // namespace sincconv::studies
