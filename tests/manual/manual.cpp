// Runs every block of the README and of docs/. docs/architecture.md gives the conventions.
#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <regex>
#include <span>
#include <sstream>

#include "markdown.hpp"
#include "program/program.hpp"
#include "snippets.hpp"

using namespace sincconv::testing;
namespace fs = std::filesystem;

namespace {

const fs::path top = SINCCONV_SOURCE_DIR;

struct Skeleton {
  std::string text;
  std::vector<double> numbers;
};

/// A line without what may differ between machines (timings, work, errors and padding), with its numbers apart.
Skeleton skeleton_of(std::string line) {
  static const std::regex varying(
      R"(\d[\d.e+-]* (ms|s|panels?|steps?|threads?|nodes|pass(es)?|evaluations)\b)"
      R"re(|"(error|error_estimate)":[^,]*|"stats":\{[^}]*\}|\b\d(\.\d)?e-\d+\b|\b0\.0e\+00)re");
  static const std::regex number(R"(\d+(\.\d+)?(e[+-]?\d+)?)");
  line = std::regex_replace(line, varying, "~");
  Skeleton skeleton{.text = std::regex_replace(line, number, "#"), .numbers = {}};
  std::erase(skeleton.text, ' ');
  for (std::sregex_iterator match(line.begin(), line.end(), number), end; match != end; ++match) {
    skeleton.numbers.push_back(std::stod(match->str()));
  }
  return skeleton;
}

bool same_line(const std::string& shown, const std::string& printed) {
  const Skeleton a = skeleton_of(shown);
  const Skeleton b = skeleton_of(printed);
  const auto close = [](double x, double y) { return std::abs(x - y) <= 1e-6 * std::max(x, y); };
  return a.text == b.text && std::equal(a.numbers.begin(), a.numbers.end(), b.numbers.begin(), b.numbers.end(), close);
}

bool same_output(std::span<const std::string> shown, std::span<const std::string> printed) {
  if (shown.empty()) return printed.empty();
  if (shown[0] == "...") {
    return same_output(shown.subspan(1), printed) || (!printed.empty() && same_output(shown, printed.subspan(1)));
  }
  return !printed.empty() && same_line(shown[0], printed[0]) && same_output(shown.subspan(1), printed.subspan(1));
}

void check_session(const Block& block, const Scratch& scratch) {
  const auto is_command = [](const std::string& line) { return line.starts_with("$ "); };
  REQUIRE(is_command(block.lines.at(0)));
  for (auto command = block.lines.begin(); command != block.lines.end();) {
    const auto next = std::find_if(command + 1, block.lines.end(), is_command);
    const std::string printed = scratch.run("exec 2>&1\n" + command->substr(2)).out;
    CHECK_MESSAGE(same_output({command + 1, next}, lines_of(printed)), *command, " printed\n", printed);
    command = next;
  }
}

void check_script(const std::string& script, const Scratch& scratch) {
  const Finished done = scratch.run("set -e -o pipefail\n" + script);
  CHECK_MESSAGE(done.code == 0, done.err);
}

/// Each line of the block, without its comment, stands in a file that CI runs.
void check_quotation(const Block& block) {
  const std::string source = read_file(top / block.argument);
  for (std::string line : block.lines) {
    line = line.substr(0, line.find("  # "));
    line.erase(line.find_last_not_of(' ') + 1);
    CHECK_MESSAGE(contains(source, line), line);
  }
}

void check_scripts_exist(const Block& block) {
  std::istringstream words(block.text());
  for (std::string word; words >> word;) {
    if (word.starts_with("scripts/") || word.starts_with(".ci/")) CHECK_MESSAGE(fs::exists(top / word), word);
  }
}

void run_snippet(const std::string& place, const Scratch& scratch) {
  const fs::path before = fs::current_path();
  fs::current_path(scratch.path(""));
  CHECK_NOTHROW(snippets().at(place)());
  fs::current_path(before);
}

void check_block(const Page& page, const Block& block, const Scratch& scratch) {
  INFO(page.place(block));
  if (block.marker == "file") {
    scratch.write(block.argument, block.text());
  } else if (block.marker == "run by") {
    check_quotation(block);
  } else if (block.marker == "slow") {
    check_scripts_exist(block);
  } else if (block.language == "yaml") {
    scratch.write("block.yaml", block.text());
    check_script("sincconv solve block.yaml", scratch);
  } else if (block.language == "sh") {
    check_script(block.text(), scratch);
  } else if (block.language == "console") {
    check_session(block, scratch);
  } else if (block.language == "cpp") {
    if (block.marker != "continue") run_snippet(page.place(block), scratch);
  } else if (block.language != "python") {  // python/tests/test_manual.py runs those
    CHECK_MESSAGE((block.language == "text" || block.language == "math"), "a fence of unknown kind");
  }
}

}  // namespace

TEST_CASE("every block of the manual works as shown") {
  for (const Page& page : read_manual()) {
    const Scratch scratch;
    for (const Block& block : page.blocks) check_block(page, block, scratch);
  }
}

TEST_CASE("every link of the manual leads somewhere, and the README links every page") {
  const std::vector<Page> pages = read_manual();
  const std::vector<std::string>& contents = pages.front().links;
  for (const Page& page : pages) {
    for (const std::string& link : page.links) {
      if (link.starts_with("http")) continue;
      CHECK_MESSAGE(fs::exists((top / page.name).parent_path() / link.substr(0, link.find('#'))), page.name, ": ",
                    link);
    }
    if (page.name != "README.md") CHECK_MESSAGE(std::count(contents.begin(), contents.end(), page.name) > 0, page.name);
  }
}

TEST_CASE("shown output must agree in its words and values, but not in its timings") {
  CHECK(same_line("converged: estimated error 3.1e-12, 1 panel, 0.2 ms",
                  "converged: estimated error 8.0e-13, 3 panels, 1 s"));
  CHECK(same_line("1  0.4275835762", "1      0.42758357616"));
  CHECK_FALSE(same_line("1  0.4275835762", "1  0.4275935762"));
  CHECK_FALSE(same_line("1  0.4275835762", "1  -0.4275835762"));
  CHECK_FALSE(same_line("converged: 1 panel", "blow_up: 1 panel"));
  CHECK(same_output(lines_of("a\n...\nd"), lines_of("a\nb\nc\nd")));
  CHECK_FALSE(same_output(lines_of("a\n...\nc"), lines_of("a\nb\nc\nd")));
}
