// An unknown y whose highest derivative z has the order A is y = (initial terms) + Iᴬz. Its companion w is the same
// expression in the derivatives of z and of the initial values. So, with L(c) for the derivative of the kernel
// t^(c−1)/Γ(c) by c,
//
//     ∂D(y, b)/∂p = D(w, b) + (∂A/∂p − ∂b/∂p)·L(A − b) ∗ z + (the change of the initial terms with b).
#include "derive/sensitivities.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "derive/expand.hpp"
#include "derive/jumps.hpp"
#include "derive/reach.hpp"

namespace sincconv::reader {
namespace {

using namespace formulas;
using Kind = Definition::Kind;
using Form = Function::Form;

/// The expanded equations and columns, which all parameters share.
struct Model {
  std::vector<Syntax> equations;
  std::vector<Syntax> columns;
  std::vector<std::optional<Syntax>> slopes;  ///< of unknowns whose order is not whole, once they are needed
};

class Variation final : public ChainRule {
 public:
  Variation(Draft& draft, Model& model, std::size_t parameter)
      : ChainRule(draft, parameter), model_(model), reach_(reach_of(draft, model.equations, parameter)) {}

  /// Adds the companions with their equations, and returns the derivatives of the columns.
  std::vector<Term> run() {
    const Document& source = draft_.source;
    if (rate(expand(draft_, source.start)) != 0) unsupported(source.start.place, "the start of the interval");
    if (!source.events.empty()) unsupported(source.events.front().place, "events");
    highest_.resize(source.unknowns);
    for (const Syntax& residual : model_.equations) find_highest(residual);
    for (std::size_t k = 0; k < source.unknowns; ++k) add_companion(k);
    find_jumps();
    for (std::size_t e = 0; e < model_.equations.size(); ++e) {
      if (!reach_.equations[e]) continue;
      Syntax varied = equation(of(model_.equations[e]), model_.equations[e].place);
      draft_.document.equations.push_back(std::move(varied));
    }
    std::vector<Term> columns;
    columns.reserve(model_.columns.size());
    for (const Syntax& column : model_.columns) columns.push_back(of(column));
    for (const Syntax& condition : source.conditions) {
      const Syntax expanded = expand_condition(draft_, condition);
      in_condition_ = true;
      Syntax varied = equation(of(expanded), condition.place);
      in_condition_ = false;
      draft_.document.conditions.push_back(std::move(varied));
    }
    return columns;
  }

 private:
  struct Highest {
    bool seen = false;
    double rate = 0;  // of its order
    Place place{};
  };

  double order_rate(const Derivative& derivative) {
    return derivative.written_order != nullptr ? rate(*derivative.written_order) : 0;
  }

  void find_highest(const Syntax& syntax) {
    if (draft_.is_switched_off(syntax)) return;
    const auto derivative = as_derivative(draft_, syntax);
    if (!derivative) {
      for (const Syntax& operand : syntax.operands) find_highest(operand);
    } else if (derivative->order == draft_.highest_order(derivative->unknown)) {
      highest_[derivative->unknown] = {true, order_rate(*derivative), syntax.place};
    }
  }

  void add_companion(std::size_t k) {
    const Definition& unknown = draft_.source.definitions[k];
    companions_.push_back(reach_.unknowns[k] ? draft_.add_unknown(name_for(unknown.name), unknown.place) : Term());
    if (!companions_.back()) return;
    const double order = draft_.highest_order(k);
    if (order == std::floor(order) && highest_[k].rate != 0) check_whole_order(k, order, highest_[k].place);
    for (int primes = 0; primes < std::max(order, 1.0); ++primes) {
      const Syntax* initial = draft_.initial(k, primes);
      if (initial == nullptr) continue;
      Term change = of(expand(draft_, *initial));
      draft_.document.initial.push_back(
          {companions_.back()->index, primes, initial->place, change ? std::move(*change) : number(0, initial->place)});
    }
  }

  // Caputo's derivative tends to y⁽ⁿ⁾ as its order rises to n, and to y⁽ⁿ⁾ − y⁽ⁿ⁾(start) as it falls to n.
  void check_whole_order(std::size_t unknown, double order, Place place) {
    const Syntax* initial = draft_.initial(unknown, static_cast<int>(order));
    if (draft_.highest_order(unknown) == 0 || (initial != nullptr && draft_.value(*initial) != 0.0)) {
      does_not_exist(place, "this jumps as its order passes a whole number, since an initial value comes into play");
    }
  }

  void find_jumps() {
    std::vector<MovingTime> times;
    for (const auto* list : {&model_.equations, &model_.columns}) {
      for (const Syntax& syntax : *list) find_moving_times(draft_, *this, syntax, draft_.interval(), times);
    }
    for (const MovingTime& time : times) jumps_.emplace_back(draft_, *this, time).solve_for_unknowns(model_.equations);
  }

