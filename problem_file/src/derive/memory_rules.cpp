// An unknown y whose highest derivative z has the order A is y = (initial terms) + Iᴬz. Its companion w is the same
// expression in the derivatives of z and of the initial values. So, with L(c) for the derivative of the kernel
// t^(c−1)/Γ(c) by c,
//
//     ∂D(y, b)/∂p = D(w, b) + (∂A/∂p − ∂b/∂p)·L(A − b) ∗ z + (the change of the initial terms with b).
#include <algorithm>
#include <cmath>
#include <utility>

#include "derive/variation.hpp"

namespace sincconv::reader {

using namespace formulas;
using Form = Function::Form;

double Variation::order_rate(const Derivative& derivative) {
  const std::optional<Syntax>& written = derivative.order.written();
  return written ? rate(*written) : 0;
}

// Caputo's derivative tends to y⁽ⁿ⁾ as its order rises to n, and to y⁽ⁿ⁾ − y⁽ⁿ⁾(start) as it falls to n.
void Variation::check_whole_order(std::size_t unknown, const Order& order, Place place) {
  const Syntax* initial = draft_.initial(unknown, order.floor());
  if (draft_.highest_order(unknown) == 0 || (initial != nullptr && draft_.value(*initial) != 0.0)) {
    does_not_exist(place, "this jumps as its order passes a whole number, since an initial value comes into play");
  }
}

Term Variation::responses(const Syntax& integrand, const Syntax& kernel) {
  Term sum;
  for (Jumps& jumps : jumps_) sum = plus(std::move(sum), jumps.response(integrand, kernel));
  return sum;
}

Term Variation::of_derivative(const Syntax& syntax, const Derivative& derivative) {
  const std::size_t k = derivative.unknown;
  const Order& order = derivative.order;
  const Order& highest = highest_[k].order;
  const double own_rate = order_rate(derivative);
  const double gap_rate = highest_[k].rate - own_rate;
  if (order.exceeds(highest)) does_not_exist(syntax.place, "it would raise the order of the equation");
  if (is_call(syntax, Form::riemann_liouville) && (own_rate != 0 || !order.is_whole())) {
    unsupported(syntax.place, "this call of RL");
  }
  const auto companion = [&](const Order& of_order) {
    return companions_[k]
               ? derivative_of(draft_, reference(draft_.document, companions_[k]->index, syntax.place), of_order)
               : Term();
  };
  if (order.reaches(highest)) {
    if (gap_rate != 0) {
      unsupported(syntax.place, "two highest orders that are equal and move apart", "make one of them a little lower");
    }
    return companion(highest);
  }
  if (!order.is_whole()) refuse_ledgers(syntax);
  const Syntax z = derivative_of(draft_, reference(draft_.source, k, syntax.place), highest);
  const auto gap_to = [&](const Order& above) {
    Syntax gap = draft_.formula(above, syntax.place);
    return order == 0 ? gap : std::move(gap) - draft_.formula(order, syntax.place);
  };
  Term sum = companion(order);
  if (gap_rate != 0) sum = plus(std::move(sum), gap_rate * draft_.by_order(gap_to(highest), z));
  if (own_rate != 0 && order.is_whole()) check_whole_order(k, order, syntax.place);
  for (int primes = order.floor() + 1; own_rate != 0 && primes < highest; ++primes) {
    const Syntax* initial = draft_.initial(k, primes);
    if (initial == nullptr)
      unsupported(syntax.place, "this order, while the conditions decide an initial value above it");
    sum =
        minus(std::move(sum), own_rate * draft_.by_order(gap_to(primes), number(draft_.value(*initial), syntax.place)));
  }
  if (jumps_.empty()) return sum;
  const double gap = draft_.value(highest) - draft_.value(order);
  return plus(std::move(sum), responses(z, power_kernel(gap, time_variable(syntax.place))));
}

// With g = D(f, a), a given f has g = I(f⁽ⁿ⁾, n − a). Any other is f = (initial terms) + I(g, a).
Term Variation::of_differentiated(const Syntax& syntax) {
  const Syntax& f = syntax.operands[0];
  if (!draft_.is_constant(syntax.operands[1])) return of_varying_order(syntax);
  const Order order = draft_.order(syntax.operands[1]);
  const double own_rate = rate(syntax.operands[1]);
  const bool given = !draft_.has_state(f);
  if (own_rate != 0 && (order.is_whole() || !is_call(syntax, Form::caputo))) {
    unsupported(syntax.place, "this order of an expression's derivative", "use D, with an order that is not whole");
  }
  Term change = of(f);
  for (Jumps& jumps : jumps_) {
    if (!given && (jumps.reaches_unknowns() || events_move_))
      unsupported(syntax.place, "this derivative, while a jump moves");
    change = plus(std::move(change), jumps.impulse(f));
  }
  if (own_rate != 0 && !given)
    change = minus(std::move(change), own_rate * draft_.by_order(syntax.operands[1], syntax));
  if (change) change = call(syntax.name, std::move(*change), syntax.operands[1]);
  if (own_rate == 0 || !given) return change;
  const Syntax above = number(order.floor() + 1, syntax.place);
  return minus(std::move(change), own_rate * draft_.by_order(above - syntax.operands[1], call("D", f, above)));
}

// Such an operator is linear, and does not change with the parameter unless its order does.
Term Variation::of_varying_order(const Syntax& syntax) {
  refuse_ledgers(syntax);
  if (depends(syntax.operands[1]))
    unsupported(syntax.operands[1].place, "an order that changes with time or the unknowns");
  if (!jumps_.empty()) unsupported(syntax.place, "an order that changes, while a jump moves");
  Term change = of(syntax.operands[0]);
  return change ? call(syntax.name, std::move(*change), syntax.operands[1]) : change;
}

Term Variation::of_integral(const Syntax& integral) {
  const Syntax& integrand = integral.operands[0];
  if (!draft_.is_constant(integral.operands[1])) return of_varying_order(integral);
  const Order order = draft_.order(integral.operands[1]);
  const double own_rate = rate(integral.operands[1]);
  Term sum = of(integrand);
  if (order == 0) {
    if (own_rate != 0) does_not_exist(integral.place, "the order is 0");
    return sum;
  }
  if (sum) sum = call("I", std::move(*sum), integral.operands[1]);
  if (by_ledgers_ && draft_.has_unknown(integrand)) {
    if (order < 1) refuse_ledgers(integral);
    ledgers_.push_back({draft_.add_latch("the jumps under an integral", 0, integral.place), integrand});
    sum = plus(std::move(sum), call("I", ledgers_.back().account, draft_.formula(order + -1, integral.place)));
  }
  if (own_rate != 0) sum = plus(std::move(sum), own_rate * draft_.by_order(integral.operands[1], integrand));
  if (jumps_.empty()) return sum;
  return plus(std::move(sum), responses(integrand, power_kernel(draft_.value(order), time_variable(integral.place))));
}

Term Variation::of_convolution(const Syntax& convolution) {
  const Syntax& kernel = convolution.operands[0];
  const Syntax& integrand = convolution.operands[1];
  Term sum = of(integrand);
  if (sum) sum = call("conv", kernel, std::move(*sum));
  if (Term change = of(kernel)) sum = plus(std::move(sum), call("conv", std::move(*change), integrand));
  std::vector<MovingTime> lags;
  find_moving_times(draft_, *this, kernel, {0, draft_.interval().length()}, lags);
  if (draft_.has_state(kernel) && !(lags.empty() && jumps_.empty())) {
    unsupported(kernel.place, "a kernel that holds unknowns, while a jump moves");
  }
  for (const MovingTime& lag : lags) {
    const Draft::Window window(draft_, {0, draft_.interval().length()});
    const Syntax echo = -lag.rate * call("conv", draft_.delay_kernel(lag.time, kernel.place), integrand);
    sum = plus(std::move(sum), times(echo, Jumps(draft_, *this, lag, doses_).of(kernel)));
  }
  return plus(std::move(sum), responses(integrand, kernel));
}

}  // namespace sincconv::reader
