#include "read/yaml_tree.hpp"

#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <map>
#include <set>
#include <sstream>
#include <utility>

#include "read/yaml_errors.hpp"
#include "text/limits.hpp"

namespace sincconv::reader {
namespace {

constexpr std::size_t npos = std::string::npos;

// What a copy of the node would add to the file, in bytes.
std::size_t weight(const Yaml& node) {
  std::size_t total = node.text.size() + 1;
  for (const Yaml& item : node.items) total += weight(item);
  for (const Yaml& key : node.keys) total += weight(key);
  return total;
}

// Plain values have the tag ?, and quoted ones !. YAML's own tags for text, numbers, lists and maps change nothing
// here.
void check_tag(const std::string& tag, Place place) {
  const std::string standard = "tag:yaml.org,2002:";
  const std::string name = tag.starts_with(standard) ? "!!" + tag.substr(standard.size()) : tag;
  for (const char* harmless : {"", "?", "!", "!!str", "!!float", "!!int", "!!bool", "!!seq", "!!map"}) {
    if (name == harmless) return;
  }
  warn(place, "the YAML tag " + quote(name) + " is not known, and has no effect",
       "remove it, and write any conversion as an expression, such as 90*pi/180");
}

// The key << takes over the entries of other maps, unless this map or an earlier one has their keys.
void merge(Yaml& map) {
  const auto key = std::ranges::find(map.keys, "<<", &Yaml::text);
  if (key == map.keys.end()) return;
  const Place place = key->place;
  const auto item = map.items.begin() + (key - map.keys.begin());
  std::vector<Yaml> others = item->kind == Yaml::Kind::list ? std::move(item->items) : std::vector{*item};
  map.keys.erase(key);
  map.items.erase(item);
  std::set<std::string> taken;
  for (const Yaml& own : map.keys) taken.insert(own.text);
  for (Yaml& other : others) {
    if (other.kind != Yaml::Kind::map) {
      fail(place, "'<<' merges 'name: value' pairs, but is given something else",
           "mark the pairs with an anchor, &common, and write '<<: *common'");
    }
    for (std::size_t k = 0; k < other.keys.size(); ++k) {
      if (!taken.insert(other.keys[k].text).second) continue;
      map.keys.push_back(std::move(other.keys[k]));
      map.items.push_back(std::move(other.items[k]));
    }
  }
}

class TreeBuilder final : public YAML::EventHandler {
 public:
  explicit TreeBuilder(const Source& source) : source_(source) {}

  Yaml take() { return std::move(root_); }

  /// The innermost `[` or `{` that is still open, if any.
  [[nodiscard]] const Yaml* open_bracket() const {
    return !open_.empty() && open_.back().flow ? &open_.back().node : nullptr;
  }

  [[nodiscard]] Place place(const YAML::Mark& mark) const {
    return {&source_, std::min(static_cast<std::size_t>(std::max(mark.pos, 0)), source_.text.size())};
  }

  void OnDocumentStart(const YAML::Mark& mark) override {
    // A stray comma is never consumed, and would start empty documents without end.
    if (mark.pos == document_start_) fail(place(mark), "unexpected character", "remove it");
    document_start_ = mark.pos;
  }
  void OnDocumentEnd() override {}

  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    if (!open_.empty()) add({Yaml::Kind::empty, place(mark)}, anchor);
  }

  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const auto found = anchors_.find(anchor);
    if (found == anchors_.end()) fail(place(mark), "this alias refers to itself", "write the value out");
    add(copy(found->second, place(mark)), YAML::NullAnchor);
  }

