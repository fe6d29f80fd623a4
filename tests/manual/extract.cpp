// Writes the manual's C++ blocks to the file named by its argument, as the functions that snippets() returns.
#include <fstream>
#include <iostream>

#include "markdown.hpp"

int main(int count, char** words) try {
  std::string includes;
  std::string functions;
  for (const auto& page : sincconv::testing::read_manual()) {
    std::string page_functions;
    for (const auto& block : page.blocks) {
      if (block.language != "cpp" || block.marker == "file" || block.marker == "run by") continue;
      if (block.marker != "continue") {
        page_functions += (page_functions.empty() ? "{\"" : "}},\n{\"") + page.place(block) + "\", [] {\n";
      }
      page_functions += "#line " + std::to_string(block.line) + " \"" + page.name + "\"\n";
      for (const std::string& line : block.lines) {
        (line.starts_with("#include") ? includes : page_functions) += line;
        if (line.starts_with("#include")) includes += '\n';
        page_functions += '\n';
      }
    }
    if (!page_functions.empty()) functions += page_functions + "}},\n";
  }
  std::ofstream file(count > 1 ? words[1] : "");
  file << "#undef NDEBUG\n#include <cassert>\n#include \"manual/snippets.hpp\"\n"
       << includes << "Snippets snippets() { return {\n"
       << functions << "}; }\n";
  return file.flush() ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
