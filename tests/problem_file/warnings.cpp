// Input that is accepted, but probably not meant.
#include "support.hpp"

using namespace support;

namespace {

std::string only_warning(const std::string& text) {
  const auto file = ProblemFile::parse(text, "p.yaml");
  REQUIRE(file.warnings().size() == 1);
  CHECK(file.with({}).warnings() == file.warnings());
  return file.warnings().front();
}

bool is_quiet(const std::string& text) { return ProblemFile::parse(text).warnings().empty(); }

}  // namespace

TEST_CASE("a history that nothing reads gets a warning") {
  check_mentions(only_warning(scalar("y = 2.5*conv(exp(-t), y)", "history: {y: 10}")),
                 {"p.yaml:5:11: warning", "history"});
  CHECK(is_quiet(scalar("y = 0.5*y(t - c)", "history: {y: 10}\nparameters: {c: 0}")));
  CHECK(is_quiet(scalar("y = late", "history: {y: 10}\ndefine: {late: y(t - 1)}")));
  const auto delayed =
      ProblemFile::parse(scalar("y' = -k*y(t - 1)", "history: {y: 1}\ninitial: {y: 1}\nparameters: {k: 1}"));
  CHECK(delayed.with_sensitivities({"k"}).warnings().empty());
}

TEST_CASE("a memory of a derivative that an event's jump passes by gets a warning") {
  const std::string dosed = "initial: {y: 0}\nevents: [{at: [0.5], set: {y: y + 1}}]\n";
  check_mentions(only_warning(scalar("y' = -y", dosed + "outputs: {s: 'conv(exp(-t), y'')'}")), {"y'", "events"});
  CHECK(is_quiet(scalar("y' = -y", dosed + "outputs: {s: 'y'' + conv(exp(-t), y)'}")));
}

TEST_CASE("a derivative by the time of a jump in a history that an integral reads is refused") {
  const auto file = ProblemFile::parse(
      scalar("y = integral(exp(-2*(t - s))*y(s), s, -inf, t)", "history: {y: step(t + c)}\nparameters: {c: 1}"));
  CHECK_THROWS_WITH_AS((void)file.with_sensitivities({"c"}), doctest::Contains("jumps move"), sincconv::InputError);
}

TEST_CASE("an asterisk operator between functions of time gets a warning") {
  check_mentions(only_warning(scalar("y = t + sin(t) ∗ y")), {"p.yaml:4:20: warning", "conv("});
  check_mentions(only_warning(scalar("y = 1 + z", "define:\n  f: exp(-t)\n  z: (f∗(2*y))")), {"p.yaml:7:8: warning"});
  CHECK(is_quiet(scalar("y = 2∗a∗sin(t) + t*y∗a", "define: {a: 1/400}")));
}

TEST_CASE("an unknown YAML tag gets a warning") {
  check_mentions(only_warning(scalar("y = a", "parameters: {a: !deg 90}")), {"p.yaml:5:17: warning", "'!deg'"});
  check_mentions(only_warning(scalar("y = a", "parameters: !SI {a: 90}")), {"'!SI'"});
  check_mentions(only_warning(scalar("y = 1", "breakpoints: !!python/tuple [1]")), {"'!!python/tuple'"});
  CHECK(is_quiet(scalar("y = a + b", "parameters: !!map {a: !!float 90, b: \"1\"}")));
}

TEST_CASE("YAML's merge key takes over entries") {
  const std::string text = scalar("y = a + b + c", "parameters:\n  <<: [{a: 1, b: 2}, {b: 30, c: 400}]\n  a: 5000");
  CHECK(forcing(ProblemFile::parse(text), 0) == 5402);
  check_mentions(refusal(scalar("y = 1", "parameters: {<<: 3}")), {"'<<' merges"});
}
