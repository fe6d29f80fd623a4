#include "collocation/memory_terms.hpp"
#include "sincconv/internal/simd.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace sincconv::internal {

MemoryTerms::MemoryTerms(const Layout& layout, const Approximation& approximation, Store& store)
    : layout_(layout), perturbation_(approximation.perturbation), cancelled_(layout.terms) {
  Approximation common = approximation;
  constexpr std::size_t few = 4;  // kernels, whose own tables fit into the cache and save weighing their modes
  // A power times a logarithm has the rates of that power, which is there too.
  const auto has_twin = [](const Layout::Group& group) { return traits_of(group.kernel).logarithm; };
  if (layout.groups.size() > few || std::ranges::any_of(layout.groups, has_twin)) common.ladder = make_shared_ladder();
  for (const Layout::Group& source : layout.groups) {
    Group& group = groups_.emplace_back();
    for (const std::size_t k : source.terms) group.initial.push_back(layout.system.memory[k].initial);
    group.memory = convolution_with(source.kernel, group.initial, common, store);
    for (std::size_t c = 0; c < source.terms.size(); ++c) cancelled_[source.terms[c]] = std::abs(group.initial[c]);
    for (const Impulse& impulse : group.memory->traits().impulses)
      longest_echo_ = std::max(longest_echo_, impulse.delay);
  }
}

void MemoryTerms::prepare(const Panel& panel, PanelMemory& out) {
  const std::size_t n = panel.rule->size();
  out.past.reshape(n, layout_.terms);
  out.weights.resize(groups_.size());
  out.cancelled = cancelled_;
  for (std::size_t g = 0; g < groups_.size(); ++g) {
    const auto& terms = layout_.groups[g].terms;
    out.weights[g].zero(n, n);
    gathered_.zero(n, terms.size());
    groups_[g].memory->prepare(panel, out.weights[g], gathered_);
    groups_[g].dilate(out.weights[g]);
    for (std::size_t c = 0; c < terms.size(); ++c) {
      const Group& group = groups_[g];
      const MemoryTraits& traits = group.memory->traits();
      const bool cancels = (!traits.power || traits.logarithm) && c < group.extents.size();
      const double initial =
          group.initial[c] + (cancels ? perturbation_.of_cancellation(group.extents[c].lasting, panels_) : 0);
      std::transform(gathered_.column(c), gathered_.column(c) + n, out.past.column(terms[c]),
                     [initial](double past) { return initial + past; });
    }
  }
  if (pulses_.empty()) return;
  const Matrix& pulses = pulses_.at_nodes(panel, layout_.terms);
  for (const auto& [group, first, end] : layout_.runs) {
    simd::multiply(n, n, end - first, out.weights[group].data(), n, pulses.column(first), n, out.past.column(first), n,
                   true);
  }
}

void MemoryTerms::Group::dilate(Matrix& values) const {
  if (dilation == 1) return;
  for (double& value : values.all()) value *= dilation;
}

void MemoryTerms::enter_stretch(double from, double to) {
  const double lost = layout_.system.shift_at(to) - layout_.system.shift_at(from);
  const double dilation = to > from ? perturbation_.dilation(lost / (to - from)) : 1;
  // An impulse hands on the integrand's value, not its area.
  for (Group& group : groups_) group.dilation = group.memory->traits().impulses.empty() ? dilation : 1;
}

void MemoryTerms::blur_jump(double doubt, const Matrix& before, Matrix& after) {
  const double length = layout_.system.interval.length();
  for (std::size_t k = 0; k < layout_.terms; ++k) {
    Group& group = groups_[layout_.group_of[k]];
    const double area = doubt * std::abs(after(0, layout_.integrand(k)) - before(0, layout_.integrand(k)));
    if (!(area > 0 && std::isfinite(area)) || !group.memory->traits().impulses.empty()) continue;
    const double amount = area * group.memory->mass(length) / length;
    shift(k, amount);
    after(0, layout_.memory(k)) += amount;
  }
}

void MemoryTerms::gather(std::span<const std::size_t> terms, const Matrix& values) {
  gathered_.reshape(values.rows(), terms.size());
  for (std::size_t c = 0; c < terms.size(); ++c) {
    std::copy_n(values.column(layout_.integrand(terms[c])), values.rows(), gathered_.column(c));
  }
}

void MemoryTerms::find_inner_errors(const Panel& panel, const Matrix& values, std::vector<double>& errors) {
  for (std::size_t g = 0; g < groups_.size(); ++g) {
    if (!groups_[g].memory->traits().delayed) continue;
    const auto& terms = layout_.groups[g].terms;
    gather(terms, values);
    std::vector<double> own(terms.size());
    groups_[g].memory->add_inner_errors(panel, gathered_, own);
    errors.resize(layout_.terms);
    for (std::size_t c = 0; c < terms.size(); ++c) errors[terms[c]] = own[c];
  }
}

