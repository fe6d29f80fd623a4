#include "collocation/continuation.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace sincconv::internal {

Continuation::Continuation(const Context& context, std::unique_ptr<LinearSolver> linear, FunctionalTerms* functionals)
    : context_(context),
      newton_(context.layout, *this, context.stats, std::move(linear), functionals),
      unused_(context.layout.states) {}

template <class Call>
void Continuation::blend(const Times& times, const double* state, std::span<double> out, const Call& call) {
  const Layout& layout = context_.layout;
  earlier_state_.assign(state, state + layout.states);
  for (std::size_t k = 0; k < layout.terms; ++k) earlier_state_[layout.memory(k)] -= jump_.shifts[k];
  Times before = times;
  before.side = jump_.side_before;
  earlier_.assign(out.begin(), out.end());
  call(before, earlier_state_.data(), earlier_.data());
  call(times, state, out.data());
  for (std::size_t c = 0; c < out.size() && share_ < 1; ++c) {
    if (out[c] != earlier_[c]) out[c] = share_ == 0 ? earlier_[c] : std::lerp(earlier_[c], out[c], share_);
  }
}

void Continuation::equations(const Times& times, const double* state, double* out) {
  blend(times, state, {out, context_.layout.states},
        [&](const Times& at, const double* x, double* to) { context_.evaluator.equations(at, x, to); });
}

void Continuation::jacobian(const Times& times, const double* state, double* out) {
  blend(times, state, {out, context_.system().pattern.size()}, [&](const Times& at, const double* x, double* to) {
    context_.evaluator.equations(at, x, unused_.data());
    context_.evaluator.jacobian(at, x, to);
  });
}

void Continuation::outputs(const Times& /*times*/, const double* /*state*/, double* out) {
  std::fill_n(out, context_.layout.outputs, 0.0);
}

bool Continuation::solve(const Times& times, const PanelMemory& memory, Matrix& values, Bearing& bearing) {
  constexpr double enough = 1e-6;  // to tell the roots apart; the caller polishes the last
  // The second solve takes the Jacobian at the root.
  for (int round = 0; round < 2; ++round) {
    if (newton_.solve(times, memory, {.tolerance = enough}, values) != NewtonOutcome::converged) return false;
  }
  const auto slopes = newton_.jacobian().entries().all();
  bearing.slopes.assign(slopes.begin(), slopes.end());
  bearing.markers.resize(context_.system().poles > 0 ? context_.system().markers : 0);
  if (bearing.markers.empty()) return true;
  blend(times, values.data(), bearing.markers,
        [&](const Times& at, const double* x, double* to) { context_.evaluator.markers(at, x, to); });
  return true;
}

/// Whether some equation's slope along the step has changed by more than half.
bool Continuation::has_turned(const Bearing& from, const Bearing& to, const Matrix& start, const Matrix& end) const {
  const Layout& layout = context_.layout;
  for (std::size_t r = 0; r < layout.unknowns; ++r) {
    double change = 0;
    double size = 0;
    for (const auto [entry, column] : layout.row(r)) {
      const double step = column < layout.unknowns ? end(0, column) - start(0, column) : 0;
      change += (to.slopes[entry] - from.slopes[entry]) * step;
      size += std::max(std::abs(to.slopes[entry]), std::abs(from.slopes[entry])) * std::abs(step);
    }
    if (std::abs(change) > size / 2) return true;
  }
  return false;
}

bool Continuation::passes_pole(const Bearing& from, const Bearing& to) const {
  for (std::size_t m = 0; m < context_.system().poles; ++m) {
    if (from.markers[m] * to.markers[m] < 0) return true;
  }
  return false;
}

bool Continuation::follow(const Times& after, const PanelMemory& memory, Jump jump, Matrix& values) {
  jump_ = jump;
  share_ = 0;
  Bearing bearing;
  if (!solve(after, memory, values, bearing)) return false;
  // A slope that still changes over so short a step has a kink.
  constexpr double at_a_kink = 1e-12;
  constexpr int most_steps = 500;  // a slope may halve on each, and a diode's falls by twenty decades
  Bearing next;
  Matrix trial;
  double done = 0;
  double stride = 1;
  for (int step = 0; step < most_steps && done < 1 && stride > epsilon; ++step) {
    share_ = std::min(done + stride, 1.0);
    trial = values;
    if (solve(after, memory, trial, next) && !passes_pole(bearing, next) &&
        (stride < at_a_kink || !has_turned(bearing, next, values, trial))) {
      done = share_;
      stride *= 2;
      std::swap(values, trial);
      std::swap(bearing, next);
    } else {
      stride = (share_ - done) / 4;
    }
  }
  return done == 1;
}

}  // namespace sincconv::internal