  Term of_memory(const Syntax& syntax) override {
    if (in_condition_ && is_sample(draft_, syntax)) return of_sample(syntax);
    if (const auto derivative = as_derivative(draft_, syntax)) return of_derivative(syntax, *derivative);
    if (draft_.names(syntax, Kind::unknown)) return of_delayed(syntax);
    if (is_call(syntax, Form::convolution)) return of_convolution(syntax);
    if (is_call(syntax, Form::integral)) return of_integral(syntax);
    if (is_call(syntax, Form::caputo) || is_call(syntax, Form::riemann_liouville)) return of_differentiated(syntax);
    unsupported(syntax.place, "this call of " + quote(syntax.name));
  }

  // With g = D(f, a), a given f has g = I(f⁽ⁿ⁾, n − a). Any other is f = (initial terms) + I(g, a).
  Term of_differentiated(const Syntax& syntax) {
    const Syntax& f = syntax.operands[0];
    if (!draft_.is_constant(syntax.operands[1])) unsupported(syntax.place, "an order that changes");
    const double order = draft_.value(syntax.operands[1]).real();
    const double own_rate = rate(syntax.operands[1]);
    const bool given = !draft_.has_state(f);
    if (own_rate != 0 && (order == std::floor(order) || !is_call(syntax, Form::caputo))) {
      unsupported(syntax.place, "this order of an expression's derivative", "use D, with an order that is not whole");
    }
    Term change = of(f);
    for (Jumps& jumps : jumps_) {
      if (!given && jumps.reaches_unknowns()) unsupported(syntax.place, "this derivative, while a jump moves");
      change = plus(std::move(change), jumps.impulse(f));
    }
    if (own_rate != 0 && !given) change = minus(std::move(change), own_rate * draft_.by_order(order, syntax));
    if (change) change = call(syntax.name, std::move(*change), syntax.operands[1]);
    if (own_rate == 0 || !given) return change;
    const Syntax whole = call("D", f, number(std::ceil(order), syntax.place));
    return minus(std::move(change), own_rate * draft_.by_order(std::ceil(order) - order, whole));
  }

  Term responses(const Syntax& integrand, const Syntax& kernel) {
    Term sum;
    for (Jumps& jumps : jumps_) sum = plus(std::move(sum), jumps.response(integrand, kernel));
    return sum;
  }

  Term of_derivative(const Syntax& syntax, const Derivative& derivative) {
    const std::size_t k = derivative.unknown;
    const double order = derivative.order;
    const double highest = draft_.highest_order(k);
    const double own_rate = order_rate(derivative);
    const double gap_rate = highest_[k].rate - own_rate;
    if (order > highest + order_resolution) does_not_exist(syntax.place, "it would raise the order of the equation");
    if (is_call(syntax, Form::riemann_liouville) && (own_rate != 0 || order != std::floor(order))) {
      unsupported(syntax.place, "this call of RL");
    }
    const auto companion = [&](double of_order) {
      return companions_[k] ? derivative_of(reference(draft_.document, companions_[k]->index, syntax.place), of_order)
                            : Term();
    };
    if (order > highest - order_resolution) {
      if (gap_rate != 0) {
        unsupported(syntax.place, "two highest orders that are equal and move apart",
                    "make one of them a little lower");
      }
      return companion(highest);
    }
    const Syntax z = derivative_of(reference(draft_.source, k, syntax.place), highest);
    Term sum = companion(order);
    if (gap_rate != 0) sum = plus(std::move(sum), gap_rate * draft_.by_order(highest - order, z));
    if (own_rate != 0 && order == std::floor(order)) check_whole_order(k, order, syntax.place);
    for (int primes = static_cast<int>(order) + 1; own_rate != 0 && primes < highest; ++primes) {
      const Syntax* initial = draft_.initial(k, primes);
      if (initial == nullptr)
        unsupported(syntax.place, "this order, while the conditions decide an initial value above it");
      sum = minus(std::move(sum),
                  own_rate * draft_.by_order(primes - order, number(draft_.value(*initial), syntax.place)));
    }
    return plus(std::move(sum), responses(z, power_kernel(highest - order, time_variable(syntax.place))));
  }

  Term of_integral(const Syntax& integral) {
    const Syntax& integrand = integral.operands[0];
    if (!draft_.is_constant(integral.operands[1])) unsupported(integral.place, "an order that changes");
    const double order = draft_.value(integral.operands[1]).real();
    const double own_rate = rate(integral.operands[1]);
    Term sum = of(integrand);
    if (order < order_resolution) {
      if (own_rate != 0) does_not_exist(integral.place, "the order is 0");
      return sum;
    }
    if (sum) sum = call("I", std::move(*sum), integral.operands[1]);
    if (own_rate != 0) sum = plus(std::move(sum), own_rate * draft_.by_order(order, integrand));
    return plus(std::move(sum), responses(integrand, power_kernel(order, time_variable(integral.place))));
  }

