#include "sincconv/internal/sinc_nodes.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "panel/sinc/sinc_sums.hpp"
#include "sincconv/internal/text.hpp"

namespace sincconv::internal {
namespace {

using std::numbers::pi;

/// The u at which ψ(u) is exp(−depth) from 1, for depth ≫ 1.
double reach(Map map, double depth) { return map == Map::de ? std::asinh(depth / pi) : depth; }

int representable(Map map, double step, int count) {
  require(step > 0 && std::isfinite(step), "the Sinc step", step, "positive and finite");
  require(count >= 1, "the number of nodes on each side", count, "at least 1");
  const double most = std::floor(reach(map, -std::log(SincNodes::min_distance)) / step);
  require(most >= 1, "the Sinc step", step, "small enough to leave three nodes inside the interval");
  return static_cast<int>(std::min<double>(count, most));
}

/// Turns the sums of sinc in column `end` into those of ω: (linear − Σ_{k ≠ end} distance_k·sinc_k)/distance_end.
void subtract_inner(std::span<const double> distance, std::size_t end, std::span<const double> sums,
                    std::span<double> linear) {
  const std::size_t rows = linear.size();
  for (std::size_t k = 0; k < distance.size(); ++k) {
    // Skipping what cannot matter also avoids slow subnormal products.
    constexpr double negligible = 1e-30;
    if (k == end || distance[k] < negligible) continue;
    const double factor = distance[k];
    for (std::size_t i = 0; i < rows; ++i) linear[i] -= factor * sums[i + k * rows];
  }
  const double scale = 1 / distance[end];
  for (double& value : linear) value *= scale;
}

}  // namespace

double inverse_map(Map map, double left, double right) {
  const double ratio = left / right;
  const double logit = std::isnormal(ratio) ? std::log(ratio) : std::log(left) - std::log(right);
  if (map == Map::se) return logit;
  // asinh, at a third of its cost. The absolute error is what counts here.
  const double y = logit * std::numbers::inv_pi;
  return std::copysign(std::log(std::abs(y) + std::sqrt(y * y + 1)), y);
}

void scalar_sinc_sums(const SincSums& task) {
  std::fill_n(task.out, task.rows * task.columns, 0.0);
  for (std::size_t p = 0; p < task.rows * task.terms; ++p) {
    if (task.left[p] <= 0 || task.right[p] <= 0) continue;
    const double position = inverse_map(task.map, task.left[p], task.right[p]) / task.step;
    for (std::size_t j = 0; j < task.columns; ++j) {
      const double angle = pi * (position - (task.first + static_cast<double>(j)));
      task.out[p % task.rows + j * task.rows] += task.weights[p] * (angle == 0 ? 1 : std::sin(angle) / angle);
    }
  }
}

SincNodes::SincNodes(Map map, double step, int below, int above)
    : map_(map),
      step_(step),
      below_(representable(map, step, below)),
      above_(representable(map, step, above)),
      instruction_set_(instruction_set()),
      left_(static_cast<std::size_t>(below_) + static_cast<std::size_t>(above_) + 1),
      right_(left_.size()),
      weights_(left_.size()) {
  const auto centre = static_cast<std::size_t>(below_);
  for (int j = 0; j <= std::max(below_, above_); ++j) {
    const double u = j * step;
    const double growth = map == Map::de ? std::exp(u) : 1;
    const double ratio = std::exp(map == Map::de ? -pi / 2 * (growth - 1 / growth) : -u);
    const double far = 1 / (1 + ratio);
    const double near = ratio * far;
    const double weight = step * near * far * (map == Map::de ? pi / 2 * (growth + 1 / growth) : 1);
    const auto set = [&](std::size_t at, double left, double right) {
      left_[at] = left;
      right_[at] = right;
      weights_[at] = weight;
    };
    if (j <= below_) set(centre - static_cast<std::size_t>(j), near, far);
    if (j <= above_) set(centre + static_cast<std::size_t>(j), far, near);
  }
}

SincNodes SincNodes::for_tolerance(double tolerance, double left_exponent, double right_exponent) {
  require(tolerance > 0 && tolerance < 1, "the tolerance", tolerance, "between 0 and 1");
  require(left_exponent > 0, "the exponent at the start", left_exponent, "positive");
  require(right_exponent > 0, "the exponent at the end", right_exponent, "positive");
  // The linear part of the basis leaves a remainder of first order, so exponents above 1 gain nothing.
  const Resolution resolution{std::clamp(tolerance, 1e-17, 1e-2), std::min(left_exponent, 1.0),
                              std::min(right_exponent, 1.0)};
  const double depth = -std::log(resolution.tolerance);
  // The error is about exp(−πd/h). The strip d is fitted to E_a(−x^a) for a from 0.02 to 2.
  constexpr double strip = 1.15;
  const double step = pi * strip / depth;
  const auto count = [&](double exponent) {
    const double farthest = std::min(depth / exponent, -std::log(min_distance));
    return static_cast<int>(std::ceil(reach(Map::de, farthest) / step));
  };
  SincNodes nodes(Map::de, step, count(resolution.left_exponent), count(resolution.right_exponent));
  nodes.resolution_ = resolution;
  return nodes;
}

SincNodes SincNodes::computing_with(std::optional<InstructionSet> set) const {
  SincNodes copy = *this;
  copy.instruction_set_ = set;
  return copy;
}

void SincNodes::basis(std::span<const double> left, std::span<const double> right, std::span<double> out) const {
  if (left.size() != 1 || !instruction_set_ || !(left[0] > 0 && right[0] > 0)) {
    return basis_sums(left.size(), left, right, std::vector<double>(left.size(), 1.0), out);
  }
  // A solution is read one time after another, so this path allocates nothing.
  SincRow row{inverse_map(map_, left[0], right[0]) / step_, -below_, size(), left_.data(), right_.data(), out.data()};
  vector_sinc_row(*instruction_set_, row);
  out[0] += (right[0] - row.right_sum) / right_.front();
  out[size() - 1] += (left[0] - row.left_sum) / left_.back();
}

void SincNodes::basis_sums(std::size_t rows, std::span<const double> left, std::span<const double> right,
                           std::span<const double> weights, std::span<double> out) const {
  if (rows == 0) return;
  const SincSums task{map_,   step_,       -below_,      rows,           left.size() / rows,
                      size(), left.data(), right.data(), weights.data(), out.data()};
  if (instruction_set_) {
    vector_sinc_sums(*instruction_set_, task);
  } else {
    scalar_sinc_sums(task);
  }
  std::vector<double> ends(2 * rows);
  const std::span<double> first(ends.data(), rows);
  const std::span<double> last(ends.data() + rows, rows);
  for (std::size_t start = 0; start < left.size(); start += rows) {
    for (std::size_t i = 0; i < rows; ++i) first[i] += weights[start + i] * right[start + i];
    for (std::size_t i = 0; i < rows; ++i) last[i] += weights[start + i] * left[start + i];
  }
  subtract_inner(right_, 0, out, first);
  subtract_inner(left_, size() - 1, out, last);
  std::copy(first.begin(), first.end(), out.begin());
  std::copy(last.begin(), last.end(), out.subspan((size() - 1) * rows).begin());
}

}  // namespace sincconv::internal
