// The input is a table, which is read by its default column and by a heading.
#include <unistd.h>

#include <cstdint>
#include <fstream>
#include <string>

#include "exercise.hpp"

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string name = "sincconv-fuzz-" + std::to_string(getpid()) + ".csv";
  const std::filesystem::path path = std::filesystem::temp_directory_path() / name;
  std::ofstream(path, std::ios::binary).write(reinterpret_cast<const char*>(data), static_cast<std::streamsize>(size));
  const std::string head = "interval: [0, 1]\nunknowns: [y]\nequations: y = u + u(y)\ndata: {u: {table: " + name;
  exercise(head + "}}", path);
  exercise(head + ", column: load, interpolation: cubic, outside: hold, time_unit: hour}}", path);
  std::filesystem::remove(path);
  return 0;
}
