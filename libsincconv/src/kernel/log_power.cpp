#include "sincconv/internal/log_power.hpp"

#include <boost/math/special_functions/digamma.hpp>
#include <cmath>
#include <complex>

namespace sincconv::internal {
namespace {

struct LogPowerTransform {
  void operator()(std::span<const Complex> s, std::span<Complex> values) const {
    for (std::size_t k = 0; k < s.size(); ++k) {
      const Complex logarithm = std::log(s[k]);
      values[k] = -logarithm * std::exp(-order * logarithm);
    }
  }

  double order;
};

}  // namespace

std::shared_ptr<const Transform> log_power_shape(double order) {
  return std::make_shared<const Transform>(Transform{LogPowerTransform{order}});
}

std::optional<double> log_power_order(const Shape& shape) {
  const auto* transform = std::get_if<std::shared_ptr<const Transform>>(&shape);
  const auto* known = transform != nullptr ? (*transform)->evaluate.target<LogPowerTransform>() : nullptr;
  return known != nullptr ? std::optional(known->order) : std::nullopt;
}

double log_power_offset(double order) {
  using namespace boost::math::policies;
  return -boost::math::digamma(order, policy<promote_double<false>>());
}

double log_power(double order, double lag) {
  return std::pow(lag, order - 1) / std::tgamma(order) * (std::log(lag) + log_power_offset(order));
}

}  // namespace sincconv::internal
