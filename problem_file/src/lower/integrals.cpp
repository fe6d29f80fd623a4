#include "lower/integrals.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "lower/closed_forms.hpp"
#include "lower/history.hpp"
#include "lower/separate.hpp"
#include "lower/waves.hpp"
#include "sincconv/internal/text.hpp"

namespace sincconv::reader {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

// A kernel that is 0 outside a window of lags. One that does not grow is a difference of two delayed kernels, which
// keeps its closed form; any other may have no value outside.
Id within(Graph& graph, Id kernel, double shortest, double longest, double length) {
  const auto from = [&](double lag) { return graph.call(Op::step, graph.subtract(graph.time(), graph.constant(lag))); };
  const auto closed = graph[kernel].on_state ? std::nullopt : closed_function(graph, kernel, length);
  const Id opened = shortest > 0 ? graph.multiply(from(shortest), kernel) : kernel;
  if (longest >= length) return opened;
  if (closed &&
      std::ranges::all_of(*closed, [](const ClosedTerm& term) { return term.order <= 1 && term.rate.real() >= 0; })) {
    return graph.subtract(opened, graph.multiply(from(longest), kernel));
  }
  return graph.multiply(graph.call(Op::step, graph.subtract(graph.constant(longest), graph.time())), opened);
}

}  // namespace

IntegralReader::IntegralReader(Memory& memory, const Syntax& integral)
    : memory_(memory),
      graph_(memory.times.graph),
      times_(memory.times),
      translator_(memory.translator()),
      syntax_(integral),
      interval_(memory.interval) {}

Limit IntegralReader::limit(const Syntax& syntax) {
  if (syntax.meaning == Meaning::infinity) return {no_node, 1};
  if (syntax.kind == Syntax::Kind::sum && syntax.operands.size() == 1 &&
      syntax.operands.front().meaning == Meaning::infinity) {
    return {no_node, -1};
  }
  const Id time = translator_.translate(syntax, Scope::equation);
  if (graph_[time].imaginary) fail(syntax.place, "a limit must be real", "take its real part with re(...)");
  return {time};
}

Id IntegralReader::run() {
  from_ = limit(syntax_.operands[2]);
  to_ = limit(syntax_.operands[3]);
  IntegralReader* const outer = std::exchange(memory_.open_integral, this);
  translator_.bound.push_back(times_.s());
  integrand_ = translator_.translate(syntax_.operands[0], Scope::equation);
  translator_.bound.pop_back();
  memory_.open_integral = outer;
  if (from_.time == to_.time && from_.infinite == to_.infinite) return graph_.constant(0);

  change_variable();
  const double middle = interval_.start + interval_.length() / 2;
  if (from_.infinite > 0 || to_.infinite < 0 ||
      (from_.is_known(graph_) && to_.is_known(graph_) &&
       value_at(graph_, from_.time, middle).real() > value_at(graph_, to_.time, middle).real())) {
    std::swap(from_, to_);
    integrand_ = graph_.scale(-1, integrand_);
  }
  if (has_order_in(syntax_.operands[0], translator_.bound.size())) return distributed();
  integrand_ = times_.with_lags(
      times_.replace(integrand_, TwoTimes::reading, [&](std::size_t index) { return resolve(readings_[index]); }));

  if ((times_.uses(integrand_) & (TwoTimes::past | TwoTimes::lagged)) != 0) {
    check_causality();
    const Id later = from_start_on();
    return graph_.add(later, before_start());
  }
  if (from_.infinite == 0 && graph_.equals(from_.time, interval_.start) && to_.time == graph_.time())
    return from_start_on();
  return general_integral(memory_, with_kernel_values(integrand_), from_, to_,
                          {.syntax = &syntax_, .note = "an integral of known functions, by quadrature"});
}

void IntegralReader::check_causality() {
  const std::string& t = memory_.document().variable;
  for (const Limit& end : {to_, from_}) {
    if (end.infinite < 0 || (end.infinite == 0 && !end.is_known(graph_))) continue;
    const auto early = end.infinite > 0
                           ? interval_.start
                           : time_above(graph_, graph_.subtract(end.time, graph_.time()), memory_.slack(), interval_);
    if (!early) continue;
    fail(syntax_.place,
         "this integral reads the unknowns later than " + t + ", as at " + t + " = " + internal::to_text(*early) +
             ", which makes a Fredholm equation",
         "only Volterra equations can be solved, whose integrals end at " + t + " or before");
  }
  if ((times_.uses(integrand_) & TwoTimes::lagged) != 0 &&
      (!from_.is_known(graph_) ||
       time_above(graph_, graph_.scale(-1, from_.time), memory_.slack() - interval_.start, interval_))) {
    fail(syntax_.place, "before the start, this integral reads the unknowns in the future",
         "let it begin at the start of the interval");
  }
}

