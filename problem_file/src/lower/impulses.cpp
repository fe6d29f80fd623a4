#include "lower/impulses.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>
#include <unordered_map>

#include "algebra/derivative.hpp"
#include "algebra/probe.hpp"
#include "lower/memory.hpp"
#include "sincconv/internal/text.hpp"

namespace sincconv::reader {
namespace {

// A singular part stands in the graph as a named kernel that no file can have, whose value is NaN.
constexpr std::size_t first_leaf = std::size_t{1} << 30U;

// Each jump that is written out adds a term to every evaluation of the equations.
constexpr std::size_t most_written_out = 1000;

// Up to this many jumps, a sum of shifted kernels is cheaper than one more convolution, and nothing cancels in it.
constexpr std::size_t few_jumps = 20;

// Orders that differ by rounding become the same key. Decimal orders keep their value.
double rounded(double order) { return std::round(order / order_resolution) / std::round(1 / order_resolution); }

Id since(Graph& graph, double time) { return graph.subtract(graph.time(), graph.constant(time)); }

// The sum of the jumps so far. One at the start stays a step, so that a further derivative finds it.
Id staircase(Graph& graph, const std::map<double, Complex>& jumps, Interval interval) {
  Id sum = graph.constant(0);
  for (const Complex unit : {Complex(1), Complex(0, 1)}) {
    std::vector<double> times{interval.start};
    std::vector<double> levels{0};
    long double level = 0;
    for (const auto& [time, whole] : jumps) {
      const double height = unit == 1.0 ? whole.real() : whole.imag();
      if (height == 0) continue;
      if (time <= interval.start || jumps.size() <= few_jumps) {
        sum = graph.add(sum, graph.scale(unit * height, graph.call(Op::step, since(graph, time))));
      } else {
        times.push_back(time);
        levels.push_back(static_cast<double>(level += height));
      }
    }
    if (times.size() == 1) continue;
    times.push_back(interval.end);
    levels.push_back(levels.back());
    const auto table = std::make_shared<const Table>(std::move(times), std::move(levels), Interpolation::hold);
    sum = graph.add(sum, graph.scale(unit, graph.interpolate(table, graph.time())));
  }
  return sum;
}

struct Row {
  std::map<std::size_t, Id> entries;  // the equation's slope in each highest derivative
  SingularPart right;
  std::optional<std::size_t> pivot{};
};

// The largest constant, or else a function of time.
std::optional<std::size_t> pivot_of(const Graph& graph, const Row& row) {
  std::optional<std::size_t> best;
  double largest = -1;
  for (const auto& [column, entry] : row.entries) {
    const double size = graph.is_constant(entry) ? std::abs(graph[entry].value) : 0;
    if (graph[entry].on_state || graph.equals(entry, 0) || size <= largest) continue;
    best = column;
    largest = size;
  }
  return best;
}

}  // namespace

void SingularPart::add(Complex factor, const SingularPart& other) {
  constexpr double cancellation = 16 * std::numeric_limits<double>::epsilon();  // a few products and a quotient
  if (!cause) cause = other.cause;
  for (const auto& [key, height] : other.heights) {
    Complex& sum = heights[key];
    sum += factor * height;
    if (std::abs(sum) <= cancellation * std::abs(factor * height)) heights.erase(key);
  }
}

Id Impulses::leaf(SingularPart part) {
  if (part.heights.empty()) return graph_.constant(0);
  parts_.push_back(std::move(part));
  return graph_.kernel(first_leaf + parts_.size() - 1, no_node);
}

Id Impulses::integral(const SingularPart& part, double order) {
  SingularPart singular{{}, part.cause};
  std::map<double, std::map<double, Complex>> bounded;
  for (const auto& [key, height] : part.heights) {
    if (key.second >= memory_.interval.end) continue;
    const double p = rounded(key.first + order);
    (p < 1 ? singular.heights[{p, key.second}] : bounded[p][key.second]) += height;
  }
  Id sum = leaf(std::move(singular));
  for (const auto& [p, jumps] : bounded) {
    const Id steps = staircase(graph_, jumps, memory_.interval);
    sum = graph_.add(sum, p == 1 ? steps : memory_.term(fractional_kernel(p - 1), steps, 0, {part.cause}));
  }
  return sum;
}

Id Impulses::powers(const SingularPart& part, const std::string& fault, const std::string& hint) {
  Id sum = graph_.constant(0);
  for (const auto& [key, height] : part.heights) {
    const auto [p, time] = key;
    if (p <= 0) {
      fail(part.cause->place, "this derivative has an impulse at t = " + internal::to_text(time) + ", which " + fault,
           hint);
    }
    if (part.heights.size() > most_written_out) {
      fail(part.cause->place,
           "this derivative is unbounded after each of more than " + count_of(most_written_out, "jump"),
           "use a smoother interpolation, or a lower order");
    }
    const Id lag = since(graph_, time);
    const Id power = graph_.scale(height / std::tgamma(p), graph_.raise(lag, p - 1));
    sum = graph_.add(sum, time <= memory_.interval.start ? power : graph_.multiply(graph_.call(Op::step, lag), power));
  }
  return sum;
}

// An impulse takes the value that a continuous factor has at its time. Nothing else stays of this form.
std::optional<SingularPart> Impulses::product(const SingularPart& part, Id factor) {
  SingularPart result{{}, part.cause};
  if (graph_.is_constant(factor) || part.heights.empty()) {
    result.add(graph_[factor].value, part);
    return result;
  }
  if (!graph_[factor].predictable()) return {};
  Probe probe(graph_, {&factor, 1});
  for (const auto& [key, height] : part.heights) {
    const double time = key.second;
    const auto from = [&](double side) {
      probe.settle(time + side * 4 * time_resolution * (std::abs(time) + memory_.interval.length()));
      probe.move(time);
      return probe.value(0);
    };
    const double after = from(1);
    const double before = time > memory_.interval.start ? from(-1) : after;
    if (key.first != 0 || !(std::abs(after - before) <= 4 * time_resolution * std::abs(after))) return {};
    if (after != 0) result.heights[key] = after * height;
  }
  return result;
}

std::pair<Id, SingularPart> Impulses::split(Id f) {
  if (!any()) return {f, {}};
  std::unordered_map<Id, std::pair<Id, SingularPart>> found;
  const auto parts_of = [&](Id id) { return found.contains(id) ? found[id] : std::pair{id, SingularPart{}}; };
  const auto whole = [&](Id id) {
    if (!found.contains(id)) return id;
    return graph_.add(found[id].first,
                      powers(found[id].second, "can only be added, or scaled by a continuous function of t",
                             "smooth the jump, or state its effect under 'events'"));
  };
  for (const Id id : graph_.reachable({&f, 1})) {
    const Node node = graph_[id];
    if (node.op == Op::kernel && node.index >= first_leaf) {
      found[id] = {graph_.constant(0), parts_[node.index - first_leaf]};
    }
    if (!found.contains(node.a) && !found.contains(node.b)) continue;
    auto [a, left] = parts_of(node.a);
    const auto [b, right] = parts_of(node.b);
    const bool multiplies = node.op == Op::multiply || node.op == Op::gate;
    std::optional<SingularPart> part;
    if (node.op == Op::add || node.op == Op::subtract) {
      left.add(node.op == Op::add ? 1 : -1, right);
      part = std::move(left);
    } else if (right.heights.empty() && (multiplies || node.op == Op::divide)) {
      part = product(left, multiplies ? b : graph_.divide(graph_.constant(1), b));
    } else if (left.heights.empty() && multiplies) {
      part = product(right, a);
    }
    const Id rest = part ? graph_.call(node, a, b) : graph_.call(node, whole(node.a), whole(node.b));
    found[id] = {rest, std::move(part).value_or(SingularPart{})};
  }
  return parts_of(f);
}

Id Impulses::written_out(Id f, const std::string& what) {
  const auto [regular, singular] = split(f);
  return graph_.add(regular, powers(singular, "would remain in " + what,
                                    "a result cannot hold an impulse: integrate it, or smooth the jump"));
}

// kernel ∗ impulses is a sum of shifted kernels, and also kernel′ ∗ the sum of the jumps.
Id Impulses::responses(const Kernel& kernel, const SingularPart& impulses) {
  const auto terms = internal::KernelAccess::terms(kernel);
  const Place place = impulses.cause->place;
  if (impulses.heights.size() > few_jumps) {
    if (auto slope = memory_.kernels->derivative(terms, place)) {
      return memory_.convolved(std::move(*slope), integral(impulses, 1), {.syntax = impulses.cause});
    }
  }
  if (impulses.heights.size() > most_written_out) {
    fail(place, "this derivative has more than " + count_of(most_written_out, "impulse") + ", too many for its kernel",
         "use linear interpolation, or a bounded kernel that is given by a formula");
  }
  const Id response = memory_.kernels->value(terms, place);
  Id sum = graph_.constant(0);
  for (const auto& [key, height] : impulses.heights) {
    sum = graph_.add(sum, graph_.scale(height, graph_.substitute_time(response, since(graph_, key.second))));
  }
  return sum;
}

Id Impulses::convolve(const Kernel& kernel, const SingularPart& part) {
  Id sum = graph_.constant(0);
  if (part.heights.empty()) return sum;
  KernelBuilder::Terms others;
  for (const internal::KernelTerm& term : internal::KernelAccess::terms(kernel)) {
    const auto* power = std::get_if<internal::PowerShape>(&term.shape);
    if (power ? power->rate != 0.0 : !std::holds_alternative<internal::ImpulseShape>(term.shape)) {
      others.push_back(term);
      continue;
    }
    SingularPart later{{}, part.cause};
    for (const auto& [key, height] : part.heights) {
      later.heights[{key.first, key.second + term.delay}] += term.factor * height;
    }
    sum = graph_.add(sum, integral(later, power ? power->order : 0));
  }
  if (others.empty()) return sum;
  SingularPart impulses{{}, part.cause};
  SingularPart rest = impulses;
  for (const auto& entry : part.heights) (entry.first.first == 0 ? impulses : rest).heights.insert(entry);
  const Kernel general = internal::KernelAccess::make(std::move(others));
  if (!impulses.heights.empty()) sum = graph_.add(sum, responses(general, impulses));
  const Id integrand = powers(rest, "is differentiated again under a kernel", "move that derivative onto the kernel");
  return graph_.add(sum, memory_.term(general, integrand, 0, {part.cause}));
}

// Gauss–Jordan elimination on the equations' slopes in the highest derivatives. The next lowering checks the result,
// so a row that cannot be solved is simply left as it is.
std::vector<SingularPart> Impulses::balance(const std::vector<Id>& equations) {
  std::vector<SingularPart> result(memory_.orders.size());
  std::vector<Row> rows;
  std::vector<Id> regular;
  for (const Id equation : equations) {
    const auto [rest, singular] = split(equation);
    regular.push_back(rest);
    rows.emplace_back().right.add(-1, singular);
  }
  if (std::ranges::all_of(rows, [](const Row& row) { return row.right.heights.empty(); })) return result;
  for (std::size_t k = 0; k < rows.size(); ++k) {
    for (const auto& [state, slope] : gradient(graph_, regular[k])) {
      if (state < result.size()) rows[k].entries[state] = slope.direct;
    }
  }
  for (Row& row : rows) {
    row.pivot = pivot_of(graph_, row);
    if (!row.pivot) continue;
    for (Row& other : rows) {
      if (&other == &row || !other.entries.contains(*row.pivot)) continue;
      const Id ratio = graph_.divide(other.entries[*row.pivot], row.entries[*row.pivot]);
      for (const auto& [column, entry] : row.entries) {
        Id& target = other.entries.try_emplace(column, graph_.constant(0)).first->second;
        target = graph_.subtract(target, graph_.multiply(ratio, entry));
      }
      other.entries.erase(*row.pivot);
      if (const auto taken = product(row.right, ratio)) other.right.add(-1, *taken);
    }
  }
  for (Row& row : rows) {
    if (!row.pivot) continue;
    auto part = product(row.right, graph_.divide(graph_.constant(1), row.entries[*row.pivot]));
    if (part) result[*row.pivot] = std::move(*part);
  }
  return result;
}

}  // namespace sincconv::reader
