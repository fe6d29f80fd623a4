#include "mode_system.hpp"

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

#include "not_applicable.hpp"

namespace sincconv::baselines {

ModeSystem::ModeSystem(const internal::System& system, const KernelAccuracy& accuracy)
    : system_(system), equations_(system), gains_(system.memory.size()), reduced_(system.states()) {
  std::vector<Kernel> kernels;
  for (std::size_t term = 0; term < system.memory.size(); ++term) {
    const auto& [kernel, initial] = system.memory[term];
    const auto index = static_cast<std::size_t>(std::ranges::find(kernels, kernel) - kernels.begin());
    const bool fresh = index == kernels.size();
    if (fresh) {
      kernels.push_back(kernel);
      chains_.push_back(kernel_modes(kernel, accuracy));
    }
    for (Chain& chain : chains_[index]) {
      for (ModeSet& modes : chain) {
        if (fresh) sets_.push_back(&modes);
        const bool last = &modes == &chain.back();
        stages_.push_back({&modes, size_, term, &modes == &chain.front(), last, last && initial != 0 ? 0.0 : 1.0});
        size_ += modes.size();
        modes_ += modes.modes();
      }
    }
  }
  constexpr std::size_t most_modes = 5'000'000;  // the integrators keep about twenty vectors of them
  if (size_ > most_modes) throw NotApplicable("its " + std::to_string(modes_) + " modes would need too much memory");
}

double ModeSystem::fastest_rate() const {
  double fastest = 0;
  for (const ModeSet* modes : sets_) fastest = std::max(fastest, modes->fastest_rate());
  return fastest;
}

void ModeSystem::load(const double* w) {
  const std::span<double> v = equations_.v();
  for (std::size_t term = 0; term < v.size(); ++term) v[term] = system_.memory[term].initial;
  for (Stage& stage : stages_) {
    stage.output = stage.modes->output(w + stage.offset);
    if (stage.last) v[stage.term] += stage.output;
  }
}

void ModeSystem::derivative(const double* w, double* out) const {
  double input = 0;
  for (const Stage& stage : stages_) {
    if (stage.first) input = equations_.integrands()[stage.term];
    stage.modes->derivative(w + stage.offset, input, out + stage.offset);
    input = stage.output;
  }
}

bool ModeSystem::prepare(double gamma) {
  // A Jacobian costs about as much as one evaluation, and a fresh one lets a single Newton iteration do.
  constexpr int solves_for_each_jacobian = 10;
  if (gamma == gamma_ && ++solves_ < solves_for_each_jacobian) return true;
  for (ModeSet* modes : sets_) modes->prepare(gamma);
  std::ranges::fill(gains_, 0.0);
  double gain = 1;
  for (const Stage& stage : stages_) {
    gain = (stage.first ? 1 : gain) * stage.modes->gain();
    if (stage.last) gains_[stage.term] += gain;
  }
  equations_.differentiate();
  solves_ = 0;
  const bool regular = equations_.factor(gains_);
  gamma_ = regular ? gamma : 0;
  return regular;
}

bool ModeSystem::solve_newton(double gamma, const double* b, double* x, std::span<double> a) {
  if (!prepare(gamma)) return false;
  std::ranges::fill(reduced_, 0.0);
  std::ranges::copy(a, reduced_.begin());
  const std::span<double> terms = std::span(reduced_).subspan(system_.unknowns);
  double signal = 0;
  for (Stage& stage : stages_) {
    stage.response = stage.modes->response(b + stage.offset);
    signal = stage.response + (stage.first ? 0 : stage.modes->gain() * signal);
    if (stage.last) terms[stage.term] += signal;
  }
  equations_.solve(reduced_);
  std::copy_n(reduced_.begin(), a.size(), a.begin());
  for (const Stage& stage : stages_) {
    if (stage.first) signal = terms[stage.term];
    stage.modes->solve(b + stage.offset, signal, x + stage.offset);
    signal = stage.response + stage.modes->gain() * signal;
  }
  return true;
}

void ModeSystem::error_weights(const double* w, double relative, double absolute, std::size_t length, double* out) {
  // SUNDIALS averages over all components, but the errors of the modes of one output add up.
  const double undilute = std::sqrt(static_cast<double>(length) / static_cast<double>(stages_.size()));
  const auto fill = loops().fill;
  for (Stage& stage : stages_) {
    const double initial = stage.last ? system_.memory[stage.term].initial : 0;
    stage.seen = std::max(stage.seen, std::abs(initial + stage.modes->output(w + stage.offset)));
    fill(stage.modes->size(), undilute / (relative * std::max(stage.seen, stage.assumed) + absolute),
         out + stage.offset);
  }
}

bool ModeSystem::correct_magnitudes() {
  constexpr double much_less = 0.03;
  bool repeat = false;
  for (Stage& stage : stages_) {
    if (stage.seen == 0) continue;
    repeat = repeat || stage.seen < much_less * stage.assumed;
    stage.assumed = std::exchange(stage.seen, 0);
  }
  return repeat;
}

}  // namespace sincconv::baselines
