#include "functional/functional_terms.hpp"

#include <algorithm>
#include <cmath>

#include "sincconv/internal/radau_rule.hpp"

namespace sincconv::internal {

FunctionalTerms::FunctionalTerms(const Context& context, const Approximation& approximation)
    : context_(context), by_index_(context.layout.terms) {
  for (const Functional& functional : context.system().functionals) {
    const TermSetting setting{functional, context.interval(), approximation, context.remark};
    const bool delay = functional.kind == Functional::Kind::delay;
    Term& term =
        terms_.emplace_back(Term{delay ? varying_delay(setting) : general_integral(setting), functional.term, {}});
    by_index_[functional.term] = term.functional.get();
    const auto row = context.layout.row(context.layout.memory(functional.term));
    for (const auto* states : {&functional.present, &functional.past, &functional.lagged}) {
      for (const std::size_t state : *states) {
        term.entries.push_back(std::ranges::find(row, state, &Layout::Entry::column)->index);
      }
    }
  }
}

void FunctionalTerms::prepare(const Panel& panel) {
  panel_ = panel;
  for (const Term& term : terms_) term.functional->prepare(panel);
}

void FunctionalTerms::prepare_point(double time) { prepare({&radau_rule(1), Instant{time}, 0, time}); }

void FunctionalTerms::evaluate(Matrix& values, bool adapt) {
  for (const Term& term : terms_) {
    term.functional->evaluate(values, adapt, values.column(context_.layout.integrand(term.index)));
  }
}

void FunctionalTerms::linearise(Jacobian& jacobian) {
  for (const Term& term : terms_) {
    const auto row = context_.layout.row(context_.layout.memory(term.index));
    for (const Layout::Entry& entry : row) jacobian.begin_spread(entry.index);
    slopes_.clear();
    for (const std::size_t entry : term.entries) slopes_.push_back(&jacobian.begin_spread(entry));
    term.functional->linearise(slopes_);
    for (const Layout::Entry& entry : row) jacobian.end_spread(entry.index);
  }
}

double FunctionalTerms::cancelled(std::size_t term) const {
  return by_index_[term] != nullptr ? by_index_[term]->cancelled() : 0;
}

void FunctionalTerms::add_inner_errors(const Matrix& values, std::vector<double>& errors) {
  errors.resize(context_.layout.terms);
  for (const Term& term : terms_) {
    errors[term.index] = term.functional->missed(values);
  }
}

std::vector<Kink> FunctionalTerms::new_kinks() const {
  std::vector<Kink> found;
  for (const Term& term : terms_) term.functional->find_kinks(kinks_, found);
  std::ranges::sort(found, {}, &Kink::time);
  return found;
}

double FunctionalTerms::first_kink(bool passed) const {
  constexpr double at_an_end = 1e-7;  // a kink so near costs the square of this
  const double blur = std::min(context_.options.tolerance, at_an_end) * context_.interval().length();
  std::vector<Kink> found = new_kinks();
  std::ranges::stable_sort(found, {}, &Kink::generation);
  for (const Kink& kink : found) {
    const double before = Instant{kink.time} - panel_.start;
    const double margin = std::max({at_an_end * panel_.length, blur, 100 * rounding(kink.time)});
    // Several delays make very many smooth kinks. The error control sees those, unless they precede the first nodes.
    const bool matters = !passed || kink.generation <= 2 || before < panel_.length * panel_.rule->left()[1];
    if (matters && before > margin && before < panel_.length - margin) return before / panel_.length;
  }
  return 1;
}

void FunctionalTerms::append(const Matrix& values) {
  constexpr int generations = 6;  // each is smoother than the last, and by then a shorter panel or two will do
  const std::vector<Kink> found = new_kinks();
  if (panel_.start - Instant{panel_.origin} == 0) kinks_.push_back({panel_.origin, 0});
  for (const Kink& kink : found) {
    if (kink.generation < generations && kink.time > kinks_.back().time) kinks_.push_back(kink);
  }
  for (const Term& term : terms_) term.functional->append(panel_, values);
  context_.remark.clear();
}

std::size_t FunctionalTerms::size() const {
  std::size_t sum = 0;
  for (const Term& term : terms_) sum += term.functional->size();
  return sum;
}

void add_functional_images(const System& system, BreakpointImages& images) {
  constexpr std::size_t few = 16;  // more are the rows of a table
  for (const Functional& functional : system.functionals) {
    if (functional.past.empty()) continue;
    images.mutual = images.mutual || !functional.lagged.empty();
    auto& lags = functional.lag_cuts.size() <= few ? images.sharp : images.rows;
    lags.insert(lags.end(), functional.lag_cuts.begin(), functional.lag_cuts.end());
    for (const IntegralLimit* end : {&functional.from, &functional.to}) {
      if (end->is_lag && std::isfinite(end->value)) images.sharp.push_back(end->value);
    }
  }
}

}  // namespace sincconv::internal
