// The input is a whole problem file.
#include <cstdint>

#include "exercise.hpp"

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  if (text.find("table") != std::string_view::npos) return -1;  // it would open files of its own choosing
  exercise(text);
  return 0;
}