  void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                const std::string& value) override {
    Yaml node{Yaml::Kind::scalar, place(mark), value};
    check_tag(tag, node.place);
    if (tag == "?" && open_bracket()) check_split(node);
    add(std::move(node), anchor);
  }

  void OnSequenceStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value style) override {
    check_tag(tag, place(mark));
    open(Yaml::Kind::list, mark, anchor, style);
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value style) override {
    check_tag(tag, place(mark));
    open(Yaml::Kind::map, mark, anchor, style);
  }
  void OnSequenceEnd() override { close(); }
  void OnMapEnd() override { close(); }

 private:
  struct Open {
    Yaml node;
    YAML::anchor_t anchor;
    bool flow;
    std::map<std::string, Place> seen{};
  };

  void open(Yaml::Kind kind, const YAML::Mark& mark, YAML::anchor_t anchor, YAML::EmitterStyle::value style) {
    if (open_.size() == limits::yaml_depth) {
      fail(place(mark), "lists and maps are nested beyond the limit of " + std::to_string(limits::yaml_depth),
           "a problem file needs three levels at most");
    }
    open_.push_back({{kind, place(mark)}, anchor, style == YAML::EmitterStyle::Flow});
  }

  void close() {
    Open done = std::move(open_.back());
    open_.pop_back();
    merge(done.node);
    add(std::move(done.node), done.anchor);
  }

  Yaml copy(const Yaml& node, Place blame) {
    copied_ += weight(node);
    if (copied_ > limits::problem_bytes) {
      fail(blame, "aliases expand the file beyond the limit on its size", "name repeated expressions under 'define'");
    }
    return node;
  }

  // Inside [...] or {...}, YAML ends a plain scalar at a comma, even one between the arguments of a function.
  void check_split(const Yaml& node) const {
    const std::string& text = source_.text;
    auto depth =
        std::count(node.text.begin(), node.text.end(), '(') - std::count(node.text.begin(), node.text.end(), ')');
    if (depth <= 0) return;
    const std::size_t comma = text.find_first_not_of(' ', node.place.offset + node.text.size());
    if (comma == npos || text[comma] != ',') return;
    std::size_t end = comma;
    for (; end < text.size() && text[end] != '\n'; ++end) {
      if (text[end] == ']' || text[end] == '}' || (depth == 0 && text[end] == ',')) break;
      depth += static_cast<int>(text[end] == '(') - static_cast<int>(text[end] == ')');
    }
    if (depth != 0) return;  // the bracket is never closed, which the expression's parser reports
    fail({&source_, comma}, "inside [...] or {...}, YAML splits the expression at this comma",
         "put it in quotes: \"" + join({text.substr(node.place.offset, end - node.place.offset)}) + "\"");
  }

  void add(Yaml node, YAML::anchor_t anchor) {
    if (anchor != YAML::NullAnchor) anchors_.insert_or_assign(anchor, copy(node, node.place));
    if (open_.empty()) {
      if (root_.kind != Yaml::Kind::empty) {
        fail(node.place, "a second YAML document starts here",
             "a file holds one problem: remove the '---' above, or line this key up with the first");
      }
      root_ = std::move(node);
      return;
    }
    Open& parent = open_.back();
    if (parent.node.kind == Yaml::Kind::map && parent.node.keys.size() == parent.node.items.size()) {
      if (node.kind != Yaml::Kind::scalar)
        fail(node.place, "a name is expected here", "write 'name: value'; the name null needs quotes");
      if (const auto [first, fresh] = parent.seen.emplace(node.text, node.place); !fresh) {
        fail(node.place, "duplicate key " + quote(node.text),
             "it is also on line " + std::to_string(first->second.line()) + "; merge the two or remove one");
      }
      parent.node.keys.push_back(std::move(node));
      return;
    }
    // An empty value is marked at whatever follows it, often on another line.
    if (node.kind == Yaml::Kind::empty && !parent.node.keys.empty()) node.place = parent.node.keys.back().place;
    parent.node.items.push_back(std::move(node));
  }

  const Source& source_;
  Yaml root_{Yaml::Kind::empty, {&source_}};
  std::vector<Open> open_;
  std::map<YAML::anchor_t, Yaml> anchors_;
  std::size_t copied_ = 0;
  int document_start_ = -1;
};

}  // namespace

Yaml parse_yaml(const Source& source) {
  // yaml-cpp reports an unclosed quote only if the input ends within a line.
  std::istringstream input(source.text + "\n#");
  TreeBuilder builder(source);
  try {
    YAML::Parser parser(input);
    while (parser.HandleNextDocument(builder)) {
    }
  } catch (const YAML::Exception& error) {
    explain_yaml_error(error.msg, builder.place(error.mark), builder.open_bracket());
  }
  return builder.take();
}

}  // namespace sincconv::reader
