#include "fit/starts.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>
#include <utility>

#include "sincconv/internal/text.hpp"

namespace sincconv::studies {
namespace {

/// The value at this share of the parameter's range.
double spread(const FitParameter& bounds, double guess, double share) {
  constexpr double factor = 30;
  const bool below = std::isfinite(bounds.min);
  const bool above = std::isfinite(bounds.max);
  if (below && above) {
    const double ratio = bounds.max / bounds.min;
    const bool decades = bounds.min * bounds.max > 0 && std::max(ratio, 1 / ratio) > factor;
    return decades ? bounds.min * std::pow(ratio, share) : std::lerp(bounds.min, bounds.max, share);
  }
  const double anchor = below ? bounds.min : above ? bounds.max : 0;
  if (guess == 0 && !below && !above) return 2 * share - 1;
  const double distance = guess != anchor ? guess - anchor : (below ? 1 : -1) * (anchor != 0 ? std::abs(anchor) : 1);
  return anchor + distance * std::pow(factor, 2 * share - 1);
}

bool as_low(const Point& a, const Point& b) { return a.norm <= (1 + 1e-6) * b.norm + a.noise + b.noise; }

// Parameters that the data do not determine may differ within one minimum.
bool same_minimum(const Arrival& a, const Arrival& b) {
  if (!as_low(*a.point, *b.point) || !as_low(*b.point, *a.point)) return false;
  const LinearModel& model = *a.model;
  for (std::size_t i = 0; i < model.free.size(); ++i) {
    const std::size_t k = model.free[i];
    if (model.is_undetermined(i)) continue;
    const double error =
        a.point->norm * std::sqrt(model.inverse(i, i) / static_cast<double>(a.point->residuals.size()));
    const double value = a.point->parameters[k];
    if (std::abs(value - b.point->parameters[k]) > std::max(0.1 * error, 1e-4 * std::abs(value))) return false;
  }
  return true;
}

}  // namespace

std::vector<std::vector<double>> starts_of(std::span<const FitParameter> vary, const std::vector<double>& guesses,
                                           std::size_t count) {
  internal::require(count > 0, "the number of starts", 0, "positive");
  // The standard fixes the generator's numbers, and not those of its distributions or of shuffle.
  std::mt19937 generator(1);  // NOLINT(cert-msc51-cpp): results must repeat
  const auto random = [&] { return (static_cast<double>(generator()) + 0.5) / (std::mt19937::max() + 1.0); };
  std::vector<std::vector<double>> starts(count, guesses);
  std::vector<double> cells(count - 1);
  for (std::size_t k = 0; k < vary.size(); ++k) {
    std::iota(cells.begin(), cells.end(), 0.0);
    for (std::size_t i = 1; i < cells.size(); ++i) std::swap(cells[i], cells[generator() % (i + 1)]);
    for (std::size_t i = 0; i < cells.size(); ++i) {
      const double share = (cells[i] + random()) / static_cast<double>(cells.size());
      starts[i + 1][k] = std::clamp(spread(vary[k], guesses[k], share), vary[k].min, vary[k].max);
    }
  }
  return starts;
}

std::vector<std::size_t> leaders_of(const std::vector<std::vector<double>>& starts) {
  const auto close = [](double a, double b) { return std::abs(a - b) <= 1e-5 * std::abs(a); };
  std::vector<std::size_t> leaders(starts.size());
  for (std::size_t k = 0; k < starts.size(); ++k) {
    std::size_t& first = leaders[k];
    while (first < k && (leaders[first] != first || !std::ranges::equal(starts[first], starts[k], close))) ++first;
  }
  return leaders;
}

std::size_t best_of(const std::vector<Arrival>& arrivals) {
  const auto lowest = std::ranges::min_element(arrivals, {}, [](const Arrival& arrival) {
    return arrival.point ? arrival.point->norm : static_cast<double>(INFINITY);
  });
  const auto sound = std::ranges::find_if(arrivals, [&](const Arrival& arrival) {
    return arrival.status == FitStatus::converged && as_low(*arrival.point, *lowest->point);
  });
  return static_cast<std::size_t>((sound != arrivals.end() ? sound : lowest) - arrivals.begin());
}

std::vector<FitMinimum> minima_of(const std::vector<Arrival>& arrivals, std::size_t best) {
  std::vector<const Arrival*> converged;
  for (const Arrival& arrival : arrivals) {
    if (arrival.status == FitStatus::converged) converged.push_back(&arrival);
  }
  std::ranges::stable_sort(converged, {}, [&](const Arrival* a) { return a == &arrivals[best] ? -1 : a->point->norm; });
  std::vector<const Arrival*> firsts;
  std::vector<FitMinimum> minima;
  for (const Arrival* arrival : converged) {
    const auto known =
        std::ranges::find_if(firsts, [&](const Arrival* first) { return same_minimum(*first, *arrival); });
    const auto index = static_cast<std::size_t>(known - firsts.begin());
    if (known == firsts.end()) {
      firsts.push_back(arrival);
      minima.push_back({arrival->point->parameters, arrival->point->norm * arrival->point->norm});
    }
    ++minima[index].starts;
  }
  return minima;
}

}  // namespace sincconv::studies
