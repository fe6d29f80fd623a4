// Accepting a panel: the difference of the tracks goes to the estimate, and the fine values go to the result.
#include <algorithm>
#include <cmath>
#include <functional>
#include <span>

#include "drive/stepper.hpp"
#include "sincconv/internal/simd.hpp"

namespace sincconv::internal {

/// Both tracks take a rounded breakpoint for the true one, and so show what follows it that much too early or too late.
/// An output errs by this share of its variation over the panel.
double Stepper::displaced_share() const {
  const bool may_be_echo = placement_.origin != context_.interval().start && memory().has_echoes();
  const double shift = std::abs(fine_->times().shift) + (may_be_echo ? epsilon / 2 * std::abs(placement_.origin) : 0);
  // The steep start of a singularity moves with its breakpoint.
  const bool is_clear = placement_.length < placement_.offset() / 4 && placement_.length > rounding(placement_.origin);
  return 2 * shift / (is_clear && may_be_echo ? placement_.length : placement_.next - placement_.origin);
}

Agreement Stepper::compare_tracks() {
  constexpr double parted = 1e-2;      // two digits are left
  constexpr double above_noise = 1e4;  // what the noise of many panels can add up to
  const Layout& layout = context_.layout;
  const SolvedPanel& coarse = coarse_.solved();
  const SolvedPanel& fine = fine_->solved();
  const auto gaps = transfer_(coarse, *fine.panel.rule, layout.output(0), layout.outputs).all();
  std::transform(gaps.begin(), gaps.end(), fine.values.column(layout.output(0)), gaps.begin(), std::minus());
  row_.resize(layout.outputs);
  samples_.resize(layout.outputs);
  simd::column_magnitudes(fine.values.rows(), layout.outputs, gaps.data(), row_.data());
  // Both tracks can agree on mere rounding. If a pass has failed, that must not be what makes an output non-zero.
  if (effort_.pass > 1 && !global_error_.all_non_zero()) monitor_.require_noise(*fine_);
  const double displaced = displaced_share();
  Agreement agreement = Agreement::together;
  for (std::size_t j = 0; j < layout.outputs; ++j) {
    const std::size_t c = layout.output(j);
    const OutputReport& report = monitor_.report().outputs[j];
    const double at_left = fine.functionals(Rule::left_value, c) - coarse.functionals(Rule::left_value, c);
    const auto [low, high] = std::ranges::minmax(std::span(fine.values.column(c), fine.values.rows()));
    const double error =
        error_from({std::max(row_[j], std::abs(at_left)), coarse.tail(c), fine.tail(c)}, report, first_kind_) +
        displaced * (high - low);
    const double visible = report.visibility * error;
    if (!(visible <= std::max(parted, context_.options.tolerance) * report.scale)) {
      monitor_.require_noise(*fine_);
      const bool explained = visible <= above_noise * report.column.noise;
      agreement = std::max(agreement, explained ? Agreement::noisy : Agreement::apart);
    }
    // Where the nodes need not follow an output, its steep sides would pass for noise.
    const bool knows_noise = may_vanish_[j] && report.visibility > 0 && !resolves_rounding(fine_->times());
    constexpr double beyond_chance = 100;  // two digits at every node
    const bool shaped = high - low > beyond_chance * std::max(row_[j], fine.tail(c));
    samples_[j] = {std::isnan(error) ? INFINITY : error, fine.magnitude(c), knows_noise ? report.column.noise : 0,
                   monitor_.singularities().final_visibility(j, fine), shaped};
  }
  return agreement;
}

void Stepper::store(const SolvedPanel& solved) {
  const Layout& layout = context_.layout;
  const Singularities& singularities = monitor_.singularities();
  row_.clear();
  for (std::size_t j = 0; placement_.offset() == 0 && j < layout.outputs; ++j) {
    const double known = singularities.jumps_at_start(j) ? NAN : solved.start_value(layout.output(j));
    const double infinity = std::copysign(INFINITY, solved.values(0, layout.output(j)));
    row_.push_back(singularities.infinite_at_start(j) ? infinity : std::isfinite(known) ? known : NAN);
  }
  const double* values = solved.values.column(layout.output(0));
  std::vector<double> censored;
  for (std::size_t j = 0; j < row_.size(); ++j) {
    if (!singularities.is_beyond_reach(j)) continue;
    const std::size_t n = solved.values.rows();
    if (censored.empty()) censored.assign(values, values + n * layout.outputs);
    std::fill_n(censored.data() + j * n, n, NAN);
  }
  trajectory_.append(solved.panel, censored.empty() ? values : censored.data(), row_);
  for (std::size_t j = 0; is_last() && j < layout.outputs; ++j) {
    if (!singularities.infinite_at_end(j, solved)) continue;
    const double last = solved.values(solved.values.rows() - 1, layout.output(j));
    trajectory_.set_final(placement_.next, j, std::copysign(INFINITY, last));
  }
}

Agreement Stepper::accept() {
  last_attempt_is_close_ = false;
  const Agreement agreement = fine_ ? compare_tracks() : Agreement::together;
  const Track& result = fine_ ? *fine_ : coarse_;
  monitor_.accept(result.solved(), coarse_.solved(), effort_.tolerance);
  for (std::size_t j = 0; j < samples_.size(); ++j) {
    global_error_.add(samples_[j], placement_.length, monitor_.scales().is_unbounded(j));
  }
  if (const double timing = events_ ? events_->accept() : 0; timing > 0 && fine_) global_error_.add_timing(timing);
  if (branches_) branches_->accept();
  // Both tracks flip a switch at the same rounded value of its marker.
  const double doubt = fine_ ? coarse_roots_.doubt_of_flip() : 0;
  coarse_roots_.accept();
  if (fine_) fine_roots_.accept();
  store(result.solved());
  if (is_last()) return agreement;
  coarse_.accept(doubt);
  if (fine_) fine_->accept();
  context_.stats.history_size = std::max(context_.stats.history_size, result.history_size());
  return agreement;
}

}  // namespace sincconv::internal
