#include "sincconv/table.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>
#include <utility>

#include "sincconv/internal/text.hpp"

namespace sincconv {

struct Table::Data {
  std::vector<double> times;
  std::vector<double> values;
  std::vector<double> curvatures;  ///< second derivatives at the times, of a cubic table only
  Interpolation interpolation;

  // Of a table with jumps only.
  std::vector<double> arrivals{};  ///< the first row's value at each time
  std::vector<std::array<double, 4>> pieces{};
};

namespace {

using internal::to_text;

constexpr int all_digits = 15;

void validate(const std::vector<double>& times, const std::vector<double>& values) {
  if (times.size() != values.size()) {
    throw std::invalid_argument("the table has " + std::to_string(times.size()) + " times but " +
                                std::to_string(values.size()) + " values");
  }
  internal::require(times.size() >= 2, "the table's number of rows", static_cast<double>(times.size()), "at least 2");
  for (std::size_t i = 0; i < times.size(); ++i) {
    if (!std::isfinite(times[i]) || !std::isfinite(values[i])) {
      throw std::invalid_argument("row " + std::to_string(i + 1) + " of the table is not finite");
    }
    if (i > 0 && times[i] < times[i - 1]) {
      throw std::invalid_argument("the table's times must increase, but row " + std::to_string(i + 1) + " has " +
                                  to_text(times[i], all_digits) + " after " + to_text(times[i - 1], all_digits));
    }
  }
  if (times.front() == times.back())
    throw std::invalid_argument("the table's times must increase, but are all the same");
}

// Not-a-knot: the third derivative is continuous at the second and the last but one time. Eliminating the two end
// values with those conditions leaves a diagonally dominant tridiagonal system, which needs no pivoting.
std::vector<double> spline_curvatures(const std::vector<double>& t, const std::vector<double>& y) {
  const std::size_t n = t.size();
  const auto width = [&](std::size_t i) { return t[i + 1] - t[i]; };
  const auto slope = [&](std::size_t i) { return (y[i + 1] - y[i]) / width(i); };
  std::vector<double> m(n);
  if (n == 2) return m;
  if (n <= 4) {  // one polynomial, by divided differences
    const auto second = [&](std::size_t i) { return (slope(i + 1) - slope(i)) / (t[i + 2] - t[i]); };
    const double third = n == 4 ? (second(1) - second(0)) / (t[3] - t[0]) : 0;
    for (std::size_t i = 0; i < n; ++i)
      m[i] = 2 * (second(0) + third * ((t[i] - t[0]) + (t[i] - t[1]) + (t[i] - t[2])));
    return m;
  }

  const double first_ratio = width(0) / width(1);
  const double last_ratio = width(n - 2) / width(n - 3);
  std::vector<double> upper(n);
  for (std::size_t i = 1; i + 1 < n; ++i) {
    double below = width(i - 1);
    double above = width(i);
    double diagonal = 2 * (below + above);
    if (i == 1) {
      diagonal += below * (1 + first_ratio);
      above -= below * first_ratio;
      below = 0;
    } else if (i == n - 2) {
      diagonal += above * (1 + last_ratio);
      below -= above * last_ratio;
      above = 0;
    }
    const double pivot = diagonal - below * upper[i - 1];
    upper[i] = above / pivot;
    m[i] = (6 * (slope(i) - slope(i - 1)) - below * m[i - 1]) / pivot;
  }
  for (std::size_t i = n - 3; i >= 1; --i) m[i] -= upper[i] * m[i + 1];
  // The end values follow from the continuity of the slope. Extrapolating them would magnify rounding by the ratios.
  const auto end_value = [](double outer, double inner, double bend, double curvature) {
    return (6 * bend - (2 * outer + inner) * curvature) / (outer + 2 * inner);
  };
  m[0] = end_value(width(0), width(1), slope(1) - slope(0), m[2]);
  m[n - 1] = end_value(width(n - 2), width(n - 3), slope(n - 2) - slope(n - 3), m[n - 3]);
  return m;
}

}  // namespace

Table::Table(std::vector<double> times, std::vector<double> values, Interpolation interpolation) {
  validate(times, values);
  const bool cubic = interpolation == Interpolation::cubic;
  if (std::ranges::adjacent_find(times) == times.end()) {
    auto curvatures = cubic ? spline_curvatures(times, values) : std::vector<double>();
    data_ =
        std::make_shared<const Data>(Data{std::move(times), std::move(values), std::move(curvatures), interpolation});
    return;
  }
  Data data{{}, {}, {}, interpolation};
  for (auto begin = times.begin(), end = begin; begin != times.end(); begin = end) {  // the runs between the jumps
    end = std::adjacent_find(begin, times.end());
    if (end != times.end()) ++end;
    const auto run = values.begin() + (begin - times.begin());
    const std::ptrdiff_t count = end - begin;
    const std::ptrdiff_t known = data.times.empty() ? 0 : 1;
    if (known == 1) data.values.back() = *run;
    data.times.insert(data.times.end(), begin + known, end);
    data.values.insert(data.values.end(), run + known, run + count);
    data.arrivals.insert(data.arrivals.end(), run + known, run + count);
    if (count == 1) continue;
    const Table part(std::vector(begin, end), std::vector(run, run + count), interpolation);
    for (std::size_t row = 0; row + 1 < part.times().size(); ++row) data.pieces.push_back(part.piece(row));
  }
  if (!cubic && data.arrivals == data.values) data = {std::move(data.times), std::move(data.values), {}, interpolation};
  data_ = std::make_shared<const Data>(std::move(data));
}

double Table::operator()(double t) const {
  const auto& times = data_->times;
  if (!(t >= times.front() && t <= times.back())) {
    throw std::out_of_range("the table covers " + to_text(times.front(), all_digits) + " to " +
                            to_text(times.back(), all_digits) + ", but is needed at " + to_text(t, all_digits));
  }
  if (t == times.back()) return data_->values.back();
  const auto row = static_cast<std::size_t>(std::upper_bound(times.begin(), times.end(), t) - times.begin()) - 1;
  const auto c = piece(row);
  const double x = t - times[row];
  return c[0] + x * (c[1] + x * (c[2] + x * c[3]));
}

double Table::before(double t) const {
  const double value = (*this)(t);
  const auto row = static_cast<std::size_t>(std::ranges::lower_bound(data_->times, t) - data_->times.begin());
  if (data_->times[row] != t) return value;
  if (data_->interpolation == Interpolation::hold && row > 0) return data_->values[row - 1];
  return has_jumps() ? data_->arrivals[row] : value;
}

bool Table::has_jumps() const { return !data_->pieces.empty(); }

std::span<const double> Table::times() const { return data_->times; }

Interpolation Table::interpolation() const { return data_->interpolation; }

std::array<double, 4> Table::piece(std::size_t row) const {
  const auto& [times, values, m, interpolation, arrivals, pieces] = *data_;
  if (row >= times.size() - 1) {
    throw std::out_of_range("the table has no piece after its row " + std::to_string(row));
  }
  if (!pieces.empty()) return pieces[row];
  if (interpolation == Interpolation::hold) return {values[row], 0, 0, 0};
  const double width = times[row + 1] - times[row];
  const double slope = (values[row + 1] - values[row]) / width;
  if (interpolation == Interpolation::linear) return {values[row], slope, 0, 0};
  // Both neighbours give the derivative at a row, and the narrower gives it with less cancellation.
  const double before = row > 0 ? times[row] - times[row - 1] : width;
  const double derivative = before < width
                                ? (values[row] - values[row - 1]) / before + before * (m[row - 1] + 2 * m[row]) / 6
                                : slope - width * (2 * m[row] + m[row + 1]) / 6;
  return {values[row], derivative, m[row] / 2, (m[row + 1] - m[row]) / (6 * width)};
}

}  // namespace sincconv
