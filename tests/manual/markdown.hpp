// The fenced blocks and links of the manual's pages.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace sincconv::testing {

struct Block {
  std::string language;
  std::string marker;    ///< from a line `<!-- marker: argument -->` just before the fence
  std::string argument;  ///< the same
  std::size_t line = 0;  ///< of its first line, from 1
  std::vector<std::string> lines{};

  [[nodiscard]] std::string text() const;
};

struct Page {
  std::string name;  ///< its path from the top of the project
  std::vector<Block> blocks{};
  std::vector<std::string> links{};

  /// As in "docs/tutorial.md:12".
  [[nodiscard]] std::string place(const Block& block) const { return name + ":" + std::to_string(block.line); }
};

/// The README and every page of docs/.
std::vector<Page> read_manual();

}  // namespace sincconv::testing
