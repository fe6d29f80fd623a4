// Runs the problem files beside this one against their .expected files. See README.md.
#include <doctest/doctest.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <filesystem>
#include <map>
#include <nlohmann/json.hpp>
#include <optional>
#include <sstream>
#include <string>
#include <vector>

#include "program/program.hpp"

namespace sincconv::testing {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::json;

/// The references are rounded to double precision, and some come from sums that lose a few digits.
constexpr double reference_error = 3e-13;

const fs::path folder = fs::path(SINCCONV_SOURCE_DIR) / "tests" / "cases";

Finished run(const std::string& command, const fs::path& problem, const std::string& flags = "") {
  static const Scratch scratch;
  return scratch.run("sincconv " + command + " '" + problem.string() + "' --format json " + flags);
}

/// What follows `start` in a comment line.
std::optional<std::string> note(const std::string& text, const std::string& start) {
  for (const std::string& line : lines_of(text)) {
    if (line.starts_with("# " + start)) return line.substr(start.size() + 2);
  }
  return std::nullopt;
}

/// The largest error of any column, relative to that column's size. NaN if a value is missing.
double relative_error(const Json& values, const Csv& table) {
  const auto stem = [](const std::string& name) {
    return name.substr(0, name.find('.'));
  };  // y.re and y.im share a size
  std::map<std::string, double> sizes;
  for (const std::string& name : table.header) {
    for (const double value : table.numbers(name)) sizes[stem(name)] = std::max(sizes[stem(name)], std::abs(value));
  }
  double worst = 0;
  for (const std::string& name : table.header) {
    if (name == "t") continue;
    const std::vector<double> expected = table.numbers(name);
    const Json& got = values.at(name);
    if (got.size() != expected.size()) return NAN;
    for (std::size_t i = 0; i < expected.size(); ++i) {
      const double error = got[i].is_number() ? std::abs(got[i].get<double>() - expected[i]) / sizes[stem(name)] : NAN;
      if (std::isnan(error)) return NAN;
      worst = std::max(worst, error);
    }
  }
  return worst;
}

void check_values(const fs::path& problem, const std::string& expected) {
  const Csv table(expected);
  std::string flags = note(expected, "Flags:").value_or("") + " --times=";
  for (const std::string& time : table.words("t")) flags += time + ",";
  flags.pop_back();

  double decline_below = 1e-11;
  if (note(expected, "May decline")) decline_below = std::stod(note(expected, "May decline below").value_or("inf"));

  std::istringstream tolerances(note(expected, "Tolerances:").value_or("1e-4 1e-7 1e-10 1e-12"));
  for (std::string word; tolerances >> word;) {
    const double tolerance = std::stod(word);
    const Finished done = run("solve", problem, flags + " --tolerance " + word);
    INFO("at ", word, ": ", done.err);
    if (done.code == 1 && tolerance < decline_below) {
      const Json result = Json::parse(done.out);
      CHECK(result.at("status") != "converged");
      CHECK(!done.err.empty());
      continue;
    }
    CHECK(done.code == 0);
    if (done.code != 0) continue;
    const Json result = Json::parse(done.out);
    const double error = relative_error(result.at("values"), table);
    CHECK(error <= tolerance + reference_error);
    CHECK(error <= 3 * result.at("error_estimate").get<double>() + reference_error);
  }
}

std::string lower_case(std::string text) {
  for (char& letter : text) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  return text;
}

void check_message(const fs::path& problem, const Json& expected) {
  const Finished done = run("solve", problem);
  INFO(done.err);
  CHECK(std::ranges::count(expected.at("exit").get<std::vector<int>>(), done.code) == 1);
  // The file's own name must not stand in for a word of the message.
  std::string message = done.err;
  for (std::size_t at = 0; (at = message.find(problem.string())) != std::string::npos;) {
    message.replace(at, problem.string().size(), "FILE");
  }
  CHECK(!message.empty());
  if (expected.contains("line")) CHECK(contains(message, "FILE:" + expected.at("line").dump() + ":"));
  for (const std::string& word : expected.value("mentions", std::vector<std::string>())) {
    CHECK_MESSAGE(contains(lower_case(message), lower_case(word)), word);
  }
}

void check_fit(const fs::path& problem, const Json& expected) {
  const Finished done = run("fit", problem);
  REQUIRE_MESSAGE(done.code == 0, done.err);
  const Json parameters = Json::parse(done.out).at("parameters");
  const std::map<std::string, double> allowed{{"value", expected.value("tolerance", 1e-6)}, {"standard_error", 1e-3}};
  for (const auto& parameter : expected.at("fit").items()) {
    for (const auto& field : parameter.value().items()) {
      const Json& got = parameters.at(parameter.key()).at(field.key());
      INFO(parameter.key(), " ", field.key(), " ", got.dump());
      if (field.value().is_null()) {
        CHECK(got.is_null());
      } else {
        CHECK(std::abs(got.get<double>() / field.value().get<double>() - 1) <= allowed.at(field.key()));
      }
    }
  }
}

std::vector<fs::path> problems() {
  std::vector<fs::path> found;
  for (const auto& entry : fs::recursive_directory_iterator(folder)) {
    if (entry.path().extension() == ".yaml") found.push_back(entry.path());
  }
  std::ranges::sort(found);
  return found;
}

}  // namespace

TEST_CASE("problems with known answers") {
  static const std::vector<fs::path> all = problems();
  REQUIRE(!all.empty());
  for (const fs::path& problem : all) {
    SUBCASE(problem.lexically_relative(folder).replace_extension().c_str()) {
      const std::string expected = read_file(fs::path(problem).replace_extension(".expected"));
      if (!expected.starts_with('{')) {
        check_values(problem, expected);
      } else if (const Json wanted = Json::parse(expected); wanted.contains("fit")) {
        check_fit(problem, wanted);
      } else {
        check_message(problem, wanted);
      }
    }
  }
}

}  // namespace sincconv::testing
