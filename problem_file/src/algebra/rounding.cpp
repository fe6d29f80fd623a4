#include "algebra/rounding.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <numeric>

#include "algebra/arithmetic.hpp"
#include "special/inverse_transform.hpp"

namespace sincconv::reader {
namespace {

constexpr double unit = own_rounding(Op::add);

// Relative changes of the states, with no pattern that could cancel in a sum.
constexpr std::array directions{0.93, -0.61, 0.78, 0.52, -0.99, -0.71, 0.66, -0.85, 0.57, 0.88, -0.54};

// Whether doubles take this time for 0 at the origin, where a singularity must lie exactly.
bool is_at_root(const Instruction& time, double origin, double shift) {
  return time_since(time.operation, origin, shift) == 0;
}

}  // namespace

void RoundingControl::bound_errors(const Audit& audit, std::size_t count, Registers registers, bool careful) {
  // Constants, switches and the errors of states keep their columns until the registers grow.
  if (errors_.size() != audit.registers * registers.capacity) {
    errors_.assign(audit.registers * registers.capacity, 0.0);
    tangents_.assign(errors_.size(), 0.0);
    for (const auto& [index, constant] : audit.constants)
      std::fill_n(errors_.data() + index * registers.capacity, registers.capacity, std::abs(constant.low));
  }
  while (directions_.size() < count + directions.size())
    directions_.insert(directions_.end(), directions.begin(), directions.end());
  const bool vectorised = registers.width == 1 && !careful;
  for (std::span rest(audit.instructions); !rest.empty();) {
    std::size_t done = 1;
    if (vectorised && is_arithmetic(rest.front())) {
      done = bound_arithmetic(rest, {registers.data, registers.capacity, count}, errors_.data(), tangents_.data());
    } else if (!is_switch(rest.front().operation.op)) {
      bound_step(rest.front(), count, registers);
    }
    rest = rest.subspan(done);
  }
}

void RoundingControl::bound_step(const Instruction& step, std::size_t count, Registers registers) {
  const Node& node = step.operation;
  double* const error = errors_.data() + step.out * registers.capacity;
  double* const tangent = tangents_.data() + step.out * registers.capacity;
  if (node.op == Op::state) {  // only real programs watch states
    const double* const direction = directions_.data() + node.index % directions.size();
    std::transform(direction, direction + count, &registers.at(step.out, 0), tangent, std::multiplies());
    return;
  }
  if (node.op == Op::time) {
    for (std::size_t k = 0; k < count; ++k) {
      const double size = std::abs(registers.at(step.out, k));
      const double of_root = std::abs(node.low) + (step.a == no_node ? 0 : errors_[step.a * registers.capacity + k]);
      // Right at a root, doubles move the origin onto it, and so does double-double.
      error[k] = unit * size + (size > 8 * of_root ? of_root : 0);
    }
    return;
  }
  const Register second = step.b == no_node ? step.a : step.b;
  const double own = own_rounding(node.op);
  for (std::size_t k = 0, a = step.a * registers.capacity, b = second * registers.capacity; k < count; ++k, ++a, ++b) {
    const double value = registers.at(step.out, k);
    const double other = step.b == no_node ? 0 : registers.at(second, k);
    const Response slope = response(node, registers.at(step.a, k), other, value, !node.on_state);
    error[k] = carried(slope.to_a, errors_[a]) + carried(slope.to_b, errors_[b]) + own * std::abs(value);
    tangent[k] = (tangents_[a] == 0 ? 0 : slope.to_a * tangents_[a]) + slope.to_b * tangents_[b];
  }
  for (std::size_t k = 0; node.inverse && k < count; ++k) error[k] += node.inverse->error(registers.at(step.a, k));
}

// A residual is 0 by design, so a result is also measured against its response to the states. And it may pass through
// zero, so its sizes in the middle and at the end count at all times.
// Returns false if it must be done again, carefully.
bool RoundingControl::choose_times(const Audit& audit, const internal::Times& times, Registers registers,
                                   bool careful) {
  const std::size_t count = times.offset.size();
  const double precision = times.rounding.precision;
  bound_errors(audit, count, registers, careful);
  chosen_.clear();
  for (const Register result : audit.results) {
    const double* const error = errors_.data() + result * registers.capacity;
    const auto size = [&](std::size_t k) {
      const double tangent = std::abs(tangents_[result * registers.capacity + k]);
      return std::max(std::abs(registers.at(result, k)), std::isfinite(tangent) ? tangent : 0) - error[k];
    };
    const double elsewhere = std::isnan(times.side) ? 0 : std::max({0.0, size(count / 2), size(count - 1)});
    const double total = std::reduce(error, error + count);
    if (total <= precision * elsewhere) continue;
    if (std::isnan(total) && !careful) return false;
    for (std::size_t k = 0; k < count; ++k) {
      if (error[k] <= precision * elsewhere || error[k] <= precision * size(k)) continue;
      if (!std::isinf(registers.at(result, k)) || times.offset[k] != 0) chosen_.push_back(k);
    }
  }
  std::ranges::sort(chosen_);
  chosen_.erase(std::unique(chosen_.begin(), chosen_.end()), chosen_.end());
  if (registers.width == 1) return true;
  std::erase_if(chosen_, [&](std::size_t k) {
    const auto is_complex = [&](const Instruction& step) { return (&registers.at(step.out, k))[1] != 0; };
    return std::ranges::any_of(audit.instructions, is_complex);
  });
  return true;
}

// Moving all times by the same amount keeps their differences, on which a sum of ramps depends.
void RoundingControl::find_origin(const Audit& audit, double origin, double shift) {
  origin_ = shift == 0 ? Ball{origin} : Ball::rounded(DoubleDouble(origin) + shift);
  for (const Instruction& step : audit.instructions) {
    if (step.operation.op != Op::time || step.a != no_node || !is_at_root(step, origin, 0)) continue;
    origin_ = Ball::of(step.operation);
    return;
  }
}

Ball RoundingControl::since_root(const Instruction& time, double origin, const Ball& shift) const {
  return is_at_root(time, origin, shift.value.high) ? Ball{} : origin_ - Ball::of(time.operation) - shift;
}

// The expansions of all that depends on time alone. `balls` must hold the switches.
const std::vector<Series>& RoundingControl::expand(const Audit& audit, double origin, double direction,
                                                   std::span<const Ball> balls) {
  std::vector<double> key{origin, direction};
  for (const Instruction& step : audit.instructions) {
    if (is_switch(step.operation.op) && !step.operation.on_state) key.push_back(balls[step.out].value.high);
  }
  if (key == series_key_) return series_;
  series_key_ = std::move(key);
  series_.resize(audit.registers);
  for (const auto& [index, constant] : audit.constants) series_[index] = Series::line(Ball::of(constant));
  for (const Instruction& step : audit.instructions) {
    const Node& node = step.operation;
    if (node.on_state) break;
    if (node.steady) {
      series_[step.out] = Series::line(balls[step.out]);
    } else if (node.op == Op::time) {
      series_[step.out] = Series::line(since_root(step, origin, step.a == no_node ? Ball{} : balls[step.a]), direction);
    } else {
      series_[step.out] = apply(node, series_[step.a], step.b == no_node ? nullptr : &series_[step.b]);
    }
  }
  return series_;
}

void RoundingControl::run_precisely(const Audit& audit, const internal::Times& times, std::size_t k, bool new_times,
                                    Registers registers, std::span<Ball> balls) {
  const double offset = times.offset[k];
  const auto run = [&](const Instruction& step) -> Ball {
    const Node& node = step.operation;
    if (node.op == Op::state || is_switch(node.op)) return {registers.at(step.out, k)};
    if (node.op != Op::time) return apply(node, balls[step.a], step.b == no_node ? nullptr : &balls[step.b]);
    if (step.a != no_node) return since_root(step, times.origin, balls[step.a]) + Ball{offset};
    // Roots within one rounding of each other are one breakpoint, but away from it their difference counts.
    constexpr double away = 1e3;
    constexpr double deliberate = unit / 10;  // two roundings of one time seldom differ by so little
    const Ball apart = origin_ - Ball::of(node);
    const double gap = std::abs(apart.value.high);
    const bool is_away = std::abs(offset) > away * gap || gap < deliberate * std::abs(times.origin);
    return (is_away ? apart : since_root(step, times.origin, {})) + Ball{offset};
  };
  const auto is_lost = [](const Ball& x) { return !(x.error <= unit * std::abs(x.value.high)); };
  const auto on_state =
      std::ranges::find_if(audit.instructions, [](const Instruction& step) { return step.operation.on_state; });
  const std::span on_time(audit.instructions.begin(), on_state);
  if (new_times) {
    for (const auto& [index, constant] : audit.constants) balls[index] = Ball::of(constant);
    for (const Instruction& step : on_time) balls[step.out] = run(step);
    if (std::ranges::any_of(on_time, [&](const Instruction& step) { return is_lost(balls[step.out]); })) {
      const bool backwards = offset < 0 || (offset == 0 && times.side < times.origin);
      const std::vector<Series>& series = expand(audit, times.origin, backwards ? -1 : 1, balls);
      for (const Instruction& step : on_time) {
        Ball& ball = balls[step.out] = run(step);
        if (!is_lost(ball) || step.operation.steady) continue;
        // Far from its centre, or beyond a kink, a series says nothing. Then it disagrees with the value.
        const Ball near = series[step.out].at(std::abs(offset));
        const bool agrees = std::abs((near.value - ball.value).high) <= ball.error + near.error;
        if (std::isfinite(ball.value.high + ball.error) ? agrees && near.error < ball.error : !is_lost(near))
          ball = near;
      }
    }
  }
  for (const Instruction& step : std::span(on_state, audit.instructions.end())) balls[step.out] = run(step);
}

bool RoundingControl::refine(const Audit& audit, const internal::Times& times, bool new_times, Registers registers) {
  if (new_times) {
    if (!choose_times(audit, times, registers, false)) choose_times(audit, times, registers, true);
    if (chosen_.empty()) return false;
    balls_.resize(chosen_.size() * audit.registers);
    find_origin(audit, times.origin, times.shift);
  }
  for (std::size_t c = 0; c < chosen_.size(); ++c) {
    const std::size_t k = chosen_[c];
    const std::span balls(balls_.data() + c * audit.registers, audit.registers);
    run_precisely(audit, times, k, new_times, registers, balls);
    for (const Instruction& step : audit.instructions) registers.at(step.out, k) = balls[step.out].value.high;
    if (!times.rounding.biased) continue;
    for (const Register result : audit.results) {
      // An identity leaves 0 with a tiny bound, against which nothing could be measured.
      const auto& [value, error] = balls[result];
      const bool is_zero = value.high == 0 && error < times.rounding.precision;
      if (std::isfinite(error) && !is_zero) registers.at(result, k) = value.high + error;
    }
  }
  return !chosen_.empty();
}

void RoundingControl::write_errors(const Audit& audit, Register result, std::span<double> out) const {
  for (std::size_t c = 0; c < chosen_.size(); ++c) {
    const double error = balls_[c * audit.registers + result].error;
    if (std::isfinite(error)) out[chosen_[c]] = error;
  }
}

}  // namespace sincconv::reader
