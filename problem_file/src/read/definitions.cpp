// Definitions may use each other, but in no circle and not too deeply.
#include <algorithm>
#include <limits>

#include "read/names.hpp"
#include "text/limits.hpp"

namespace sincconv::reader {
namespace {

class DepthCheck {
 public:
  DepthCheck(const Document& document, const Bodies& bodies)
      : document_(document), bodies_(bodies), heights_(bodies.size()) {}

  std::size_t definition(std::size_t index, Place use, std::size_t depth) {
    if (heights_[index] == in_progress) {
      std::vector<std::string> circle;
      for (auto k = std::find(path_.begin(), path_.end(), index); k != path_.end(); ++k) {
        circle.push_back(document_.definitions[*k].name);
      }
      fail(use,
           "circular definition of " + quote(circle.front()) +
               (circle.size() > 1 ? ": " + join(circle) + " use each other" : ""),
           "break the circle; a value that is only known implicitly is an unknown, with an equation");
    }
    if (heights_[index] == 0) {
      heights_[index] = in_progress;
      path_.push_back(index);
      heights_[index] = height(*bodies_[index], depth);
      path_.pop_back();
    }
    return heights_[index];
  }

 private:
  static constexpr std::size_t in_progress = std::numeric_limits<std::size_t>::max();

  std::size_t height(const Syntax& syntax, std::size_t depth) {
    std::size_t below = 0;
    if (depth < limits::definition_depth) {
      // In a transform, s is the variable even if the file declares that name.
      const bool variable =
          syntax.name == "s" && document_.definitions[path_.back()].kind == Definition::Kind::transform;
      if (syntax.meaning == Meaning::declared && !variable) below = definition(syntax.index, syntax.place, depth + 1);
      for (const Syntax& operand : syntax.operands) below = std::max(below, height(operand, depth + 1));
    }
    if (depth + below >= limits::definition_depth) {
      fail(syntax.place, "definitions are nested beyond the limit of " + std::to_string(limits::definition_depth),
           "shorten the chain of names that use each other");
    }
    return below + 1;
  }

  const Document& document_;
  const Bodies& bodies_;
  std::vector<std::size_t> heights_;
  std::vector<std::size_t> path_;
};

}  // namespace

void check_definitions(const Document& document, const Bodies& bodies) {
  DepthCheck check(document, bodies);
  for (std::size_t k = 0; k < bodies.size(); ++k) check.definition(k, document.definitions[k].place, 0);
}

}  // namespace sincconv::reader
