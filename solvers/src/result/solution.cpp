#include "sincconv/solution.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "result/result.hpp"
#include "sincconv/internal/plain_number.hpp"
#include "sincconv/internal/system.hpp"
#include "sincconv/internal/text.hpp"

namespace sincconv {
namespace {

// A time that rounding has left just short of a breakpoint is on it. One of 15 digits or fewer was not left by
// rounding, and means what it says. The time of an event is itself computed, so any time that near is on it.
double as_meant(const internal::Result& result, double t) {
  const auto is_near = [&](double next) { return internal::falls_just_short(t, next, result.interval); };
  const auto event = std::ranges::lower_bound(result.events, t, {}, &EventTime::time);
  if (event != result.events.end() && is_near(event->time)) return event->time;
  const auto next = std::ranges::lower_bound(result.breakpoints, t);
  if (next == result.breakpoints.end() || *next >= result.interval.end || *next == t || !is_near(*next)) return t;
  return internal::plain_number(internal::to_text(t, std::numeric_limits<double>::digits10)) == t ? t : *next;
}

}  // namespace

std::string_view to_string(Status status) {
  switch (status) {
    case Status::converged:
      return "converged";
    case Status::fixed_grid:
      return "fixed_grid";
    case Status::local_control:
      return "local_control";
    case Status::tolerance_not_met:
      return "tolerance_not_met";
    case Status::blow_up:
      return "blow_up";
    case Status::domain_error:
      return "domain_error";
    case Status::invalid_kernel:
      return "invalid_kernel";
    case Status::no_solution:
      return "no_solution";
    case Status::budget_spent:
      return "budget_spent";
    case Status::cancelled:
      return "cancelled";
    case Status::events_pile_up:
      return "events_pile_up";
  }
  return "unknown";
}

template <class Scalar>
BasicSolution<Scalar>::BasicSolution(std::shared_ptr<const internal::Result> result) : result_(std::move(result)) {}

template <class Scalar>
Status BasicSolution<Scalar>::status() const {
  return result_->status;
}

template <class Scalar>
bool BasicSolution<Scalar>::ok() const {
  return status() == Status::converged || status() == Status::fixed_grid || status() == Status::local_control;
}

template <class Scalar>
const std::string& BasicSolution<Scalar>::message() const {
  return result_->message;
}

template <class Scalar>
double BasicSolution<Scalar>::error_estimate() const {
  return result_->error_estimate;
}

template <class Scalar>
const Stats& BasicSolution<Scalar>::stats() const {
  return result_->stats;
}

template <class Scalar>
Interval BasicSolution<Scalar>::interval() const {
  return result_->interval;
}

template <class Scalar>
std::size_t BasicSolution<Scalar>::size() const {
  return result_->trajectory.outputs() / (std::is_same_v<Scalar, Complex> ? 2 : 1);
}

template <class Scalar>
void BasicSolution<Scalar>::require_readable(std::span<const double> times) const {
  using internal::to_text;
  if (!ok() && !partial_) {
    throw SolveError("the solve failed: " + message() + " Use partial() to read what was computed.");
  }
  const auto [start, end] = interval();
  for (const double t : times) {
    if (result_->trajectory.empty()) throw std::out_of_range("no part of the solution was computed");
    if (t >= start && t <= end) continue;
    throw std::out_of_range("the time is " + to_text(t, 17) + ", but must be in [" + to_text(start, 17) + ", " +
                            to_text(end, 17) + "]");
  }
}

template <class Scalar>
std::vector<Scalar> BasicSolution<Scalar>::operator()(double t) const {
  require_readable({&t, 1});
  std::vector<Scalar> values(size());
  result_->trajectory.evaluate(as_meant(*result_, t),
                               {reinterpret_cast<double*>(values.data()), result_->trajectory.outputs()});
  return values;
}

template <class Scalar>
std::vector<Scalar> BasicSolution<Scalar>::sample(std::span<const double> times) const {
  require_readable(times);
  std::vector<Scalar> values(times.size() * size());
  const std::size_t numbers = times.size() * result_->trajectory.outputs();
  std::vector<double> meant(times.size());
  std::ranges::transform(times, meant.begin(), [&](double t) { return as_meant(*result_, t); });
  result_->trajectory.evaluate(meant, {reinterpret_cast<double*>(values.data()), numbers});
  return values;
}

template <class Scalar>
BasicSolution<Scalar> BasicSolution<Scalar>::partial() const {
  BasicSolution readable = *this;
  readable.partial_ = true;
  return readable;
}

template <class Scalar>
const std::vector<EventTime>& BasicSolution<Scalar>::events() const {
  return result_->events;
}

template class BasicSolution<double>;
template class BasicSolution<Complex>;

}  // namespace sincconv
