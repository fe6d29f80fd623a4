#include "fit/linear_model.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace sincconv::studies {
namespace {

double dot(const Matrix& a, std::size_t i, const Matrix& b, std::size_t j) {
  return std::inner_product(a.column(i), a.column(i) + a.rows(), b.column(j), 0.0);
}

}  // namespace

LinearModel::LinearModel(const Point& point, std::span<const FitParameter> vary, std::span<const double> scales)
    : triangle_(triangle_of(point.jacobian, point.residuals)),
      norm_(point.norm),
      error_(std::max(point.jacobian_error, 1e-12)) {  // sums over many rows leave that much rounding
  // A bound itself may have no solution, so it is enough to be so near that nothing tells the difference.
  const auto is_barred = [&](std::size_t k, double direction) {
    const double room = direction > 0 ? vary[k].max - point.parameters[k] : point.parameters[k] - vary[k].min;
    return direction != 0 && room <= 1e-6 * scales[k] && room * effects[k] <= 1e-6 * norm_;
  };
  for (std::size_t k = 0; k < vary.size(); ++k) {
    effects.push_back(std::sqrt(dot(triangle_, k, triangle_, k)));
    gradient.push_back(dot(triangle_, k, triangle_, vary.size()));
    if (!is_barred(k, -gradient[k])) free.push_back(k);
  }
  for (solve();; solve()) {
    const auto barred = std::ranges::find_if(free, [&](std::size_t k) { return is_barred(k, step[k]); });
    if (barred == free.end()) break;
    free.erase(barred);
  }
}

void LinearModel::solve() {
  Matrix scaled(triangle_.rows(), free.size());
  for (std::size_t a = 0; a < free.size(); ++a) {
    for (std::size_t i = 0; effects[free[a]] > 0 && i < scaled.rows(); ++i) {
      scaled(i, a) = triangle_(i, free[a]) / effects[free[a]];
    }
  }
  parts_ = singular_values(scaled);
  constexpr double margin = 10;  // the errors of the columns add up
  rank_ = static_cast<std::size_t>(std::ranges::count_if(parts_.values, [&](double s) { return s > margin * error_; }));
  step.assign(effects.size(), 0.0);
  components_.resize(rank_);
  gain = 0;
  for (std::size_t i = 0; i < rank_; ++i) {
    components_[i] = dot(parts_.left, i, triangle_, effects.size());
    gain = std::hypot(gain, components_[i]);
    for (std::size_t a = 0; a < free.size(); ++a) {
      if (effects[free[a]] > 0)
        step[free[a]] -= parts_.right(a, i) * components_[i] / parts_.values[i] / effects[free[a]];
    }
  }
}

Matrix LinearModel::compressed(std::span<const double> slopes) const {
  Matrix model(free.size() + 1, free.size() + 1);
  for (std::size_t i = 0; i < rank_; ++i) {
    for (std::size_t a = 0; a < free.size(); ++a) {
      model(i, a) = parts_.values[i] * parts_.right(a, i) * effects[free[a]] * slopes[a];
    }
    model(i, free.size()) = components_[i];
  }
  model(free.size(), free.size()) = std::sqrt(std::max(0.0, (norm_ - gain) * (norm_ + gain)));
  return model;
}

double LinearModel::inverse(std::size_t a, std::size_t b) const {
  double sum = 0;
  for (std::size_t i = 0; i < rank_; ++i) {
    sum += parts_.right(a, i) * parts_.right(b, i) / (parts_.values[i] * parts_.values[i]);
  }
  return sum / effects[free[a]] / effects[free[b]];
}

bool LinearModel::is_undetermined(std::size_t a) const {
  double share = 0;
  for (std::size_t i = rank_; i < free.size(); ++i) share = std::hypot(share, parts_.right(a, i));
  // The errors of the Jacobian turn a singular vector by about their size over the gap to the next value.
  return rank_ == 0 || share > std::min(1e-2, 100 * error_ / parts_.values[rank_ - 1]);
}

bool LinearModel::is_doubtful() const {
  constexpr double digits_wanted = 1e4;  // in the standard errors
  const auto idle =
      static_cast<std::size_t>(std::ranges::count_if(free, [&](std::size_t k) { return effects[k] == 0; }));
  return idle < free.size() && parts_.values[free.size() - idle - 1] < digits_wanted * error_;
}

}  // namespace sincconv::studies
