// The grammar, the names, the files' encodings and the sections that hold settings.
#include <locale>
#include <numbers>
#include <thread>

#include "support.hpp"

using namespace support;
using std::numbers::pi;

TEST_CASE("operators group as on paper") {
  const std::vector<std::pair<std::string, double>> cases{
      {"-2^2", -4},        {"2^3^2", 512},   {"2**-1", 0.5},      {"8/4/2", 1},          {"1 - 2 - 3", -4},
      {"2*-3", -6},        {"1/(1/4)", 4},   {"010", 10},         {"1.5D-3", 1.5e-3},    {".5 + 5.", 5.5},
      {"min(3, 1, 2)", 1}, {"max(3, 4)", 4}, {"mod(-1, 5)", 4},   {"floor(-0.5)", -1},   {"step(0)", 1},
      {"sign(-3)", -1},    {"ln(e^2)", 2},   {"abs(3 + 4*i)", 5}, {"im(conj(2*i))", -2}, {"im(sqrt(-4 + 0*i))", 2},
      {"1 - (2 - 3)", 2},  {"2^-2*3", 0.75}, {"-(-2)", 2}};
  for (const auto& entry : cases) {
    CAPTURE(entry.first);
    CHECK(close(constant(entry.first), entry.second));
  }
}

TEST_CASE("mathematics pasted from a paper reads as typed") {
  const std::vector<std::pair<std::string, double>> cases{
      {"−2·3 × π", -6 * pi}, {"3² – 2⁻¹", 8.5},      {"√4 ÷ ½", 4}, {"1.5\u00A0×\u200910⁻³", 1.5e-3},
      {"Γ(4)", 6},           {"4^{1/2}*[1 + 2]", 6}, {"𝜋", pi}};
  for (const auto& entry : cases) {
    CAPTURE(entry.first);
    CHECK(close(constant(entry.first), entry.second));
  }
  const auto described = [](const std::string& text) { return ProblemFile::parse(text).describe(); };
  CHECK(described(scalar("𝑦″ + µ·y’ = 0", "parameters: {μ: 2}\ninitial: {y: 1, y′: 0}")) ==
        described(scalar("y'' + μ*y' = 0", "parameters: {μ: 2}\ninitial: {y: 1, y': 0}")));
}

TEST_CASE("a declared name wins over a constant, and hides no function") {
  const auto file = ProblemFile::parse(R"(
interval: [0, 1]
unknowns: [I, s]
parameters: {gamma: 2, e: 3, i: 4, n: 5}
kernels: {k: {laplace: 1/(s + gamma)}}
equations:
  - I' = gamma*I + gamma(0.5) + I(I, 0.5) + I(t - 0.5)
  - s = conv(k, s) + 1
initial: {I: 1}
history: {I: 1}
)");
  CHECK(file.constant("gamma*gamma(4) + e + i + n") == 24);
  CHECK(file.columns() == std::vector<std::string>{"I", "s"});
}

TEST_CASE("every encoding and line end gives the same problem") {
  const std::u16string text = u"interval: [0, 1]\r\nunknowns: [é]\r\nequations:\r\n  - é = 2·t\r\n";
  const std::string clean = "interval: [0, 1]\nunknowns: [é]\nequations:\n  - é = 2*t\n";
  for (const std::string& bytes :
       {"\xEF\xBB\xBF" + clean, utf16(u"\uFEFF" + text, false), utf16(u"\uFEFF" + text, true), utf16(text, false),
        utf16(text, true), "---\n" + clean + "---\n",
        std::string("interval: [0, 1]\runknowns: [\xE9]\requations:\r\xA0\xA0- \xE9 = 2\xB7t")}) {
    CHECK(ProblemFile::parse(bytes).describe() == ProblemFile::parse(clean).describe());
  }
}

