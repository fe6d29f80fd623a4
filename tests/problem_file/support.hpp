// Small problems, and ways to look into what they lower to.
#pragma once

#include <doctest/doctest.h>

#include <cmath>
#include <filesystem>
#include <fstream>
#include <random>
#include <string>
#include <vector>

#include "sincconv/internal/system.hpp"
#include "sincconv/problem_file.hpp"

namespace support {

using sincconv::ProblemFile;

/// A problem in the one unknown y, whose equation stands on line 4 from column 5.
inline std::string scalar(const std::string& equation, const std::string& more = "",
                          const std::string& interval = "[0, 10]") {
  return "interval: " + interval + "\nunknowns: [y]\nequations:\n  - " + equation + "\n" + more + "\n";
}

inline double constant(const std::string& expression) {
  static const ProblemFile file = ProblemFile::parse(scalar("y = 1"));
  return file.constant(expression);
}

/// The message with which the text is refused; empty if it is not.
inline std::string refusal(const std::string& text, const std::filesystem::path& path = "p.yaml",
                           const std::vector<sincconv::Setting>& settings = {}) {
  try {
    ProblemFile::parse(text, path, settings);
  } catch (const sincconv::InputError& error) {
    return error.what();
  }
  return {};
}

inline void check_mentions(const std::string& message, const std::vector<std::string>& words) {
  CAPTURE(message);
  CHECK(message.find("^\n  hint: ") != std::string::npos);
  for (const std::string& word : words) {
    CAPTURE(word);
    CHECK(message.find(word) != std::string::npos);
  }
}

/// f at origin + offset, for the problem y = f.
inline double forcing(const ProblemFile& file, double origin, double offset = 0, double side = NAN) {
  const auto& system = file.problem().system();
  const std::vector<double> state(system.states());
  std::vector<double> out(system.states());
  system.evaluator()->equations({origin, {&offset, 1}, side}, state.data(), out.data());
  return -out[0];
}

inline bool close(double value, double expected, double tolerance = 1e-14) {
  return std::abs(value - expected) <= tolerance * std::abs(expected);
}

/// A temporary folder.
class Folder {
 public:
  Folder() { std::filesystem::create_directory(path_); }
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;
  ~Folder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }

  void write(const std::string& name, const std::string& bytes) const {
    std::ofstream(path_ / name, std::ios::binary) << bytes;
  }
  std::filesystem::path operator/(const std::string& name) const { return path_ / name; }

 private:
  std::filesystem::path path_ =
      std::filesystem::temp_directory_path() / ("sincconv-test-" + std::to_string(std::random_device()()));
};

inline std::string utf16(std::u16string_view text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(big_endian ? unit >> 8U : unit & 0xFFU);
    bytes += static_cast<char>(big_endian ? unit & 0xFFU : unit >> 8U);
  }
  return bytes;
}

inline std::string repeated(const std::string& text, std::size_t count) {
  std::string result;
  for (std::size_t k = 0; k < count; ++k) result += text;
  return result;
}

}  // namespace support