  Term of_convolution(const Syntax& convolution) {
    const Syntax& kernel = convolution.operands[0];
    const Syntax& integrand = convolution.operands[1];
    if (draft_.has_state(kernel)) unsupported(kernel.place, "a kernel that holds unknowns");
    Term sum = of(integrand);
    if (sum) sum = call("conv", kernel, std::move(*sum));
    if (Term change = of(kernel)) sum = plus(std::move(sum), call("conv", std::move(*change), integrand));
    std::vector<MovingTime> lags;
    find_moving_times(draft_, *this, kernel, {0, draft_.interval().length()}, lags);
    for (const MovingTime& lag : lags) {
      const Draft::Window window(draft_, {0, draft_.interval().length()});
      const Syntax echo = -lag.rate * call("conv", draft_.delay_kernel(lag.time, kernel.place), integrand);
      sum = plus(std::move(sum), times(echo, Jumps(draft_, *this, lag).of(kernel)));
    }
    return plus(std::move(sum), responses(integrand, kernel));
  }

  // The derivative in time of y, y′ and so on. Below the order 1 the equations do not hold it, and it is found from
  // its integral.
  Syntax slope_of(const Syntax& delayed) {
    const std::size_t k = delayed.index;
    Syntax value = sampled(delayed);
    const double highest = draft_.highest_order(k);
    if (delayed.primes + 1 <= highest) return derivative_of(std::move(value), delayed.primes + 1);
    const Syntax* initial = draft_.initial(k, delayed.primes);
    if (delayed.primes >= highest || initial == nullptr)
      unsupported(delayed.place, "the delay of a highest derivative");
    if (!model_.slopes[k]) {
      model_.slopes[k] = draft_.add_unknown(primed(delayed.name, delayed.primes + 1), delayed.place);
      const Syntax rise = std::move(value) - expand(draft_, *initial);
      draft_.document.equations.push_back(
          equation(call("I", *model_.slopes[k], number(1, delayed.place)) - rise, delayed.place));
    }
    return *model_.slopes[k];
  }

  Term of_delayed(const Syntax& delayed) {
    const auto delay = delay_of(draft_, *this, delayed);
    if (!delay) unsupported(delayed.place, "a delay that changes");
    if (delay->rate != 0 && draft_.initial(delayed.index, delayed.primes) == nullptr) {
      unsupported(delayed.place, "the delay of a value that has no given initial value");
    }
    if (delay->time == 0 && delay->rate != 0) does_not_exist(delayed.place, "the delay is 0");
    Term later = of(sampled(delayed));
    if (delay->time == 0) return later;
    if (delay->rate != 0) later = minus(std::move(later), delay->rate * slope_of(delayed));
    if (later) later = call("conv", draft_.delay_kernel(delay->time, delayed.place), std::move(*later));
    const Syntax early = call("step", (draft_.interval().start + delay->time) - time_variable(delayed.place));
    return plus(std::move(later), times(early, of(history_at(draft_, delayed, delayed.operands[0]))));
  }

  Term of_sample(const Syntax& sample) {
    in_condition_ = false;
    if (rate(expand(draft_, sample.operands[0])) != 0) unsupported(sample.place, "the time of a condition");
    Term change = of(expand(draft_, sampled(sample)));
    in_condition_ = true;
    if (!change) return {};
    Syntax result = draft_.add(Kind::define, name_for(sample.name), std::move(*change));
    result.kind = Syntax::Kind::call;
    result.operands = sample.operands;
    return result;
  }

  Model& model_;
  Reach reach_;
  std::vector<Highest> highest_;
  std::vector<Term> companions_;
  std::vector<Jumps> jumps_;
};

}  // namespace

std::vector<std::size_t> columns_of(const Document& document) {
  std::vector<std::size_t> columns;
  for (std::size_t k = 0; k < document.unknowns; ++k) {
    if (!document.definitions[k].hidden) columns.push_back(k);
  }
  columns.insert(columns.end(), document.outputs.begin(), document.outputs.end());
  return columns;
}

std::shared_ptr<Document> with_sensitivities(const Document& document, const Bodies& bodies,
                                             std::span<const std::size_t> parameters,
                                             std::span<const std::size_t> columns) {
  Draft draft(document, bodies);
  Model model;
  for (const Syntax& residual : document.equations) model.equations.push_back(expand(draft, residual));
  for (const std::size_t k : columns) {
    model.columns.push_back(expand(draft, reference(document, k, document.definitions[k].place)));
  }
  model.slopes.resize(document.unknowns);

  std::vector<std::vector<Term>> changes;
  changes.reserve(parameters.size());
  for (const std::size_t parameter : parameters) changes.push_back(Variation(draft, model, parameter).run());
  for (std::size_t c = 0; c < columns.size(); ++c) {
    const Definition& column = document.definitions[columns[c]];
    for (std::size_t p = 0; p < parameters.size(); ++p) {
      Term& change = changes[p][c];
      draft.add(Kind::output, "d" + column.name + "/d" + document.definitions[parameters[p]].name,
                change ? std::move(*change) : number(0, column.place));
    }
  }
  return std::move(draft).finish();
}

}  // namespace sincconv::reader