void MemoryTerms::append(const Panel& panel, const Matrix& values) {
  ++panels_;
  const Matrix* const pulses = pulses_.empty() ? nullptr : &pulses_.at_nodes(panel, layout_.terms);
  for (std::size_t g = 0; g < groups_.size(); ++g) {
    const auto& terms = layout_.groups[g].terms;
    gather(terms, values);
    for (std::size_t c = 0; pulses != nullptr && c < terms.size(); ++c) {
      for (std::size_t i = 0; i < values.rows(); ++i) gathered_(i, c) += (*pulses)(i, terms[c]);
    }
    groups_[g].dilate(gathered_);
    groups_[g].memory->append(panel, gathered_);
    if (groups_[g].memory->traits().cancels) note_cancellation(groups_[g], terms, values, panel.length);
  }
}

/// The rounding errors of a term's largest values stay in its past, unless those values were too brief to leave much
/// behind. Where delayed parts of a kernel cancel, so do the errors of each part.
void MemoryTerms::note_cancellation(Group& group, std::span<const std::size_t> terms, const Matrix& values,
                                    double length) {
  group.elapsed += length;
  group.extents.resize(terms.size());
  constexpr double outdated = 1.25;  // a kernel's integral can be costly, and only its order of magnitude counts
  if (group.elapsed > outdated * group.mass_lag) {
    group.mass_lag = group.elapsed;
    group.mass = group.memory->mass(group.elapsed);
  }
  const double mean_kernel = group.mass / group.mass_lag;
  const std::size_t last = values.rows() - 1;
  for (std::size_t c = 0; c < terms.size(); ++c) {
    auto& [peak, area, lasting] = group.extents[c];
    peak = std::max(peak, std::abs(values(last, layout_.memory(terms[c])) - group.initial[c]));
    area += length * std::abs(values(last / 2, layout_.integrand(terms[c])));
    lasting = std::min(peak, area * mean_kernel);
    cancelled_[terms[c]] = std::abs(group.initial[c]) + (group.memory->traits().cut_off ? area * mean_kernel : lasting);
  }
}

void MemoryTerms::prepare_point(double time, const Matrix& before, PanelMemory& out) const {
  out.past.reshape(1, layout_.terms);
  std::copy_n(before.column(layout_.memory(0)), layout_.terms, out.past.data());
  out.weights.resize(groups_.size());
  for (std::size_t g = 0; g < groups_.size(); ++g) {
    out.weights[g].zero(1, 1);
    for (const Impulse& impulse : groups_[g].memory->traits().impulses) {
      const double factor = impulse.factor;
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

void MemoryTerms::note_jump(double time, const Matrix& before, const Matrix& after) {
  if (longest_echo_ == 0) return;
  jumps_.erase(jumps_.begin(), jumps_.lower_bound(time - 2 * longest_echo_));
  std::vector<double>& jump = jumps_[time];
  jump.resize(layout_.terms);
  for (std::size_t k = 0; k < layout_.terms; ++k) {
    jump[k] += after(0, layout_.integrand(k)) - before(0, layout_.integrand(k));
  }
}

void MemoryTerms::shift(std::size_t term, double amount) {
  const std::size_t g = layout_.group_of[term];
  const auto& terms = layout_.groups[g].terms;
  const auto column = static_cast<std::size_t>(std::ranges::find(terms, term) - terms.begin());
  if (groups_[g].memory->shift(column, amount)) return;
  double& initial = groups_[g].initial[column];
  initial += amount;
  cancelled_[term] = std::max(cancelled_[term], std::abs(initial));
}

void MemoryTerms::delay_jump(double time, const Matrix& before, const Matrix& after, Lateness lateness) {
  std::vector<double> areas(layout_.terms);
  for (std::size_t k = 0; k < layout_.terms; ++k) {
    const double area = (before(0, layout_.integrand(k)) - after(0, layout_.integrand(k))) * lateness.amount;
    areas[k] = std::isfinite(area) ? area : 0;
  }
  pulses_.add(time, lateness.duration, std::move(areas));
}

bool MemoryTerms::any(bool MemoryTraits::*trait) const {
  return std::ranges::any_of(groups_, [&](const Group& group) { return group.memory->traits().*trait; });
}

bool MemoryTerms::all(bool MemoryTraits::*trait) const {
  return std::ranges::all_of(groups_, [&](const Group& group) { return group.memory->traits().*trait; });
}

bool MemoryTerms::prefers_even_panels() const {
  return std::ranges::any_of(groups_, &MemoryOperator::prefers_even_panels, &Group::memory);
}

double MemoryTerms::singular_exponent() const {
  double least = INFINITY;
  for (const Group& group : groups_) least = std::min(least, group.memory->singular_exponent());
  return least;
}

BreakpointImages MemoryTerms::images() const {
  BreakpointImages together;
  for (const Group& group : groups_) {
    const BreakpointImages own = group.memory->images();
    for (const auto lags : {&BreakpointImages::sharp, &BreakpointImages::narrow, &BreakpointImages::rows}) {
      (together.*lags).insert((together.*lags).end(), (own.*lags).begin(), (own.*lags).end());
    }
  }
  return together;
}

std::size_t MemoryTerms::size() const {
  std::size_t sum = 0;
  for (const Group& group : groups_) sum += group.memory->size();
  return sum;
}

}  // namespace sincconv::internal
