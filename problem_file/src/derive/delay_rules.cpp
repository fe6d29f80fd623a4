// The derivatives of unknowns that are read at other times: after a delay, or inside integral().
#include <algorithm>
#include <utility>

#include "derive/variation.hpp"

namespace sincconv::reader {

using namespace formulas;

namespace {

bool holds_bound(const Syntax& syntax) {
  return syntax.meaning == Meaning::bound || std::ranges::any_of(syntax.operands, holds_bound);
}

// The integrand with `limit` in place of the variable of that index.
void put_limit(Syntax& syntax, std::size_t variable, const Syntax& limit) {
  if (syntax.meaning == Meaning::bound && syntax.index == variable) {
    const bool inverted = syntax.inverted;
    syntax = limit;
    syntax.inverted = inverted;
    return;
  }
  if (syntax.meaning == Meaning::bound && syntax.index > variable) --syntax.index;
  for (Syntax& operand : syntax.operands) put_limit(operand, variable, limit);
}

}  // namespace

// The derivative in time of y, y′ and so on. Below the order 1 the equations do not hold it, and it is found from
// its integral.
Syntax Variation::slope_of(const Syntax& delayed) {
  const std::size_t k = delayed.index;
  Syntax value = sampled(delayed);
  const Order highest = draft_.highest_order(k);
  if (delayed.primes + 1 <= highest) return derivative_of(std::move(value), delayed.primes + 1);
  const Syntax* initial = draft_.initial(k, delayed.primes);
  if (delayed.primes >= highest || initial == nullptr) unsupported(delayed.place, "the delay of a highest derivative");
  if (!model_.slopes[k]) {
    model_.slopes[k] = draft_.add_unknown(primed(delayed.name, delayed.primes + 1), delayed.place);
    const Syntax rise = std::move(value) - expand(draft_, *initial);
    draft_.document.equations.push_back(
        equation(call("I", *model_.slopes[k], number(1, delayed.place)) - rise, delayed.place));
  }
  return *model_.slopes[k];
}

Term Variation::of_delayed(const Syntax& delayed) {
  const auto delay = delay_of(draft_, *this, delayed);
  if (!delay) return of_reading(delayed);
  if (delay->rate != 0 && !draft_.source.events.empty()) unsupported(delayed.place, "a delay in a problem with events");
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

Syntax Variation::read_at(Syntax value, const Syntax& reading) {
  const bool bare = value.kind == Syntax::Kind::name && draft_.names(value, Definition::Kind::unknown);
  Syntax result =
      bare ? std::move(value) : draft_.add(Definition::Kind::define, name_for(reading.name), std::move(value));
  result.kind = Syntax::Kind::call;
  result.place = reading.place;
  result.operands = reading.operands;
  return result;
}

// y(g), for any g but t less a constant.
Term Variation::of_reading(const Syntax& reading) {
  if (!jumps_.empty()) unsupported(reading.place, "this reading of an unknown, while a jump moves");
  const std::size_t in_history = moving_switches_;
  of(history_at(draft_, reading, time_variable(reading.place)));
  if (moving_switches_ > in_history) unsupported(reading.place, "this reading of a history whose jumps move");
  Term sum = of(sampled(reading));
  if (sum) sum = read_at(std::move(*sum), reading);
  const std::size_t before = moving_switches_;
  const Term shift = of(reading.operands[0]);
  if (!shift && moving_switches_ == before) return sum;

  const auto history_of = [&](int primes) {
    return std::ranges::find_if(draft_.document.history, [&](const Assignment& entry) {
      return entry.column == reading.index && entry.primes == primes;
    });
  };
  const bool has_history = history_of(reading.primes) != draft_.document.history.end();
  const Syntax past = history_at(draft_, reading, time_variable(reading.place));
  if (moving_switches_ > before || !draft_.source.events.empty() ||
      reading.primes + 1 > draft_.highest_order(reading.index) ||
      (has_history && (draft_.initial(reading.index, reading.primes) == nullptr || seam_of(draft_, reading) ||
                       may_jump(draft_, past)))) {
    unsupported(reading.place, "this time, since the value may jump or has no first derivative");
  }
  if (has_history && history_of(reading.primes + 1) == draft_.document.history.end()) {
    Term slope = time_slope(draft_, parameter(), past, number(1, reading.place));
    draft_.document.history.push_back(
        {reading.index, reading.primes + 1, reading.place, slope ? std::move(*slope) : number(0, reading.place)});
  }
  return plus(std::move(sum), read_at(derivative_of(sampled(reading), reading.primes + 1), reading) * *shift);
}

// Leibniz's rule.
Term Variation::of_definite_integral(const Syntax& integral) {
  const Syntax& integrand = integral.operands[0];
  const std::size_t before = moving_switches_;
  Term sum = of(integrand);
  if (sum) {
    Syntax varied = integral;
    varied.inverted = sum->inverted = false;
    varied.operands[0] = std::move(*sum);
    sum = std::move(varied);
  }
  for (const std::size_t end : {2, 3}) {
    const Syntax& limit = integral.operands[end];
    const Term shift = of(limit);
    if (!shift) continue;
    if (holds_bound(limit)) unsupported(limit.place, "a limit that holds a variable of integration");
    Syntax value = integrand;
    put_limit(value, integral.operands[1].index, limit);
    sum = (end == 3 ? plus : minus)(std::move(sum), std::move(value) * *shift);
  }
  if (moving_switches_ > before)
    unsupported(integral.place, "an integral with a switch that moves", "write it with conv or I");
  return sum;
}

}  // namespace sincconv::reader
