#include "records/superposition.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

namespace sincconv::internal {

Superposition::Cursor::Cursor(const Superposition& owner) : owner_(owner), state_(owner.states) {
  for (const auto& convolution : owner.convolutions) cursors_.emplace_back(*convolution);
}

std::span<const double> Superposition::Cursor::at(double t) {
  std::ranges::fill(state_, 0.0);
  if (owner_.free) owner_.free->trajectory.evaluate(t - owner_.start, state_);
  for (auto& cursor : cursors_) cursor.add(t, state_.data());
  return state_;
}

Superposer::Superposer(std::vector<Input> inputs, Interval interval, std::size_t states, StepSolver solver)
    : inputs_(std::move(inputs)), interval_(interval), states_(states), solver_(std::move(solver)) {
  for (Input& input : inputs_) trees_.push_back(std::make_shared<const MomentTree>(std::move(input.signal)));
}

std::optional<Superposition> Superposer::make(Effort effort) const {
  constexpr double nesting = 1e-3;        // over such a range, a power of the lag loses at most three digits
  constexpr double negligible = 0x1p-44;  // of a row: over that lag it is constant, where S has hardly begun
  Superposition sum{interval_.start, states_, {}, {}};
  const auto solve = [&](std::span<const double> forcing, double length) {
    auto result = solver_(forcing, length, effort.tolerance);
    if (!result) return result;
    sum.panels += result->trajectory.panels();
    sum.nodes += result->trajectory.nodes();
    sum.estimate = std::max(sum.estimate, result->error_estimate);
    return result;
  };
  sum.free = solve({}, interval_.length());
  if (!sum.free) return {};
  if (sum.free->trajectory.panels() == 0) sum.free = nullptr;

  for (std::size_t i = 0; i < inputs_.size(); ++i) {
    const double row = std::min(trees_[i]->signal().shortest_piece(), interval_.length());
    const double shortest = std::max(negligible * row, 1e-280);
    std::vector<std::shared_ptr<const Result>> solves;
    for (double length = interval_.length(); solves.empty() || (effort.nested && length > row); length *= nesting) {
      solves.insert(solves.begin(), solve(std::span(inputs_[i].shares).first(states_), length));
      if (!solves.front()) return {};
    }
    Response response(solves, shortest, effort.tolerance);
    sum.convolutions.push_back(std::make_shared<const RecordConvolution>(trees_[i], std::move(response), effort.terms));
  }
  return sum;
}

std::vector<double> Superposer::check_times() const {
  constexpr std::size_t count = 96;
  std::vector<double> times{interval_.end};
  const auto scattered = [](std::size_t k) { return std::fmod(static_cast<double>(k + 1) * std::numbers::phi, 1.0); };
  for (std::size_t k = 0; k < count; ++k) times.push_back(interval_.start + scattered(k) * interval_.length());
  for (std::size_t i = 0; i < inputs_.size(); ++i) {
    const Signal& signal = trees_[i]->signal();
    for (std::size_t k = 0; k < std::min(count, signal.pieces()); ++k) {
      times.push_back(signal.edge(1 + static_cast<std::size_t>(scattered(k) * static_cast<double>(signal.pieces()))));
    }
    const Interval highest = inputs_[i].highest;
    for (double age = highest.length() / 16; age > 0 && highest.start + age < interval_.end; age *= 4) {
      times.push_back(highest.start + age);
    }
  }
  std::erase(times, interval_.start);
  std::ranges::sort(times);
  return times;
}

std::vector<double> Superposer::errors(const Superposition& fine, const Superposition& coarse) const {
  std::vector<double> gaps(states_);
  std::vector<double> sizes(states_);  // of the terms that add up to each state
  std::vector<double> term(states_);
  Superposition::Cursor fine_cursor(fine);
  Superposition::Cursor coarse_cursor(coarse);
  for (const double t : check_times()) {
    const auto a = fine_cursor.at(t);
    const auto b = coarse_cursor.at(t);
    if (fine.free) fine.free->trajectory.evaluate(t - fine.start, term);
    for (std::size_t s = 0; s < states_; ++s) {
      const double gap = std::abs(a[s] - b[s]);
      gaps[s] = std::isfinite(gap) ? std::max(gaps[s], gap) : INFINITY;
      sizes[s] = std::max({sizes[s], std::abs(a[s]), std::abs(term[s])});
    }
  }

  // The difference is sampled at a few hundred times. If it is noise, its largest value among millions is about twice
  // as large, and the factor 2 of marching comes on top.
  constexpr double sampling_margin = 4;
  std::vector<double> errors(states_);
  for (std::size_t s = 0; s < states_; ++s) {
    errors[s] = sampling_margin * gaps[s] + (fine.estimate + 4 * epsilon) * sizes[s];
  }
  for (std::size_t i = 0; i < inputs_.size(); ++i) {
    const Input& input = inputs_[i];
    const Response& response = fine.convolutions[i]->response();
    // The error that both solves of a response share is smooth, and meets only the slow part of the input.
    constexpr double slow = 1.0 / 16;
    const double level = trees_[i]->largest_mean(slow);
    for (std::size_t s = 0; s < states_; ++s) {
      double misfit = input.total_misfit / interval_.length() * response.variation(interval_.length(), s);
      for (const auto& [octave, worst] : input.worst_misfit) {
        misfit = std::max(misfit, worst * response.variation(std::ldexp(1.0, octave), s));
      }
      errors[s] += fine.estimate * response.peak(s) * level + response.flaws(s) * input.peak + 2 * misfit;
    }
  }
  return errors;
}

}  // namespace sincconv::internal
