#include <doctest/doctest.h>

#include <algorithm>
#include <sstream>

#include "problems.hpp"
#include "program/program.hpp"

using namespace sincconv::testing;

namespace {

std::string plot_of(const Scratch& scratch, const std::string& call, int code = 0) {
  const Finished done = scratch.run("sincconv " + call + " --plot plot.svg");
  REQUIRE_MESSAGE(done.code == code, done.err);
  std::string svg = scratch.read("plot.svg");
  CHECK(svg.starts_with("<svg "));
  CHECK(svg.ends_with("</svg>\n"));
  for (const char* garbage : {"nan", "inf"}) CHECK_FALSE(contains(svg, garbage));
  return svg;
}

/// The points of the first curve.
std::vector<std::pair<double, double>> first_curve(const std::string& svg) {
  std::istringstream steps(svg.substr(svg.rfind("d=\"", svg.find("stroke-width")) + 3));
  std::vector<std::pair<double, double>> points;
  char step = 0;
  for (double x = 0, y = 0; steps >> step >> x >> y;) points.emplace_back(x, y);
  return points;
}

}  // namespace

TEST_CASE("a plot follows the solution whatever the output times") {
  std::string method = "auto";
  SUBCASE("auto") {}
#ifdef SINCCONV_HAS_BASELINES
  SUBCASE("cvode") { method = "cvode"; }
#endif
  const auto points = first_curve(plot_of(Scratch(), "solve problems/relaxation.yaml --points 2 --method " + method));
  REQUIRE(points.size() > 500);
  const auto [left, top] = points.front();
  const auto [right, bottom] = points.back();
  for (const auto& [x, y] : points) {
    const double value = relaxation((x - left) / (right - left));
    const double pixels_off = std::abs(y - top - (bottom - top) * (1 - value) / (1 - relaxation(1)));
    CHECK(pixels_off < 0.5);
  }
}

TEST_CASE("users' text is escaped") {
  const Scratch scratch;
  scratch.write("p.yaml", "name: \"<b>R&D</b> θ\"\n" + blow_up);
  CHECK(contains(plot_of(scratch, "solve p.yaml --set k=0"), ">&lt;b&gt;R&amp;D&lt;/b&gt; θ</text>"));

  // Without a name the title is that of the file, which may hold any bytes.
  scratch.write("a\x01\xE9.yaml", blow_up);
  CHECK(contains(plot_of(scratch, "solve a*.yaml --set k=0"), ">a  .yaml</text>"));
}

TEST_CASE("axes are logarithmic where that suits") {
  const Scratch scratch;
  CHECK_FALSE(contains(plot_of(scratch, "solve problems/brusselator.yaml"), ">10⁰<"));
  CHECK_FALSE(contains(plot_of(scratch, "solve problems/voltammetry.yaml"), ">10⁰<"));
  scratch.write("root.yaml", "interval: [0, 1]\nunknowns: [y]\nequations:\n  - I(y, 0.5) = 1\n");
  CHECK(contains(plot_of(scratch, "solve root.yaml"), ">10⁻³<"));
  CHECK(contains(plot_of(scratch, "solve problems/relaxation-stiff.yaml"), ">10⁻¹²<"));
  const std::string errors = plot_of(scratch, "convergence problems/okayama-1.yaml --n 32");
  for (const char* label : {">10⁻⁸<", ">sinc-se<", ">sinc-de<"}) CHECK(contains(errors, label));
}

TEST_CASE("unbounded, failed and long solutions can be drawn") {
  const Scratch scratch;
  scratch.write("singular.yaml", "interval: [0, 1]\nunknowns: [u]\nequations:\n  - I(u, 0.5) = 1\n");
  CHECK(first_curve(plot_of(scratch, "solve singular.yaml")).size() > 100);
  scratch.write("p.yaml", blow_up);
  CHECK(contains(plot_of(scratch, "solve p.yaml", 1), "blow_up: computed up to t = "));
  CHECK(plot_of(scratch, "solve problems/multi-term-long.yaml --tolerance 1e-4").size() < 50'000);
}

TEST_CASE("one column against another gives a phase portrait") {
  const Scratch scratch;
  scratch.write("p.yaml",
                "interval: [0, 2*pi]\nunknowns: [u, v]\nequations: [u' = -v, v' = u]\ninitial: {u: 1, v: 0}\n");
  const std::string svg = plot_of(scratch, "solve p.yaml --x u");
  const auto points = first_curve(svg);
  REQUIRE(points.size() > 500);
  const auto [left, right] = std::ranges::minmax(points, {}, &std::pair<double, double>::first);
  const auto [top, bottom] = std::ranges::minmax(points, {}, &std::pair<double, double>::second);
  for (const auto& [x, y] : points) {
    const double u = 2 * (x - left.first) / (right.first - left.first) - 1;
    const double v = 2 * (y - top.second) / (bottom.second - top.second) - 1;
    CHECK(std::abs(std::hypot(u, v) - 1) < 0.005);
  }
  CHECK(contains(scratch.run("sincconv solve p.yaml --plot p.svg --y w").err, "one of t, u, v"));
  CHECK(contains(scratch.run("sincconv solve p.yaml --log x").err, "add --plot"));
}

TEST_CASE("a power law is straight on the logarithmic axes that were asked for") {
  const Scratch scratch;
  for (const std::string start : {"0", "1e-3"}) {
    scratch.write("p.yaml", "interval: [" + start + ", 10]\nunknowns: [y]\nequations: [y = t^0.3]\n");
    const auto points = first_curve(plot_of(scratch, "solve p.yaml --log xy"));
    REQUIRE(points.size() > 500);
    const auto [left, bottom] = points.front();
    const auto [right, top] = points.back();
    for (const auto& [x, y] : points) CHECK(std::abs(y - bottom - (top - bottom) * (x - left) / (right - left)) < 0.5);
  }
  CHECK_FALSE(contains(plot_of(scratch, "solve problems/relaxation-stiff.yaml --log none"), ">10⁻¹²<"));
  CHECK(contains(plot_of(scratch, "solve problems/open-quantum-system.yaml --y c --log y"),
                 "negative values are left out"));
}

TEST_CASE("a table is drawn beside the solution, or as an axis") {
  const Scratch scratch;
  const std::string beside = plot_of(scratch, "solve problems/measured-load.yaml --y y --y u");
  for (const char* name : {">y<", ">u<"}) CHECK(contains(beside, name));
  CHECK(contains(plot_of(scratch, "solve problems/measured-load.yaml --x u"), ">u<"));
}

TEST_CASE("a sweep draws its members, or its values against a parameter") {
  const Scratch scratch;
  const std::string sweep = "sweep problems/relaxation.yaml --set alpha=1,0.5 --set lambda=1:3:41 ";
  const std::string members = plot_of(scratch, sweep + "--points 2");
  for (const char* text : {">alpha=1 lambda=1<", ">alpha=0.5 lambda=3<", "12 of 82 members"})
    CHECK(contains(members, text));

  const std::string values = plot_of(scratch, sweep + "--times 1");
  for (const char* text : {">lambda<", ">alpha=1<", ">alpha=0.5<"}) CHECK(contains(values, text));
  const auto points = first_curve(values);
  REQUIRE(points.size() == 41);
  const double share = (points[20].second - points[0].second) / (points[40].second - points[0].second);
  CHECK(std::abs(share - (relaxation(1, 2) - relaxation(1, 1)) / (relaxation(1, 3) - relaxation(1, 1))) < 1e-3);

  CHECK(contains(plot_of(scratch, "sweep problems/relaxation.yaml --set alpha=-1,0.5", 1), "1 member failed"));
}
