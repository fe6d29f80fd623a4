#include "plot/view.hpp"

#include <algorithm>

#include "plot/chart.hpp"
#include "text.hpp"

namespace sincconv::cli {
namespace {

bool holds(const std::vector<std::string>& names, const std::string& name) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

void require_known(const std::string& flag, const std::string& name, std::vector<std::string> known) {
  if (holds(known, name)) return;
  if (holds(known, name + ".re")) {
    throw UsageError(flag + " is '" + name + "', which is complex; name " + name + ".re or " + name + ".im");
  }
  constexpr std::size_t most_listed = 20;  // about a line
  if (known.size() > most_listed) {
    known.resize(most_listed);
    known.emplace_back("...");
  }
  throw UsageError(flag + " is '" + name + "', but must be one of " + join(known, ", ") +
                   "; to draw anything else, list it under 'outputs'");
}

}  // namespace

std::optional<std::size_t> column_of(const ProblemFile& file, const std::string& name) {
  const auto place = std::find(file.columns().begin(), file.columns().end(), name);
  if (place == file.columns().end()) return std::nullopt;
  return place - file.columns().begin();
}

std::vector<std::size_t> spread_choice(std::size_t count, std::size_t most) {
  std::vector<std::size_t> chosen(std::min(most, count));
  for (std::size_t k = 1; k < chosen.size(); ++k) chosen[k] = k * (count - 1) / (chosen.size() - 1);
  return chosen;
}

View view_of(const ProblemFile& file, const Arguments& arguments, const std::vector<std::string>& parameters) {
  std::vector<std::string> known{"t"};
  known.insert(known.end(), file.columns().begin(), file.columns().end());
  for (const std::string& table : file.table_names()) known.push_back(table);

  View view{.x = arguments.x.value_or("t")};
  std::vector<std::string> names;
  for (const std::string& name : arguments.y) {
    if (holds(known, name + ".re")) {
      names.insert(names.end(), {name + ".re", name + ".im"});
    } else {
      require_known("--y", name, known);
      names.push_back(name);
    }
  }
  known.insert(known.begin(), parameters.begin(), parameters.end());
  require_known("--x", view.x, known);
  if (names.empty()) {
    names = file.columns();
    if (names.size() > 1) std::erase(names, view.x);
  }
  for (const std::size_t k : spread_choice(names.size(), max_curves)) view.y.push_back(names[k]);
  if (view.y.size() < names.size())
    view.remark = std::to_string(view.y.size()) + " of " + counted(names.size(), "column");
  if (arguments.log) {
    view.log_x = arguments.log->starts_with('x');
    view.log_y = arguments.log->ends_with('y');
  }
  return view;
}

}  // namespace sincconv::cli
