#include "plot/chart.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "plot/axis.hpp"
#include "plot/svg.hpp"
#include "text.hpp"

namespace sincconv::cli {
namespace {

// In pixels.
constexpr double width = 760;
constexpr double character_width = 7.5;
constexpr double line_height = 19;
constexpr double swatch = 24;
constexpr double room_below = 32;

constexpr std::size_t longest_name = 32;
constexpr std::size_t longest_line = 76;

// Okabe and Ito's colours for colour-blind readers, without the pale yellow. A second round of curves is dashed.
constexpr std::array colours{"#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"};
static_assert(max_curves == 2 * colours.size());

// Paths around the current point.
constexpr std::array marker_shapes{"m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0 -7 0", "m-3 -3h6v6h-6z", "m0 -4l4 7h-8z"};

struct Point {
  double x;
  double y;
};

struct Frame {
  double left;
  double right;
  double top;
  double bottom;

  [[nodiscard]] double x(double position) const { return left + position * (right - left); }
  [[nodiscard]] double y(double position) const { return bottom - position * (bottom - top); }
};

Axis axis_of(const Chart& chart, std::vector<double> Curve::*values, bool logarithmic, bool tight) {
  std::vector<const std::vector<double>*> lists;
  lists.reserve(chart.curves.size());
  for (const Curve& curve : chart.curves) lists.push_back(&(curve.*values));
  return {lists, logarithmic, tight};
}

Axis x_axis(const Chart& chart) { return axis_of(chart, &Curve::x, chart.log_x, chart.tight_x && !chart.markers); }
Axis y_axis(const Chart& chart) { return axis_of(chart, &Curve::y, chart.log_y, false); }

/// The steps of a line. Of the points in one column of pixels only the extremes are kept, so that a long oscillation
/// keeps its envelope in a small file.
std::string line_through(const std::vector<Point>& points) {
  const auto shown = [](const Point& point) { return std::isfinite(point.x) && std::isfinite(point.y); };
  std::string steps;
  bool pen_down = false;
  for (auto first = points.begin(); first != points.end();) {
    if (!shown(*first)) {
      pen_down = false;
      ++first;
      continue;
    }
    const auto last = std::find_if(first, points.end(), [&](const Point& point) {
      return !shown(point) || std::floor(point.x) != std::floor(first->x);
    });
    const auto [low, high] = std::minmax_element(first, last, [](Point a, Point b) { return a.y < b.y; });
    const auto earlier = std::min(low, high);
    const auto later = std::max(low, high);
    steps += (pen_down ? svg::line_to : svg::move_to)(earlier->x, earlier->y);
    if (later != earlier) steps += svg::line_to(later->x, later->y);
    pen_down = true;
    first = last;
  }
  return steps;
}

std::string draw_line(const std::vector<Point>& points, std::size_t style) {
  const std::string dashes = style % max_curves >= colours.size() ? R"( stroke-dasharray="6 4")" : "";
  return svg::path(line_through(points), std::string(R"(fill="none" stroke-width="1.8" stroke=")") +
                                             colours.at(style % colours.size()) + "\"" + dashes);
}

std::string draw_markers(const std::vector<Point>& points, std::size_t style) {
  std::string steps;
  for (const auto& [x, y] : points) {
    if (std::isfinite(x + y)) steps += svg::move_to(x, y) + marker_shapes.at(style % marker_shapes.size());
  }
  return svg::path(steps, std::string("fill=\"") + colours.at(style % colours.size()) + "\"");
}

std::string draw_axes(const Axis& x, const Axis& y, const Frame& frame) {
  std::array<std::string, 2> grid;  // at minor and at labelled ticks
  std::string labels;
  for (const auto& [position, label] : x.ticks()) {
    const double at = frame.x(position);
    grid.at(label.empty() ? 0 : 1) += svg::move_to(at, frame.top) + svg::line_to(at, frame.bottom);
    if (!label.empty()) labels += svg::text(at, frame.bottom + 18, label, longest_line, R"(text-anchor="middle")");
  }
  for (const auto& [position, label] : y.ticks()) {
    const double at = frame.y(position);
    grid.at(label.empty() ? 0 : 1) += svg::move_to(frame.left, at) + svg::line_to(frame.right, at);
    if (!label.empty()) labels += svg::text(frame.left - 8, at + 4.5, label, longest_line, R"(text-anchor="end")");
  }
  const std::string border = svg::move_to(frame.left, frame.top) + svg::line_to(frame.left, frame.bottom) +
                             svg::line_to(frame.right, frame.bottom);
  return svg::path(grid[0], R"(stroke="#f2f2f2")") + svg::path(grid[1], R"(stroke="#dedede")") +
         svg::path(border, R"(fill="none" stroke="#555")") + labels;
}

/// The place of a name in a list, at whose end it is put if it is new.
std::size_t enrol(std::vector<std::string>& names, const std::string& name) {
  const std::size_t place = std::find(names.begin(), names.end(), name) - names.begin();
  if (place == names.size()) names.push_back(name);
  return place;
}

std::vector<std::string> legend_of(const Chart& chart) {
  std::vector<std::string> names;
  for (const Curve& curve : chart.curves) enrol(names, curve.name);
  return names;
}

/// `styled` holds the names that have a style, over all the charts of a picture.
std::string draw_chart(const Chart& chart, const Frame& frame, std::vector<std::string>& styled) {
  const Axis x = x_axis(chart);
  const Axis y = y_axis(chart);
  std::string picture = draw_axes(x, y, frame);
  if (!chart.y_label.empty()) {
    picture += svg::text(-frame.y(0.5), 20, chart.y_label, longest_name,
                         R"svg(text-anchor="middle" transform="rotate(-90)")svg");
  }
  std::vector<std::string> legend;
  for (const Curve& curve : chart.curves) {
    const std::size_t entries = legend.size();
    const std::size_t k = enrol(legend, curve.name);
    std::vector<Point> points(curve.x.size());
    for (std::size_t i = 0; i < points.size(); ++i) {
      points[i] = {frame.x(x.position(curve.x[i])), frame.y(y.position(curve.y[i]))};
    }
    const std::size_t style = enrol(styled, curve.name);
    const Point key{frame.right + 16, frame.top + 8 + line_height * static_cast<double>(k)};
    if (!curve.points) picture += draw_line(points, style) + draw_line({key, {key.x + swatch, key.y}}, style);
    points.push_back({key.x + swatch / 2, key.y});
    if (chart.markers || curve.points) picture += draw_markers(points, style);
    if (k == entries) picture += svg::text(key.x + swatch + 7, key.y + 4.5, curve.name, longest_name);
  }
  return picture;
}

/// The left and right edges that leave room for every label and every name.
Frame shared_edges(const std::vector<Chart>& charts) {
  std::size_t label = 1;
  std::size_t name = 1;
  for (const Chart& chart : charts) {
    for (const Axis::Tick& tick : y_axis(chart).ticks()) label = std::max(label, display_width(tick.label));
    for (const Curve& curve : chart.curves) name = std::max(name, std::min(longest_name, display_width(curve.name)));
  }
  return {.left = 42 + character_width * static_cast<double>(label),
          .right = width - swatch - 40 - character_width * static_cast<double>(name),
          .top = 0,
          .bottom = 0};
}

}  // namespace

std::string draw(const std::string& title, const std::string& remark, const std::vector<Chart>& charts) {
  Frame frame = shared_edges(charts);
  std::string body = svg::text(frame.left, 28, title, longest_line, R"(font-size="15" font-weight="bold")");
  if (!remark.empty()) body += svg::text(frame.left, 47, remark, longest_line, R"(fill="#a33")");

  double top = remark.empty() ? 46 : 62;
  std::vector<std::string> styled;
  for (const Chart& chart : charts) {
    const double legend_height = line_height * static_cast<double>(legend_of(chart).size());
    frame.top = top;
    frame.bottom = top + std::max(legend_height, charts.size() == 1 ? 330.0 : 190.0);
    body += draw_chart(chart, frame, styled);
    top = frame.bottom + room_below;
  }
  body += svg::text(frame.x(0.5), top + 8, charts.back().x_label, longest_line, R"(text-anchor="middle")");

  const std::string w = svg::number(width);
  const std::string h = svg::number(top + 22);
  return R"(<svg xmlns="http://www.w3.org/2000/svg" width=")" + w + R"(" height=")" + h + R"(" viewBox="0 0 )" + w +
         " " + h + R"(" font-family="sans-serif" font-size="13" fill="#222" stroke-linejoin="round">)" + "\n<title>" +
         svg::escaped(title, longest_line) + "</title>\n" + R"(<rect width="100%" height="100%" fill="white"/>)" +
         "\n" + body + "</svg>\n";
}

}  // namespace sincconv::cli
