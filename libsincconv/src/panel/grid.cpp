#include "sincconv/grid.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "panel/sinc/sinc_integral.hpp"
#include "sincconv/internal/sinc_weights.hpp"
#include "sincconv/internal/text.hpp"

namespace sincconv {

using internal::require;
using internal::SincNodes;
using internal::to_text;

void internal::require_size(const char* what, std::size_t size, std::size_t nodes) {
  if (size == nodes) return;
  throw std::invalid_argument(std::string("the size of ") + what + " is " + std::to_string(size) + ", but must be " +
                              std::to_string(nodes) + " to match the grid");
}

namespace {

/// The distances of t to both ends, as fractions of the length.
std::pair<double, double> locate(const Interval& interval, double t) {
  constexpr int all_digits = 17;
  if (!(t >= interval.start && t <= interval.end)) {
    throw std::out_of_range("t is " + to_text(t, all_digits) + ", but must lie in [" +
                            to_text(interval.start, all_digits) + ", " + to_text(interval.end, all_digits) + "]");
  }
  return {(t - interval.start) / interval.length(), (interval.end - t) / interval.length()};
}

Grid paper_grid(Map map, Interval interval, int n, double d, Exponents exponents) {
  require(d != 0, "d", d, "positive");
  return {interval, internal::paper_nodes(map, n, d, exponents.start, exponents.end)};
}

}  // namespace

struct Grid::Data {
  Interval interval;
  SincNodes unit;
  std::vector<double> nodes{};
  std::vector<double> from_start{};
  std::vector<double> to_end{};
  std::vector<double> weights{};
};

Grid::Grid(Interval interval, SincNodes nodes) {
  const double length = interval.length();
  require(length > 0 && std::isfinite(length), "the interval's length", length, "positive and finite");
  auto data = std::make_shared<Data>(Data{interval, std::move(nodes)});
  const SincNodes& unit = data->unit;
  for (auto* values : {&data->nodes, &data->from_start, &data->to_end, &data->weights}) values->resize(unit.size());
  for (std::size_t j = 0; j < unit.size(); ++j) {
    const double left = data->from_start[j] = length * unit.left()[j];
    const double right = data->to_end[j] = length * unit.right()[j];
    data->nodes[j] = left < right ? interval.start + left : interval.end - right;
    data->weights[j] = length * unit.weights()[j];
  }
  data_ = std::move(data);
}

Grid Grid::se(Interval interval, int n, double d, Exponents exponents) {
  return paper_grid(Map::se, interval, n, d, exponents);
}

Grid Grid::de(Interval interval, int n, double d, Exponents exponents) {
  return paper_grid(Map::de, interval, n, d, exponents);
}

Grid Grid::for_tolerance(Interval interval, double tolerance, Exponents exponents) {
  require(tolerance > 0 && tolerance < 1, "the tolerance", tolerance, "between 0 and 1");
  const double least = std::min(exponents.start, exponents.end);
  require(least > 0 && std::pow(SincNodes::min_distance, least) <= tolerance, "the smaller exponent", least,
          "large enough that its power of 1e-290, the nearest that nodes come to an end, is below the tolerance");
  // Unlike the solver, a grid's user does not check the error, and interpolates twice: the function and its integral.
  constexpr double margin = 0.02;
  return {interval, SincNodes::for_tolerance(margin * tolerance, exponents.start, exponents.end)};
}

std::size_t Grid::size() const { return data_->unit.size(); }
Interval Grid::interval() const { return data_->interval; }
Map Grid::map() const { return data_->unit.map(); }
double Grid::step() const { return data_->unit.step(); }
std::span<const double> Grid::nodes() const { return data_->nodes; }
std::span<const double> Grid::from_start() const { return data_->from_start; }
std::span<const double> Grid::to_end() const { return data_->to_end; }
std::span<const double> Grid::weights() const { return data_->weights; }
const SincNodes& Grid::sinc_nodes() const { return data_->unit; }

void Grid::basis(std::span<const double> times, std::span<double> out) const {
  internal::require_size("the basis matrix", out.size(), times.size() * size());
  std::vector<double> left(times.size());
  std::vector<double> right(times.size());
  for (std::size_t p = 0; p < times.size(); ++p) std::tie(left[p], right[p]) = locate(interval(), times[p]);
  data_->unit.basis(left, right, out);
}

void Grid::integration_row(double t, std::span<double> out) const {
  const auto [left, right] = locate(interval(), t);
  const double position = internal::inverse_map(map(), left, right) / step();
  for (std::size_t j = 0; j < size(); ++j) {
    out[j] = data_->weights[j] * internal::sinc_integral(position - (static_cast<double>(j) - data_->unit.below()));
  }
}

void Grid::integration_matrix(std::span<double> out) const {
  const std::size_t rows = size();
  internal::sinc_integral_matrix(rows, out);
  for (std::size_t j = 0; j < rows; ++j) {
    for (double& entry : out.subspan(j * rows, rows)) entry *= data_->weights[j];
  }
}

bool operator==(const Grid& a, const Grid& b) {
  return a.interval().start == b.interval().start && a.interval().end == b.interval().end && a.map() == b.map() &&
         a.step() == b.step() && a.size() == b.size() && a.sinc_nodes().below() == b.sinc_nodes().below();
}

}  // namespace sincconv
