#include "memory/memory.hpp"

#include <algorithm>

namespace sincconv::internal {

Memory::Memory(const Layout& layout, const Approximation& approximation, Store& store)
    : layout_(layout), seed_(approximation.gain == 1 ? 0 : epsilon), cancelled_(layout.terms) {
  for (const Layout::Group& source : layout.groups) {
    const auto terms = KernelAccess::terms(source.kernel);
    Group& group = groups_.emplace_back();
    for (const std::size_t k : source.terms) group.initial.push_back(layout.system.memory[k].initial);
    group.convolution = make_convolution(terms, group.initial, approximation, store);
    for (std::size_t c = 0; c < source.terms.size(); ++c) cancelled_[source.terms[c]] = std::abs(group.initial[c]);
    for (const KernelTerm& term : terms) {
      const auto* power = std::get_if<PowerShape>(&term.shape);
      group.power = group.power && power != nullptr && power->rate == 0.0 && term.delay == 0;
      const bool impulse = std::holds_alternative<ImpulseShape>(term.shape);
      const bool delayed = term.delay > 0 && !impulse;
      const bool cut_off = delayed && terms.size() > 1;
      group.delayed = group.delayed || delayed;
      group.cut_off = group.cut_off || cut_off;
      group.cancels = group.cancels || cut_off || (power != nullptr ? power->order != 1 : !impulse);
      if (!impulse) continue;
      group.impulses.push_back(term);
      longest_echo_ = std::max(longest_echo_, term.delay);
    }
  }
}

void Memory::prepare(const Panel& panel, PanelMemory& out) {
  const std::size_t n = panel.rule->size();
  out.past.reshape(n, layout_.terms);
  out.weights.resize(groups_.size());
  out.cancelled = cancelled_;
  for (std::size_t g = 0; g < groups_.size(); ++g) {
    const auto& terms = layout_.groups[g].terms;
    out.weights[g].zero(n, n);
    gathered_.zero(n, terms.size());
    groups_[g].convolution->prepare(panel, out.weights[g], gathered_);
    for (std::size_t c = 0; c < terms.size(); ++c) {
      // Where the past cancels, both tracks could arrive at an exact zero, from which nothing grows again.
      const bool seeded = !groups_[g].power && c < groups_[g].extents.size();
      const double initial = groups_[g].initial[c] + (seeded ? seed_ * groups_[g].extents[c].seed : 0);
      std::transform(gathered_.column(c), gathered_.column(c) + n, out.past.column(terms[c]),
                     [initial](double past) { return initial + past; });
    }
  }
}

void Memory::gather(std::span<const std::size_t> terms, const Matrix& values) {
  gathered_.reshape(values.rows(), terms.size());
  for (std::size_t c = 0; c < terms.size(); ++c) {
    std::copy_n(values.column(layout_.integrand(terms[c])), values.rows(), gathered_.column(c));
  }
}

void Memory::find_inner_errors(const Panel& panel, const Matrix& values, std::vector<double>& errors) {
  for (std::size_t g = 0; g < groups_.size(); ++g) {
    if (!groups_[g].delayed) continue;
    const auto& terms = layout_.groups[g].terms;
    gather(terms, values);
    std::vector<double> own(terms.size());
    groups_[g].convolution->add_inner_errors(panel, gathered_, own);
    errors.resize(layout_.terms);
    for (std::size_t c = 0; c < terms.size(); ++c) errors[terms[c]] = own[c];
  }
}

void Memory::append(const Panel& panel, const Matrix& values) {
  for (std::size_t g = 0; g < groups_.size(); ++g) {
    const auto& terms = layout_.groups[g].terms;
    gather(terms, values);
    groups_[g].convolution->append(panel, gathered_);
    if (groups_[g].cancels) note_cancellation(groups_[g], terms, values, panel.length);
  }
}

/// The rounding errors of a term's largest values stay in its past, unless those values were too brief to leave much
/// behind. Where delayed parts of a kernel cancel, so do the errors of each part.
void Memory::note_cancellation(Group& group, std::span<const std::size_t> terms, const Matrix& values, double length) {
  group.elapsed += length;
  group.extents.resize(terms.size());
  if (group.elapsed > 1.25 * group.gain_lag) {  // a kernel's integral can be costly
    group.gain_lag = group.elapsed;
    group.gain = group.convolution->gain(group.elapsed);
  }
  const double mean_kernel = group.gain / group.gain_lag;
  const std::size_t last = values.rows() - 1;
  for (std::size_t c = 0; c < terms.size(); ++c) {
    auto& [peak, mass, seed] = group.extents[c];
    peak = std::max(peak, std::abs(values(last, layout_.memory(terms[c])) - group.initial[c]));
    mass += length * std::abs(values(last / 2, layout_.integrand(terms[c])));
    seed = std::min(peak, mass * mean_kernel);
    cancelled_[terms[c]] = std::abs(group.initial[c]) + (group.cut_off ? mass * mean_kernel : seed);
  }
}

void Memory::prepare_point(double time, const Matrix& before, PanelMemory& out) const {
  out.past.reshape(1, layout_.terms);
  std::copy_n(before.column(layout_.memory(0)), layout_.terms, out.past.data());
  out.weights.resize(groups_.size());
  for (std::size_t g = 0; g < groups_.size(); ++g) {
    out.weights[g].zero(1, 1);
    for (const KernelTerm& impulse : groups_[g].impulses) {
      const double factor = impulse.factor.real();
      if (impulse.delay == 0) out.weights[g](0, 0) += factor;
      const double slack = rounding(time, impulse.delay);
      const auto echo = jumps_.lower_bound(time - impulse.delay - slack);
      const bool echoes = echo != jumps_.end() && echo->first <= time - impulse.delay + slack;
      for (const std::size_t k : layout_.groups[g].terms) {
        if (impulse.delay == 0) {
          out.past(0, k) -= factor * before(0, layout_.integrand(k));
        } else if (echoes) {
          out.past(0, k) += factor * echo->second[k];
        }
      }
    }
  }
}

void Memory::note_jump(double time, const Matrix& before, const Matrix& after) {
  if (longest_echo_ == 0) return;
  jumps_.erase(jumps_.begin(), jumps_.lower_bound(time - 2 * longest_echo_));
  std::vector<double>& jump = jumps_[time];
  jump.resize(layout_.terms);
  for (std::size_t k = 0; k < layout_.terms; ++k) {
    jump[k] = after(0, layout_.integrand(k)) - before(0, layout_.integrand(k));
  }
}

bool Memory::keeps_small_values() const { return std::ranges::none_of(groups_, &Group::cancels); }

bool Memory::prefers_even_panels() const {
  return std::ranges::any_of(groups_, &Convolution::prefers_even_panels, &Group::convolution);
}

std::size_t Memory::size() const {
  std::size_t sum = 0;
  for (const Group& group : groups_) sum += group.convolution->size();
  return sum;
}

}  // namespace sincconv::internal