TEST_CASE("the locale changes no number") {
  struct Comma : std::numpunct<char> {
    char do_decimal_point() const override { return ','; }
    char do_thousands_sep() const override { return '.'; }
    std::string do_grouping() const override { return "\3"; }
  };
  const std::locale before = std::locale::global(std::locale(std::locale::classic(), new Comma));
  const auto file = ProblemFile::parse(scalar("y = a", "parameters: {a: 1.500, b: 0}"), "p.yaml", {{"b", 0.25}});
  const std::string report = file.describe();
  std::locale::global(before);
  CHECK(file.constant("a + b") == 1.75);
  CHECK(report.find("a = 1.5\n") != std::string::npos);
}

TEST_CASE("settings replace parameters, and those that use them follow") {
  const auto file = ProblemFile::parse(scalar("y = c", "parameters: {b: 0.5, c: 2*b, T: 3}", "[0, T]"));
  const auto changed = file.with({{"b", "T/2"}}).with({{"T", 0.1 + 0.2}});
  CHECK(changed.constant("c") == 0.1 + 0.2);
  CHECK(changed.problem().interval().end == 0.1 + 0.2);
  CHECK(file.constant("c") == 1);
  CHECK(file.with({{"b", "i"}}).columns() == std::vector<std::string>{"y.re", "y.im"});
  CHECK_THROWS_WITH(static_cast<void>(file.with({{"b", "c"}})), doctest::Contains("circular"));
  CHECK_THROWS_WITH(static_cast<void>(file.with({{"B", 1}})), doctest::Contains("did you mean 'b'"));
  CHECK_THROWS_WITH(static_cast<void>(file.with({{"b", "1,5"}})), doctest::Contains("1.5"));
}

TEST_CASE("one problem file serves many threads") {
  const auto file = ProblemFile::parse(scalar("y = a*mittag_leffler(-t, 0.5)", "parameters: {a: 1}"));
  std::vector<double> values(4);
  {
    std::vector<std::jthread> threads;
    threads.reserve(values.size());
    for (std::size_t k = 0; k < values.size(); ++k) {
      threads.emplace_back([&, k] {
        values[k] = forcing(file.with({{"a", static_cast<double>(k)}}), 1) + forcing(file, 1);
      });
    }
  }
  for (std::size_t k = 0; k < values.size(); ++k) {
    CHECK(close(values[k], static_cast<double>(k + 1) * std::exp(1) * std::erfc(1)));
  }
}

TEST_CASE("the solver and output sections") {
  const auto file = ProblemFile::parse(
      scalar("y = t", "solver: {tolerance: 10^-6, method: sinc-se, n: 20, weights: stenger}\noutput: {points: 3}"));
  CHECK(close(file.options().tolerance, 1e-6));
  CHECK(file.options().method == sincconv::Method::sinc_se);
  CHECK(file.options().weights == sincconv::Weights::stenger);
  CHECK(file.options().n == 20);
  CHECK(file.output_times() == std::vector<double>{0, 5, 10});
  CHECK(ProblemFile::parse(scalar("y = t")).output_times().size() == 201);
  CHECK(ProblemFile::parse(scalar("y = t", "solver: {method: ida}")).method() == "ida");
  CHECK(ProblemFile::parse(scalar("y = t", "output: {times: [1, pi]}")).output_times() == std::vector<double>{1, pi});
  CHECK(close(ProblemFile::parse(scalar("y = t", "output: {spacing: log}", "[1, 100]")).output_times(3)[1], 10));
  CHECK(close(ProblemFile::parse(scalar("y = t", "output: {spacing: log}")).output_times(3)[1], 0.01));
}

TEST_CASE("exact values are taken just after a jump, and are NaN where none is given") {
  const auto file = ProblemFile::parse(scalar("y = step(1 - t)", "outputs: {w: 2*y}\nexact: {y: step(1 - t)}"));
  CHECK(file.exact(0.5)[0] == 1);
  CHECK(file.exact(1)[0] == 0);
  CHECK(std::isnan(file.exact(1)[1]));
}
