// An event at the time c adds Δ to an unknown y. With dots for time and c′ = ∂c/∂p,
//
//     ∂y/∂p after = ∂y/∂p before + ∂Δ/∂p + c′·Δ̇ + c′·(ẏ before − ẏ after).
//
// Where its condition g passes zero, c′ = −(∂g/∂p)/ġ. The event itself adds all but the last term, and a hidden one
// that it sets off subtracts c′·ẏ after. Between the two, the companions hold total derivatives, so further events at
// that time need no dots. This needs whole orders. With others, a dose at a known time is treated like a switch.
#include <algorithm>
#include <cmath>
#include <utility>

#include "derive/variation.hpp"

namespace sincconv::reader {

using namespace formulas;

namespace {

class TimeRule final : public ChainRule {
 public:
  TimeRule(Draft& draft, std::size_t parameter, const Syntax& factor)
      : ChainRule(draft, parameter, true), factor_(factor) {}

 private:
  Term of_memory(const Syntax& syntax) override {
    if (is_call(syntax, Function::Form::integral) && draft_.is_constant(syntax.operands[1]) &&
        draft_.value(syntax.operands[1]) == 1.0) {
      return factor_ * syntax.operands[0];
    }
    const auto derivative = as_derivative(draft_, syntax);
    if (!derivative || derivative->order + 1 > draft_.highest_order(derivative->unknown)) {
      unsupported(syntax.place, "an event that moves and depends on this",
                  "give it an unknown with a first derivative");
    }
    return factor_ *
           derivative_of(draft_, reference(draft_.source, derivative->unknown, syntax.place), derivative->order + 1);
  }

