// Each mistake is refused with its place, its cause and a way to mend it; so is each breach of a limit.
#include "support.hpp"

using namespace support;

namespace {

struct Mistake {
  std::string text;
  std::vector<std::string> words;
};

void check_all(const std::vector<Mistake>& mistakes) {
  for (const Mistake& mistake : mistakes) check_mentions(refusal(mistake.text), mistake.words);
}

}  // namespace

TEST_CASE("a message counts characters, and puts the caret under the fault") {
  CHECK(refusal(scalar("\"y = α·lamda\"", "parameters: {α: 1, lambda: 2}")) ==
        "p.yaml:4:12: unknown name 'lamda'\n"
        "  4 |   - \"y = α·lamda\"\n"
        "    |            ^\n"
        "  hint: did you mean 'lambda'?");
  check_mentions(refusal(scalar(">\n    y = 1 +\n    2*q")), {":6:7:"});
  CHECK(refusal(scalar("y = " + repeated("1 + ", 5000) + "q")).size() < 400);
}

TEST_CASE("mistakes in YAML") {
  check_all({{",", {":1:1:"}},
             {"", {"no 'unknowns'"}},
             {scalar("y = t", "name: \"oops\nsolver: {tolerance: 1e-3}"), {":5:7:", "never closed"}},
             {scalar("y = t", "---\nname: other"), {":6:1:", "second"}},
             {scalar("y = t", "interval: [0, 2]"), {":5:1:", "duplicate key 'interval'", "line 1"}},
             {scalar("y = t", "parameters: &a {p: *a}"), {":5:", "itself"}},
             {scalar("y = t", "define: {f: max(t, 2)}"), {":5:18:", "quotes: \"max(t, 2)\""}},
             {scalar("y = t", "parameters: {a:1}"), {":5:15:", "space"}},
             {scalar("y = t", "parameters: {a = 1}"), {"'a: ...'"}},
             {scalar("y = t", "parameters: {a: 0,5}"), {"0.5"}},
             {scalar("y = t", "parameters:\n\ta: 1"), {":6:1:", "tabs"}},
             {scalar("y = t", "", "[0, 1"), {":1:11:", "not closed"}},
             {"interval: [0, 1]\nunknowns: y\nequations:\n  -y = t", {":4:3:", "minus sign"}},
             {"interval:[0, 1]\nunknowns: y", {":1:9:", "': '"}},
             {"interval: [0, 1]\nequations\n  - y = t", {":2:10:", "': '"}},
             {scalar("y = t\n  x = t"), {":5:3:", "'- '"}},
             {scalar("y = f", "define:\n  f: - t"), {":6:6:", "-x"}},
             {"```yaml\n" + scalar("y = t"), {":1:1:", "Markdown"}},
             {scalar("y = t", "outputs: {points: 11}"), {"without the s"}},
             {scalar("y = t", "inital: {y: 1}"), {":5:1:", "'initial'"}},
             {scalar("y = t", "solver: {rtol: 1e-3}"), {"is called 'tolerance'"}},
             {scalar("y = t", "tolerance: 1e-3"), {"belongs under 'solver'"}},
             {scalar("y = t", "solver: {method: sinc-de, d: 3}"), {":5:30:", "pi/2"}},
             {scalar("y = sin⁻¹(t/10)"), {"asin(...)"}},
             {scalar("y = t", "version: 2\nnovelty: 1"), {":5:10:", "version"}}});
}

TEST_CASE("mistakes in expressions") {
  check_all({{scalar("y = 2t"), {":4:10:", "2*t"}},
             {scalar("y = sin(t"), {":4:12:", "never closed"}},
             {scalar("y = t)"), {":4:10:", "closes nothing"}},
             {scalar("y + t"), {"no '='"}},
             {scalar("y == t"), {"single '='"}},
             {scalar("y = t +"), {"ends too early"}},
             {scalar("y = 0,5"), {"0.5"}},
             {scalar("y = (t > 1)"), {"step"}},
             {scalar("y = sin^2(t)"), {"sin(...)^2"}},
             {scalar("y = pow(t, 2)"), {"x^y"}},
             {scalar("y = Sin(t)"), {"'sin'"}},
             {scalar("y = ky", "parameters: {k: 1}"), {"k*y"}},
             {scalar("y = k(1 - y)", "parameters: {k: 1}"), {"k*(...)"}},
             {scalar("dy/dx = 1"), {"dy/dt"}},
             {scalar("D^0.5 y = 1"), {"D(y, a)"}},
             {scalar("y = mod(t)"), {"mod(x, period)"}},
             {scalar("y = t/a", "parameters: {a: 0}"), {":4:11:", "division by zero"}},
             {scalar("y = sqrt(-1)"), {"no finite value"}},
             {scalar("y = 1e999"), {"double precision"}}});
}

