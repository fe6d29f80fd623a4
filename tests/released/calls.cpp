// Replays the recorded calls of a release. Each is a line "$ COMMAND", a line "exit CODE within TOLERANCE" and its
// output. Numbers must agree to the tolerance, relative to the largest in their column. JSON may have gained fields.
#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <nlohmann/json.hpp>
#include <sstream>

#include "program/program.hpp"

using namespace sincconv::testing;
using nlohmann::json;

namespace {

struct Call {
  std::string command;
  int code = 0;
  double tolerance = 0;  ///< 1 or more asks for the form alone
  std::string output;
};

std::vector<Call> read_calls(const std::string& text) {
  std::vector<Call> calls;
  for (const std::string& line : lines_of(text)) {
    std::string word;
    if (line.starts_with("$ ")) {
      calls.emplace_back().command = line.substr(2);
    } else if (line.starts_with("exit ")) {
      std::istringstream(line) >> word >> calls.back().code >> word >> calls.back().tolerance;
    } else {
      calls.back().output += line + "\n";
    }
  }
  return calls;
}

/// The columns of CSV as JSON, with the header as a field of its own so that its order counts.
json from_csv(const std::string& text) {
  const Csv csv(text);
  json result{{"header", csv.header}};
  for (const std::string& name : csv.header) {
    for (const std::string& cell : csv.words(name)) {
      char* end = nullptr;
      const double number = std::strtod(cell.c_str(), &end);
      result[name].push_back(*end == '\0' && std::isfinite(number) ? json(number) : json(cell));
    }
  }
  return result;
}

/// These depend on how the work was done, so only their form is promised.
bool may_change(const std::string& key) {
  return contains(" message error error_estimate seconds stats reference skipped ", " " + key + " ");
}

void compare(const json& old, const json& now, double tolerance, double scale = 0) {
  INFO("was ", old.dump(), ", is ", now.dump());
  REQUIRE(std::string(now.type_name()) == old.type_name());
  if (old.is_object()) {
    for (const auto& field : old.items()) {
      REQUIRE_MESSAGE(now.contains(field.key()), field.key());
      compare(field.value(), now.at(field.key()), may_change(field.key()) ? 1 : tolerance);
    }
  } else if (tolerance >= 1) {
    if (old.is_array() && !old.empty()) compare(old.at(0), now.at(0), tolerance);
  } else if (old.is_array()) {
    REQUIRE(now.size() == old.size());
    for (const json& item : old) scale = std::max(scale, item.is_number() ? std::abs(item.get<double>()) : 0);
    for (std::size_t i = 0; i < old.size(); ++i) compare(old[i], now[i], tolerance, scale);
  } else if (old.is_number()) {
    CHECK(std::abs(now.get<double>() - old.get<double>()) <= tolerance * std::max(scale, std::abs(old.get<double>())));
  } else {
    CHECK(now.dump() == old.dump());
  }
}

}  // namespace

TEST_CASE("the calls of release 1.0 give what they gave") {
  const std::filesystem::path folder = SINCCONV_SOURCE_DIR "/tests/released/1.0";
  const Scratch scratch;
  std::filesystem::copy(folder / "files", scratch.path(""));
  const std::vector<Call> calls = read_calls(read_file(folder / "calls.txt"));
  REQUIRE(calls.size() > 30);
  for (const Call& call : calls) {
#ifndef SINCCONV_HAS_BASELINES
    if (contains(call.command, "cvode") || contains(call.command, "ida")) continue;
#endif
    const Finished done = scratch.run("set -o pipefail; " + call.command);
    INFO(call.command, "\n", done.err);
    CHECK(done.code == call.code);
    if (call.output.starts_with('{')) {
      compare(json::parse(call.output), json::parse(done.out), call.tolerance);
    } else {
      compare(from_csv(call.output), from_csv(done.out), call.tolerance);
    }
  }
}