// The part of the integral in which the unknowns are the solution.
Id IntegralReader::from_start_on() {
  const Id start = graph_.constant(interval_.start);
  const auto is_before = [&](const Limit& end) {
    return end.infinite < 0 || (end.is_known(graph_) && !time_above(graph_, end.time, interval_.start, interval_));
  };
  if (is_before(to_) && is_before(from_)) return graph_.constant(0);
  const auto shortest = constant_delay(graph_, to_.time);
  const auto longest = is_before(from_) ? infinity : constant_delay(graph_, from_.time);
  Id sum = graph_.constant(0);
  const Id whole = integrand_;
  if (shortest && longest) sum = convolutions(*shortest, *longest);
  const Id rest = std::exchange(integrand_, whole);
  if (graph_.equals(rest, 0)) return sum;
  const auto clipped = [&](const Limit& end) {
    if (is_before(end)) return Limit{start};
    return constant_delay(graph_, end.time) ? end : Limit{graph_.call(Op::max, end.time, start)};
  };
  return graph_.add(
      sum, general_integral(memory_, with_kernel_values(rest), clipped(from_), clipped(to_),
                            {.syntax = &syntax_, .note = "no convolution, so it is integrated over the stored past"}));
}

// Takes the convolutions out of the integrand.
Id IntegralReader::convolutions(double shortest_lag, double longest_lag) {
  const auto [products, rest] = separate(times_, integrand_, interval_);
  std::vector<Id> kernels;
  for (const Product& product : products) {
    const Id of_time = times_.replace(product.kernel, TwoTimes::lag, graph_.time());
    kernels.push_back(times_.replace(of_time, TwoTimes::kernel, [&](std::size_t reading) {
      return translator_.as_kernel(readings_[reading].syntax->index);
    }));
    // With a singularity at both ends, the integral need not vanish at the start, and no mesh resolves it.
    const Id sample = times_.replace(times_.at_t(product.inner), TwoTimes::present, graph_.constant(0.37));
    if (shortest_lag == 0 && !std::isfinite(std::abs(value_at(graph_, kernels.back(), 0))) &&
        std::isinf(std::abs(value_at(graph_, sample, interval_.start)))) {
      return graph_.constant(0);
    }
    // Terms that diverge alone may converge together, as in (y(t) − y(s))/(t − s)^1.5.
    const auto closed =
        graph_[kernels.back()].on_state ? std::nullopt : closed_function(graph_, kernels.back(), interval_.length());
    const bool diverges =
        closed && std::ranges::any_of(*closed, [](const ClosedTerm& term) { return term.order <= 0; });
    if (diverges && shortest_lag == 0 && (products.size() > 1 || !graph_.equals(rest, 0))) return graph_.constant(0);
  }
  Id sum = graph_.constant(0);
  for (std::size_t k = 0; k < products.size(); ++k) {
    const Id kernel = within(graph_, kernels[k], shortest_lag, longest_lag, interval_.length());
    const Id term = memory_.convolve(kernel, syntax_.place, times_.at_t(products[k].inner),
                                     {.syntax = &syntax_, .note = "a convolution"});
    sum = graph_.add(sum, graph_.multiply(products[k].outer, term));
  }
  integrand_ = rest;
  return sum;
}

// The part in which they are the history.
Id IntegralReader::before_start() {
  const Id start = graph_.constant(interval_.start);
  const auto is_after = [&](const Limit& end) {
    if (end.infinite < 0) return false;
    if (!end.is_known(graph_)) return memory_.document().history.empty();
    return !time_above(graph_, graph_.scale(-1, end.time), memory_.slack() - interval_.start, interval_);
  };
  if (is_after(from_) && is_after(to_)) return graph_.constant(0);
  const Id known = times_.replace(integrand_, TwoTimes::past, [&](std::size_t state) {
    return graph_.substitute_time(history_of(memory_, times_.original(state), syntax_), times_.s());
  });
  const auto clipped = [&](const Limit& end) {
    return end.infinite < 0 ? end : is_after(end) ? Limit{start} : Limit{graph_.call(Op::min, end.time, start)};
  };
  if (graph_.equals(known, 0)) return known;
  Id integrand = with_kernel_values(known);
  if (from_.infinite < 0 && is_after(to_)) integrand = with_waves_faded(times_, integrand, interval_);
  return general_integral(memory_, integrand, clipped(from_), clipped(to_),
                          {.syntax = &syntax_, .note = "its part before the start, by quadrature of the history"});
}

}  // namespace sincconv::reader
