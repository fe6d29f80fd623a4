#include "error/local_error.hpp"

#include <algorithm>
#include <cstddef>
#include <vector>

namespace sincconv::internal {

LocalError local_error(const PanelReport& report, double matters, const Response& respond) {
  LocalError error;
  const auto count = [&](const ColumnReport& column, double inside, double weight) {
    constexpr double noise_spread = 4;  // the measured noise is one draw
    const double miss = report.miss_counts ? column.miss : 0;
    const double worst = std::max(inside, miss);
    error.left_end = std::max(error.left_end, weight * miss);
    if (!(weight * worst > error.total)) return;
    error.total = weight * worst;
    error.own_measure = worst / column.peak;
    error.noisy = worst < noise_spread * column.noise;
  };
  for (const OutputReport& output : report.outputs) {
    const double inside = report.miss_counts ? output.hidden_error : output.column.tail;
    count(output.column, inside, output.visibility / output.local_scale);
  }
  for (const IntegrandReport& integrand : report.integrands) {
    if (integrand.weight > 0) count(integrand.column, integrand.column.tail, integrand.weight);
  }

  const double direct = error.total;
  for (const IntegrandReport& integrand : report.integrands) {
    const double scale = std::max(integrand.memory_scale, integrand.own_memory);
    count(integrand.column, integrand.column.tail, integrand.influence / scale);
  }
  // Stiff equations damp the errors of their memory terms. A smaller gain than this would hardly lengthen a panel.
  constexpr double worth_a_solve = 4;
  if (error.total > worth_a_solve * direct && error.total > matters) {
    std::vector<double> offsets;
    offsets.reserve(report.integrands.size());
    for (const IntegrandReport& integrand : report.integrands) {
      offsets.push_back(integrand.influence * std::max(integrand.column.tail, integrand.column.miss));
    }
    const auto responses = respond(offsets);
    double damped = direct;
    for (std::size_t k = 0; k < offsets.size(); ++k) {
      damped = std::max(damped, responses[k] / report.integrands[k].memory_scale);
    }
    if (damped < error.total) error.total = damped;
  }
  error.total = std::max(error.total, report.other_error);
  return error;
}

}  // namespace sincconv::internal
