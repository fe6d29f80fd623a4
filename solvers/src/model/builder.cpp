#include "sincconv/builder.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <stdexcept>
#include <string>

#include "model/blueprint.hpp"
#include "sincconv/internal/text.hpp"

namespace sincconv {
namespace internal {
namespace {

template <class Scalar>
std::span<const Scalar> column_of(const BatchData<Scalar>& data, const std::vector<Variable>& declared,
                                  std::size_t first, Variable variable, const char* when) {
  const auto found = std::ranges::find(declared, variable);
  if (found == declared.end()) {
    throw std::invalid_argument("a callback reads variable " + std::to_string(static_cast<std::size_t>(variable)) +
                                " at " + when + ", but has not declared that");
  }
  const auto column = first + static_cast<std::size_t>(found - declared.begin());
  return {data.values + column * data.t.size(), data.t.size()};
}

std::span<const double> only_in_integrands(std::span<const double> times) {
  if (times.empty()) throw std::invalid_argument("only the integrand of an integral has an s and a lag");
  return times;
}

/// The callback at the batch's times t, where it reads nothing but its present.
template <class Scalar>
void call_at_present(const Callback<Scalar>& callback, const BasicBatch<Scalar>& in, std::span<Scalar> out) {
  std::vector<Scalar> values;
  for (const Variable variable : callback.present) {
    values.insert(values.end(), in[variable].begin(), in[variable].begin() + static_cast<std::ptrdiff_t>(out.size()));
  }
  const BatchData<Scalar> data{&callback, in.t().first(out.size()), {}, {}, values.data()};
  callback.function(BasicBatch<Scalar>(data), out);
}

/// The integrand with histories in the place of its past.
template <class Scalar>
Callback<Scalar> before_start(const Callback<Scalar>& integrand, const Blueprint<Scalar>& blueprint) {
  std::vector<std::function<Scalar(double)>> histories;
  for (const Variable variable : integrand.past) {
    if (!blueprint.histories.contains(variable) || !integrand.lagged.empty()) {
      throw std::invalid_argument(
          "an integral that begins before the start needs a history of all that it reads at s, "
          "and can read nothing at the lag");
    }
    histories.push_back(blueprint.histories.at(variable));
  }
  const auto function = [integrand, histories](const BasicBatch<Scalar>& in, std::span<Scalar> out) {
    std::vector<Scalar> values;
    for (const Variable variable : integrand.present)
      values.insert(values.end(), in[variable].begin(), in[variable].end());
    for (const auto& history : histories)
      std::ranges::transform(in.s(), std::back_inserter(values), std::cref(history));
    const BatchData<Scalar> data{&integrand, in.t(), in.s(), in.lag(), values.data()};
    integrand.function(BasicBatch<Scalar>(data), out);
  };
  return {function, integrand.present};
}

}  // namespace

template <class Scalar>
const typename Blueprint<Scalar>::Term& Blueprint<Scalar>::operator[](Variable variable) const {
  const auto index = static_cast<std::size_t>(variable);
  require(index < terms.size(), "a variable", static_cast<double>(index), "one that this builder has made");
  return terms[index];
}

template <class Scalar>
std::vector<Variable> Blueprint<Scalar>::checked(std::vector<Variable> variables) const {
  std::ranges::sort(variables);
  variables.erase(std::unique(variables.begin(), variables.end()), variables.end());
  if (!variables.empty()) static_cast<void>((*this)[variables.back()]);
  return variables;
}

template <class Scalar>
Callback<Scalar> Blueprint<Scalar>::callback(const typename Builder::Expression& expression) const {
  if (!expression.plain_ && !expression.function_) throw std::invalid_argument("a callback is empty");
  if (!expression.plain_) return {expression.function_, checked(expression.uses_)};
  const auto copy = [variable = expression.uses_.front()](const BasicBatch<Scalar>& in, std::span<Scalar> out) {
    std::ranges::copy(in[variable], out.begin());
  };
  return {copy, checked(expression.uses_)};
}

template <class Scalar>
void Blueprint<Scalar>::add_event(SystemEvent event, const typename Builder::Expression* condition,
                                  const typename Builder::Changes& changes) {
  Event added{std::move(event), condition != nullptr ? std::optional(callback(*condition)) : std::nullopt, {}};
  for (const auto& [variable, value] : changes) {
    const auto is_same = [set = variable](const auto& other) { return other.first == set; };
    if ((*this)[variable].kind != Term::Kind::convolution || std::ranges::any_of(added.changes, is_same)) {
      throw std::invalid_argument("an event can set only convolutions, and each of them once");
    }
    added.changes.emplace_back(variable, callback(value));
  }
  events.push_back(std::move(added));
}

template <class Scalar>
Variable Blueprint<Scalar>::add(Term term) {
  terms.push_back(std::move(term));
  return Variable{terms.size() - 1};
}

}  // namespace internal

using internal::Blueprint;

template <class Scalar>
std::size_t BasicBatch<Scalar>::size() const {
  return data_->t.size();
}

template <class Scalar>
std::span<const double> BasicBatch<Scalar>::t() const {
  return data_->t;
}

template <class Scalar>
std::span<const double> BasicBatch<Scalar>::s() const {
  return internal::only_in_integrands(data_->s);
}

template <class Scalar>
std::span<const double> BasicBatch<Scalar>::lag() const {
  return internal::only_in_integrands(data_->lag);
}

template <class Scalar>
std::span<const Scalar> BasicBatch<Scalar>::operator[](Variable variable) const {
  return internal::column_of(*data_, data_->callback->present, 0, variable, "t");
}

template <class Scalar>
std::span<const Scalar> BasicBatch<Scalar>::past(Variable variable) const {
  return internal::column_of(*data_, data_->callback->past, data_->callback->present.size(), variable, "s");
}

template <class Scalar>
std::span<const Scalar> BasicBatch<Scalar>::lagged(Variable variable) const {
  const auto& callback = *data_->callback;
  return internal::column_of(*data_, callback.lagged, callback.present.size() + callback.past.size(), variable,
                             "the lag");
}

template <class Scalar>
BasicProblemBuilder<Scalar>::BasicProblemBuilder(Interval interval)
    : blueprint_(std::make_unique<Blueprint<Scalar>>(Blueprint<Scalar>{interval})) {}

template <class Scalar>
BasicProblemBuilder<Scalar>::BasicProblemBuilder(const BasicProblemBuilder& other)
    : blueprint_(std::make_unique<Blueprint<Scalar>>(*other.blueprint_)) {}

template <class Scalar>
BasicProblemBuilder<Scalar>& BasicProblemBuilder<Scalar>::operator=(const BasicProblemBuilder& other) {
  if (this != &other) *blueprint_ = *other.blueprint_;
  return *this;
}

template <class Scalar>
BasicProblemBuilder<Scalar>::~BasicProblemBuilder() = default;

template <class Scalar>
Variable BasicProblemBuilder<Scalar>::unknown(Scalar guess) {
  return blueprint_->add({.initial = guess});
}

template <class Scalar>
Variable BasicProblemBuilder<Scalar>::convolution(const Kernel& kernel, const Expression& integrand, Scalar initial) {
  return blueprint_->add(
      {Blueprint<Scalar>::Term::Kind::convolution, initial, kernel, blueprint_->callback(integrand)});
}

template <class Scalar>
Variable BasicProblemBuilder<Scalar>::integral(const Variables& present, const Variables& past, const Variables& lagged,
                                               Function integrand, Limit from, Limit to) {
  Blueprint<Scalar>& plan = *blueprint_;
  if (!integrand) throw std::invalid_argument("the integrand is empty, but must be a function");
  typename Blueprint<Scalar>::Term term{
      .kind = Blueprint<Scalar>::Term::Kind::integral,
      .callback = {std::move(integrand), plan.checked(present), plan.checked(past), plan.checked(lagged)}};
  term.from.swap(from);
  term.to.swap(to);

  const double start = plan.interval.start;
  bool early = false;
  constexpr int samples = 1000;
  for (int k = 0; k <= samples && past.size() + lagged.size() > 0; ++k) {
    const double t = start + plan.interval.length() * k / samples;
    for (const Limit* limit : {&term.from, &term.to}) {
      if (!*limit) continue;
      const double s = (*limit)(t);
      internal::require(s <= t, "a limit", s, "t or earlier; beyond that, the equation is Fredholm's");
      early = early || s < start;
    }
  }
  if (!early) return plan.add(std::move(term));

  const auto clipped = [start](const Limit& limit) -> Limit {
    return [start, limit](double t) { return limit ? std::min(limit(t), start) : start; };
  };
  auto history = term;
  history.callback = internal::before_start(term.callback, plan);
  history.from = clipped(term.from);
  history.to = clipped(term.to);
  history.hidden = term.hidden = true;
  const Variable before = plan.add(std::move(history));
  const Variable after = plan.add(std::move(term));
  const auto sum = [before, after](const Batch& in, std::span<Scalar> out) {
    std::ranges::transform(in[before], in[after], out.begin(), std::plus());
  };
  return convolution(delay_kernel(0), {{before, after}, sum});
}

// The value at t is taken out of the integral, where it has a closed form. What is left stays integrable as the order
// tends to 0.
template <class Scalar>
Variable BasicProblemBuilder<Scalar>::varying_integral(Variable x, const Expression& order) {
  const internal::Callback<Scalar> power = blueprint_->callback(order);
  const auto integrand = [x, power, start = blueprint_->interval.start](const Batch& in, std::span<Scalar> out) {
    internal::call_at_present(power, in, out.first(1));
    const double p = std::real(out[0]);
    const double factor = p >= 0 ? 1 / std::tgamma(1 + p) : NAN;
    const auto lags = in.lag();
    const auto past = in.past(x);
    const Scalar now = in[x][0];
    const double elapsed = lags[0] + (in.s()[0] - start);
    const Scalar outside = now * std::pow(elapsed, p - 1);
    for (std::size_t i = 0; i < out.size(); ++i)
      out[i] = factor * (p * std::pow(lags[i], p - 1) * (past[i] - now) + outside);
  };
  Variables present = power.present;
  present.push_back(x);
  const Variable term = integral(present, {x}, {}, integrand);
  blueprint_->terms.back().affine = true;
  return term;
}

template <class Scalar>
Variable BasicProblemBuilder<Scalar>::delayed(Variable x, const Expression& when) {
  Blueprint<Scalar>& plan = *blueprint_;
  const internal::Callback<Scalar> argument = plan.callback(when);
  const bool early = plan.histories.contains(plan.checked({x}).front());
  const Variable solved = plan.add({.kind = Blueprint<Scalar>::Term::Kind::delay,
                                    .callback = argument,
                                    .delayed = x,
                                    .has_history = early,
                                    .hidden = early});
  if (!early) return solved;
  const double start = plan.interval.start;
  const auto elapsed = [argument, start](const Batch& in, std::span<Scalar> out) {
    internal::call_at_present(argument, in, out);
    for (Scalar& value : out) value -= start;
  };
  root({argument.present, elapsed});
  const auto either = [argument, start, solved, history = plan.histories.at(x)](const Batch& in,
                                                                                std::span<Scalar> out) {
    internal::call_at_present(argument, in, out);
    const auto later = in[solved];
    for (std::size_t i = 0; i < out.size(); ++i)
      out[i] = std::real(out[i]) < start ? history(std::real(out[i])) : later[i];
  };
  Variables uses = argument.present;
  uses.push_back(solved);
  return convolution(delay_kernel(0), {uses, either});
}

template <class Scalar>
void BasicProblemBuilder<Scalar>::history(Variable x, std::function<Scalar(double)> value) {
  if (!value) throw std::invalid_argument("the history is empty, but must be a function");
  blueprint_->histories[blueprint_->checked({x}).front()] = std::move(value);
}

template <class Scalar>
void BasicProblemBuilder<Scalar>::equation(const Expression& residual) {
  blueprint_->equations.push_back(blueprint_->callback(residual));
}

template <class Scalar>
void BasicProblemBuilder<Scalar>::output(const Expression& value) {
  blueprint_->outputs.push_back(blueprint_->callback(value));
}

template <class Scalar>
void BasicProblemBuilder<Scalar>::breakpoint(double time) {
  blueprint_->breakpoints.push_back(time);
}

template <class Scalar>
void BasicProblemBuilder<Scalar>::root(const Expression& function) {
  blueprint_->roots.push_back(blueprint_->callback(function));
}

template <class Scalar>
void BasicProblemBuilder<Scalar>::event_at(std::vector<double> times, const Changes& changes, bool stop) {
  for (const double time : times) internal::require(std::isfinite(time), "the time of an event", time, "finite");
  std::ranges::sort(times);
  times.erase(std::unique(times.begin(), times.end()), times.end());
  blueprint_->add_event({.times = std::move(times), .stop = stop}, nullptr, changes);
}

template <class Scalar>
void BasicProblemBuilder<Scalar>::event_when(const Expression& condition, const Changes& changes, bool stop) {
  blueprint_->add_event({.conditional = true, .stop = stop}, &condition, changes);
}

template <class Scalar>
void BasicProblemBuilder<Scalar>::declare_linear() {
  blueprint_->linear = true;
}

template <class Scalar>
Problem BasicProblemBuilder<Scalar>::build() const {
  Blueprint<Scalar> plan = *blueprint_;
  for (std::size_t k = 0; blueprint_->outputs.empty() && k < plan.terms.size(); ++k) {
    if (!plan.terms[k].hidden) plan.outputs.push_back(plan.callback(Variable{k}));
  }
  return Problem(internal::built_system(std::move(plan)));
}

template class BasicBatch<double>;
template class BasicBatch<Complex>;
template class BasicProblemBuilder<double>;
template class BasicProblemBuilder<Complex>;

}  // namespace sincconv
