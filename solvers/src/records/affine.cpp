#include "records/affine.hpp"

#include <algorithm>
#include <cmath>
#include <exception>
#include <limits>
#include <numbers>

namespace sincconv::internal {
namespace {

struct ConstantSystem final : System {
  [[nodiscard]] std::unique_ptr<Evaluator> evaluator() const override;
  std::vector<double> forcing;
};

class ConstantEvaluator final : public Evaluator {
 public:
  explicit ConstantEvaluator(const ConstantSystem& system) : system_(system) {}

  void equations(const Times& times, const double* state, double* out) override {
    const std::size_t n = times.offset.size();
    for (std::size_t row = 0; row < system_.forcing.size(); ++row) std::fill_n(out + row * n, n, system_.forcing[row]);
    for (const JacobianEntry& entry : system_.pattern) {
      const double factor = entry.constant.value_or(0);
      for (std::size_t i = 0; i < n; ++i) out[entry.row * n + i] += factor * state[entry.column * n + i];
    }
  }
  void jacobian(const Times& /*times*/, const double* /*state*/, double* /*out*/) override {}
  void outputs(const Times& times, const double* state, double* out) override {
    std::copy_n(state, times.offset.size() * system_.outputs, out);
  }

 private:
  const ConstantSystem& system_;
};

std::unique_ptr<Evaluator> ConstantSystem::evaluator() const { return std::make_unique<ConstantEvaluator>(*this); }

class Prober {
 public:
  Prober(const StateFunction& function, std::size_t states, std::size_t rows)
      : function_(function), states_(states), rows_(rows), origin_(at(std::vector<double>(states))) {}

  /// The differences along each axis, over this distance.
  [[nodiscard]] Coefficients slopes(double distance) const {
    Coefficients entries;
    for (std::size_t column = 0; column < states_; ++column) {
      std::vector<double> state(states_);
      state[column] = distance;
      const std::vector<double> values = at(state);
      for (std::size_t row = 0; row < rows_; ++row) {
        if (values[row] != origin_[row]) entries.push_back({row, column, (values[row] - origin_[row]) / distance});
      }
    }
    return entries;
  }

  /// Whether the entries give the functions at a state of about this size.
  [[nodiscard]] bool predicts(const Coefficients& entries, double size) const {
    std::vector<double> state(states_);
    for (std::size_t s = 0; s < states_; ++s) {
      state[s] = size * (1 + std::fmod(static_cast<double>(s + 1) * std::numbers::phi, 1.0));
    }
    std::vector<double> defects = at(state);
    std::vector<double> scales(rows_);
    for (const JacobianEntry& entry : entries) {
      const double term = entry.constant.value_or(0) * state[entry.column];
      defects[entry.row] -= term;
      scales[entry.row] += std::abs(term);
    }
    constexpr double roundings = 1000 * std::numeric_limits<double>::epsilon();
    for (std::size_t row = 0; row < rows_; ++row) {
      const double bound = roundings * (scales[row] + std::abs(origin_[row]));
      if (!(std::abs(defects[row] - origin_[row]) <= bound && std::isfinite(bound))) return false;
    }
    return true;
  }

 private:
  [[nodiscard]] std::vector<double> at(const std::vector<double>& state) const {
    std::vector<double> values(rows_);
    function_(state.data(), values.data());
    return values;
  }

  const StateFunction& function_;
  std::size_t states_;
  std::size_t rows_;
  std::vector<double> origin_;
};

}  // namespace

std::optional<Coefficients> probe_coefficients(const StateFunction& function, std::size_t states, std::size_t rows) {
  // Most functions fail at the small distance, and never see the large one, at which the forcing rounds away.
  constexpr double near = 0.25;
  constexpr double far = 0x1p60;
  try {
    const Prober prober(function, states, rows);
    if (!prober.predicts(prober.slopes(near), near)) return {};
    Coefficients entries = prober.slopes(far);
    for (const double size : {near, -near, far, -far}) {
      if (!prober.predicts(entries, size)) return {};
    }
    return entries;
  } catch (const std::exception&) {
    return {};  // the state was outside its domain; if it throws at any state, marching will meet that too
  }
}

std::shared_ptr<const System> constant_system(const System& model, const Coefficients& coefficients,
                                              std::span<const double> forcing, double length, bool keep_initial) {
  auto system = std::make_shared<ConstantSystem>();
  system->interval = {0, length};
  system->unknowns = model.unknowns;
  system->memory = model.memory;
  for (auto& term : system->memory) term.initial = keep_initial ? term.initial : 0;
  system->outputs = model.states();
  system->pattern = coefficients;
  system->has_jacobian = system->linear = system->waypoints_known = true;
  system->complex = model.complex;
  system->has_sensitivities = model.has_sensitivities;
  system->forcing.assign(forcing.begin(), forcing.end());
  return system;
}

}  // namespace sincconv::internal
