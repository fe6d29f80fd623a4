// The input is the rows of a workbook's sheet; or, if it starts with a digit, changes to the bytes of the archive.
#include "../problem_file/workbook.hpp"

#include <unistd.h>

#include <cstdint>
#include <fstream>
#include <string>

#include "exercise.hpp"

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string input(reinterpret_cast<const char*>(data), size);
  const bool changes = size > 0 && data[0] >= '0' && data[0] <= '9';
  std::string bytes = support::zip(support::workbook(changes ? "<row><c><v>0</v></c></row>" : input, ""));
  for (std::size_t k = 1; changes && k + 2 < size; k += 3) {
    bytes[(data[k] * std::size_t{256} + data[k + 1]) % bytes.size()] = input[k + 2];
  }
  const std::string name = "sincconv-fuzz-" + std::to_string(getpid()) + ".xlsx";
  const std::filesystem::path path = std::filesystem::temp_directory_path() / name;
  std::ofstream(path, std::ios::binary) << bytes;
  exercise("interval: [0, 1]\noutputs: {y: u}\ndata: {u: {outside: zero, table: " + name + "}}", path);
  std::filesystem::remove(path);
  return 0;
}