TEST_CASE("mistakes in the model") {
  const std::string start = "initial: {y: 1}\n";
  check_all({{scalar("y = t", "", "[2, 0]"), {":1:", "interval"}},
             {scalar("y = t\n  - y = 1"), {":5:5:", "2 equations for 1 unknown"}},
             {scalar("t = 1"), {"no equation depends"}},
             {scalar("y = y"), {"does not depend"}},
             {scalar("y = p", "define: {p: q + 1, q: p*y}"), {":5:", "circular", "p and q"}},
             {scalar("y = 1", "parameters: {y: 2}"), {"declared twice"}},
             {scalar("y = 1", "parameters: {t: 2}"), {"reserved"}},
             {scalar("y = a", "parameters: {a: sin(t)}"), {":5:21:", "'define'"}},
             {scalar("y' = -y"), {":4:5:", "initial value of y is missing"}},
             {scalar("D(y, 1.05) = -y", start), {"y'"}},
             {scalar("y' = -y", "initial: {y: 1, y': 0}"), {"cannot be chosen"}},
             {scalar("D(y, -0.5) = -y", start), {":4:10:", "order"}},
             {scalar("D(y, 0) = -y", start), {"order is 0"}},
             {scalar("D(y, t) = -y", start), {"stay between 0 and 1"}},
             {scalar("D(y, 0.5) = -y", start + "outputs: {v: y'}"), {"only up to"}},
             {scalar("y' = y(t - 1)", start), {"history"}},
             {scalar("y' = y(t + 1)", start + "history: {y: 1}"), {"future"}},
             {scalar("y' = y(2*t)", start + "history: {y: 1}"), {"future"}},
             {scalar("y = 1 + k*y", "kernels: {k: exp(-t)}"), {"conv(k, y)", "k(t)"}},
             {scalar("y = conv(I(t, 1), y)"), {"kernel comes first"}},
             {scalar("y = conv(exp(-(t - s)), y)"), {"integral(exp(-(t - s))*y(s), s, 0, t)"}},
             {scalar("y = conv(t^-1.5, y)"), {"not integrable"}},
             {scalar("y = conv(k, y)", "kernels: {k: {laplace: 1/(1 + t)}}"), {"write it in s"}},
             {scalar("y = conv(k, y)", "kernels: {k: {laplace: exp(s)/s}}"), {"future"}},
             {scalar("y = conv(k, y)", "kernels: {k: {laplace: s^0.5}}"), {"grows with s"}},
             {scalar("y = conv(t*k, y)", "kernels: {k: {laplace: 1/s}}"), {"only by its transform"}},
             {scalar("y = 1", "solver: {tolerance: 0}"), {"between 0 and 1"}},
             {scalar("y = 1", "solver: {method: sinc_de}"), {"'sinc-de'"}},
             {scalar("y = 1", "output: {times: [11]}"), {"outside"}}});
}

TEST_CASE("settings of one Sinc panel need such a method") {
  check_all({{scalar("y = 1", "solver: {n: 20}"), {"one-panel methods"}},
             {scalar("y = 1", "solver: {weights: stenger}"), {"one-panel methods"}}});
}

TEST_CASE("past each limit the refusal is clear") {
  const auto numbered = [](int count, const auto& line) {
    std::string text;
    for (int k = 1; k <= count; ++k) text += line(std::to_string(k), std::to_string(k - 1));
    return text;
  };
  using Text = const std::string&;
  const std::string chain = numbered(2000, [](Text k, Text below) { return "  d" + k + ": d" + below + " + 1\n"; });
  const std::string aliases =
      numbered(30, [](Text k, Text below) { return "a" + k + ": &a" + k + " [*a" + below + ", *a" + below + "]\n"; });
  const std::string doubling = numbered(
      40, [](Text k, Text below) { return "  d" + k + ": d" + below + "(sin(t)) + d" + below + "(cos(t))\n"; });
  const std::string unknowns = numbered(2000, [](Text k, Text /*below*/) { return ", y" + k; });
  check_all(
      {{scalar("y = 1", "#" + std::string(1 << 20, 'x')), {"limit of 1 MiB"}},
       {scalar("y = 1", "name: " + repeated("[", 5000)), {"limit of 32"}},
       {scalar("y = 1", "a0: &a0 x\n" + aliases), {"aliases expand"}},
       {scalar("y = " + repeated("(", 5000) + "1"), {"limit of 100"}},
       {scalar("y = " + repeated("-", 5000) + "1"), {"limit of 100"}},
       {scalar("y = d2000", "define:\n  d0: t\n" + chain), {"limit of 1000"}},
       {scalar("y = d40", "define:\n  d0: t\n" + doubling), {"limit of 500000 operations"}},
       {"unknowns: [y" + unknowns + "]", {"limit of 2000"}},
       {scalar("y = 0" + numbered(10'001, [](Text k, Text) { return " + I(t, 1/" + k + ")"; })), {"limit of 10000"}},
       {scalar("D(y, 21) = 1"), {"at most 20"}},
       {scalar("y = floor(1e9*t)"), {"2000000 at most"}},
       {scalar("y = 1", "output: {points: 1e9}"), {"limit of 1000000"}},
       {scalar("y = 1", "solver: {method: sinc-de, n: 1e5}"), {"limit of 500"}}});

  // Definitions are shared and sums are flat, so neither of these comes near a limit.
  const std::string shared =
      numbered(60, [](Text k, Text below) { return "  d" + k + ": d" + below + " + d" + below + "\n"; });
  CHECK(forcing(ProblemFile::parse(scalar("y = d60", "define:\n  d0: sin(t)\n" + shared)), 1) ==
        std::ldexp(std::sin(1), 60));
  CHECK(close(forcing(ProblemFile::parse(scalar("y = 0" + repeated(" + sin(t)", 20000))), 1), 20000 * std::sin(1),
              1e-11));
}
