#include "markdown.hpp"

#include <filesystem>
#include <set>
#include <stdexcept>

#include "program/program.hpp"

namespace sincconv::testing {
namespace {

void read_marker(const std::string& line, Block& block) {
  if (!line.starts_with("<!-- ") || !line.ends_with(" -->")) return;
  const std::string inside = line.substr(5, line.size() - 9);
  const std::size_t colon = inside.find(": ");
  block.marker = inside.substr(0, colon);
  if (colon != std::string::npos) block.argument = inside.substr(colon + 2);
}

void read_links(const std::string& line, std::vector<std::string>& links) {
  bool in_code = false;
  for (std::size_t i = 0; i < line.size(); ++i) {
    if (line[i] == '`') in_code = !in_code;
    if (!in_code && line.compare(i, 2, "](") == 0) links.push_back(line.substr(i + 2, line.find(')', i) - i - 2));
  }
}

Page read_page(const std::string& name) {
  const std::vector<std::string> lines = lines_of(read_file(SINCCONV_SOURCE_DIR "/" + name));
  Page page{name};
  for (std::size_t i = 0; i < lines.size(); ++i) {
    if (!lines[i].starts_with("```")) {
      if (contains(lines[i], "```")) throw std::runtime_error(name + " has a fence that does not start its line");
      read_links(lines[i], page.links);
      continue;
    }
    Block block{.language = lines[i].substr(3), .marker = "", .argument = "", .line = i + 2};
    if (i > 0) read_marker(lines[i - 1], block);
    while (lines.at(++i) != "```") block.lines.push_back(lines[i]);
    page.blocks.push_back(block);
  }
  return page;
}

}  // namespace

std::string Block::text() const {
  std::string result;
  for (const std::string& each : lines) result.append(each).push_back('\n');
  return result;
}

std::vector<Page> read_manual() {
  std::set<std::string> names{"README.md"};
  for (const auto& entry : std::filesystem::directory_iterator(SINCCONV_SOURCE_DIR "/docs")) {
    if (entry.path().extension() == ".md") names.insert("docs/" + entry.path().filename().string());
  }
  std::vector<Page> pages;
  pages.reserve(names.size());
  for (const std::string& name : names) pages.push_back(read_page(name));
  return pages;
}

}  // namespace sincconv::testing