  const Syntax& factor_;
};

Syntax named(const Draft& draft, std::size_t unknown, int primes, Place place) {
  return derivative_of(reference(draft.document, unknown, place), primes);
}

// In y: y + dose the unknown cancels.
Syntax increment(Draft& draft, const Assignment& change) {
  Syntax value = expand(draft, change.value);
  const auto own = std::ranges::find_if(value.operands, [&](const Syntax& term) {
    return term.kind == Syntax::Kind::name && draft.names(term, Definition::Kind::unknown) &&
           term.index == change.column && term.primes == change.primes && !term.inverted;
  });
  if (value.kind != Syntax::Kind::sum || own == value.operands.end()) {
    return std::move(value) - named(draft, change.column, change.primes, change.place);
  }
  *own = number(0, own->place);
  return value;
}

void add_to(EventEntry& event, const Syntax& name, Term amount) {
  if (!amount) return;
  auto entry = std::ranges::find_if(
      event.set, [&](const Assignment& other) { return other.column == name.index && other.primes == name.primes; });
  if (entry == event.set.end()) entry = event.set.insert(entry, {name.index, name.primes, name.place, name});
  entry->value = std::move(entry->value) + std::move(*amount);
}

}  // namespace

Term time_slope(Draft& draft, std::size_t parameter, const Syntax& expanded, const Syntax& factor) {
  return TimeRule(draft, parameter, factor).of(expanded);
}

double Variation::rate_at(const EventEntry& event, double time) {
  if (!event.every) {
    const auto nearest =
        std::ranges::min_element(event.at, {}, [&](const Syntax& at) { return std::abs(draft_.value(at) - time); });
    return rate(expand(draft_, *nearest));
  }
  const double from = event.from ? draft_.value(*event.from).real() : draft_.interval().start;
  const double periods = std::round((time - from) / draft_.value(*event.every).real());
  return (event.from ? rate(expand(draft_, *event.from)) : 0) + periods * rate(expand(draft_, *event.every));
}

void Variation::survey_events() {
  const auto [start, end] = draft_.interval();
  std::vector<std::pair<MovingTime, Place>> times;
  Term obstacle;  // to treating the events like switches
  for (const EventEntry& event : draft_.source.events) {
    if (event.set.empty()) continue;
    if (event.when) {
      events_move_ = doses_.incomplete = true;
      obstacle = *event.when;
    }
    for (const double time : draft_.times_of(event)) {
      if (time < start || time > end) continue;
      const MovingTime when{time, rate_at(event, time)};
      if (when.rate != 0 && time == start) does_not_exist(event.place, "this happens at the very start");
      if (when.rate != 0 && event.until && when.coincides(draft_.value(*event.until).real()) &&
          !MovingTime{when.rate}.coincides(rate(expand(draft_, *event.until)))) {
        does_not_exist(event.until->place, "the last event passes this time");
      }
      events_move_ = events_move_ || when.rate != 0;
      times.emplace_back(when, event.place);
      for (const Assignment& change : event.set) {
        Syntax amount = increment(draft_, change);
        if (!draft_.is_constant(amount) || (when.rate != 0 && change.primes > 0)) obstacle = amount;
        doses_.incomplete = doses_.incomplete || !draft_.is_constant(amount);
        doses_.all.push_back({when, change.column, change.primes, std::move(amount)});
      }
    }
  }
  std::ranges::sort(times, {}, [](const auto& entry) { return entry.first.time; });
  for (std::size_t k = 1; k < times.size(); ++k) {
    if (times[k].first.coincides(times[k - 1].first.time) && !times[k].first.is(times[k - 1].first)) {
      unsupported(times[k].second, "two events that pass each other", "take it at a slightly different value");
    }
  }
  by_ledgers_ = events_move_ && draft_.has_whole_orders() && (obstacle || doses_.all.size() > most_moving_times);
  if (events_move_ && !by_ledgers_ && obstacle) {
    unsupported(obstacle->place, "this event while an order is not whole",
                "with such orders, events that move must add constants to the unknowns at given times");
  }
  // A moving switch at the time of such an event acts before it.
  if (by_ledgers_) doses_.all.clear();
  doses_.incomplete = doses_.incomplete || by_ledgers_;
}

void Variation::refuse_ledgers(const Syntax& syntax) {
  if (by_ledgers_ && draft_.has_unknown(syntax)) {
    unsupported(syntax.place, "this, while an event or a switch on the unknowns moves");
  }
}

// c′, for an event that no other has set off. Otherwise it is only finite.
Syntax Variation::timing(const EventEntry& event, const Syntax& outside) {
  const Place place = event.place;
  if (event.when) {
    const Syntax condition = expand(draft_, *event.when);
    if (may_jump(draft_, condition)) unsupported(condition.place, "a condition that holds a switch or a table");
    const Term change = of(condition);
    const Term slope = time_slope(draft_, parameter(), condition, outside);
    if (!change || !slope) return number(0, place);
    const Syntax quotient = -1.0 * *change;
    const auto real = [&](const Syntax& x) { return draft_.is_complex() ? call("re", x) : x; };
    return real(quotient) / (outside * real(*slope) + (1.0 - outside));
  }
  if (event.every) {
    const double from = event.from ? draft_.value(*event.from).real() : draft_.interval().start;
    const double period = draft_.value(*event.every).real();
    return rate_at(event, from) + (rate(expand(draft_, *event.every)) / period) * (-from + time_variable(place));
  }
  const std::vector<double> times = draft_.times_of(event);
  Syntax sum = number(rate_at(event, times.front()), place);
  for (std::size_t k = 1; k < times.size(); ++k) {
    const double rise = rate_at(event, times[k]) - rate_at(event, times[k - 1]);
    if (rise != 0) sum = std::move(sum) + rise * call("step", -(times[k - 1] + times[k]) / 2 + time_variable(place));
  }
  return sum;
}

void Variation::vary_events() {
  const std::vector<EventEntry>& events = draft_.source.events;
  const auto companion = [&](const Assignment& change) {
    return named(draft_, companions_[change.column]->index, change.primes, change.place);
  };
  for (std::size_t e = 0; e < events.size(); ++e) {
    for (const Assignment& change : events[e].set) {
      Term amount = of(increment(draft_, change));
      add_to(draft_.document.events[e], companion(change), std::move(amount));
    }
  }
  if (by_ledgers_) add_ledgers();
}

void Variation::add_ledgers() {
  const std::vector<EventEntry>& events = draft_.source.events;
  const Place place = events.front().place;
  if (!model_.in_event) {
    model_.in_event = draft_.add_latch("an event is under way", 0, place);
    for (std::size_t e = 0; e < events.size(); ++e) {
      if (!events[e].set.empty())
        draft_.document.events[e].set.push_back({model_.in_event->index, 0, place, number(1, place)});
    }
    draft_.document.events.push_back({.place = place,
                                      .when = -0.5 + *model_.in_event,
                                      .set = {{model_.in_event->index, 0, place, number(0, place)}},
                                      .hidden = true});
  }
  const Syntax outside = 1.0 - *model_.in_event;
  const Syntax last_rate = draft_.add_latch(name_for("(the time of an event)"), 0, place);
  std::vector<Term> rates(events.size());
  for (std::size_t e = 0; e < events.size(); ++e) {
    if (!events[e].set.empty()) rates[e] = outside * timing(events[e], outside) + *model_.in_event * last_rate;
  }
  for (std::size_t k = 0; k < draft_.source.unknowns; ++k) {
    for (int primes = 0; primes < draft_.highest_order(k); ++primes) {
      ledgers_.push_back({named(draft_, companions_[k]->index, primes, place), named(draft_, k, primes + 1, place)});
    }
  }
  for (std::size_t e = 0; e < events.size(); ++e) {
    if (!rates[e]) continue;
    EventEntry& event = draft_.document.events[e];
    for (const Assignment& change : events[e].set) {
      add_to(event, named(draft_, companions_[change.column]->index, change.primes, change.place),
             times(*rates[e], time_slope(draft_, parameter(), increment(draft_, change), outside)));
    }
    for (const auto& [account, quantity] : ledgers_) add_to(event, account, outside * *rates[e] * quantity);
    event.set.push_back({last_rate.index, 0, place, *rates[e]});
  }
  for (const auto& [account, quantity] : ledgers_)
    add_to(draft_.document.events.back(), account, -1.0 * last_rate * quantity);
}

}  // namespace sincconv::reader
