#pragma once

#include <cstddef>

#include "sincconv/export.hpp"

namespace sincconv {

/// The cores that this process may use, which in a container or a batch job are fewer than the machine's.
SINCCONV_API std::size_t available_cores();

}  // namespace sincconv
