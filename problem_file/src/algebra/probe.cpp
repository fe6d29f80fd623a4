#include "algebra/probe.hpp"

#include <array>
#include <numbers>

#include "algebra/ball.hpp"

namespace sincconv::reader {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr double pi = std::numbers::pi;
constexpr double special_cost = 100;  // these functions are slow, and are sampled several times for a range
constexpr Range everything{-infinity, infinity};
constexpr Range nothing{not_a_number, not_a_number};

Range spanning(double x, double y) {
  if (std::isnan(x) || std::isnan(y)) return everything;
  return {std::min(x, y), std::max(x, y)};
}

Range product(Range a, Range b) {
  const auto times = [](double x, double y) { return x == 0 || y == 0 ? 0 : x * y; };
  const auto [low, high] =
      std::minmax({times(a.low, b.low), times(a.low, b.high), times(a.high, b.low), times(a.high, b.high)});
  return {low, high};
}

Range reciprocal(Range a) {
  if (a.low < 0 && a.high > 0) return everything;
  return {a.high == 0 ? -infinity : 1 / a.high, a.low == 0 ? infinity : 1 / a.low};
}

Range magnitude(Range a) {
  return a.holds(0) ? Range{0, std::max(-a.low, a.high)} : spanning(std::abs(a.low), std::abs(a.high));
}

// The image under a function that is monotone on its domain.
Range monotone(const Operation& f, Range a, Range domain = everything) {
  const std::array ends{std::max(a.low, domain.low), std::min(a.high, domain.high)};
  if (ends[0] > ends[1]) return nothing;
  std::array<double, 2> values{};
  apply(f, ends.data(), nullptr, values.data(), 2);
  return spanning(values[0], values[1]);
}

bool holds_periodic(Range a, double point, double period) {
  return std::floor((a.high - point) / period) >= std::ceil((a.low - point) / period);
}

Range wave(const Operation& f, Range a, double crest) {
  const Range ends = monotone(f, a);
  return {holds_periodic(a, crest + pi, 2 * pi) ? -1 : ends.low, holds_periodic(a, crest, 2 * pi) ? 1 : ends.high};
}

Range raised(Range a, double p) {
  const Operation f{Op::raise, 0, std::abs(p)};
  const Range positive =
      p != std::floor(p) ? monotone(f, a, {0, infinity}) : monotone(f, std::fmod(p, 2) == 0 ? magnitude(a) : a);
  return p < 0 ? reciprocal(positive) : positive;
}

// The range of a few samples, widened by half. For a piece of a table, `row` is its first operand.
Range sampled(const Operation& f, Range a, const double* row = nullptr) {
  if (!std::isfinite(a.high - a.low)) return everything;
  constexpr int steps = 8;
  Range seen{infinity, -infinity};
  for (int k = 0; k <= steps; ++k) {
    const double x = a.low + (a.high - a.low) * k / steps;
    double y = 0;
    apply(f, row ? row : &x, row ? &x : nullptr, &y, 1);
    if (std::isfinite(y)) seen = {std::min(seen.low, y), std::max(seen.high, y)};
  }
  const double margin = (seen.high - seen.low) / 4;
  return margin >= 0 ? Range{seen.low - margin, seen.high + margin} : nothing;
}

Range image(const Node& f, Range a, Range b) {
  if (f.op == Op::gate && a.low == 0) return a;
  if (std::isnan(a.low) || std::isnan(b.low)) return nothing;
  switch (f.op) {
    case Op::add:
      return spanning(a.low + b.low, a.high + b.high);
    case Op::subtract:
      return spanning(a.low - b.high, a.high - b.low);
    case Op::multiply:
    case Op::gate:
      return product(a, b);
    case Op::divide:
      return product(a, reciprocal(b));
    case Op::power:
      return a.low < 0 ? everything : monotone({Op::exp}, product(b, monotone({Op::log}, a)));
    case Op::raise:
      return raised(a, f.value.real());
    case Op::min:
      return {std::min(a.low, b.low), std::min(a.high, b.high)};
    case Op::max:
      return {std::max(a.low, b.low), std::max(a.high, b.high)};
    case Op::abs:
    case Op::cosh:
      return monotone(f, magnitude(a));
    case Op::log:
      return monotone(f, a, {0, infinity});
    case Op::asin:
    case Op::acos:
      return monotone(f, a, {-1, 1});
    case Op::sin:
      return wave(f, a, pi / 2);
    case Op::cos:
      return wave(f, a, 0);
    case Op::tan:
      return holds_periodic(a, pi / 2, pi) ? everything : monotone(f, a);
    case Op::exp: {  // an underflow is no root
      constexpr double least = std::numeric_limits<double>::min();
      const Range values = monotone(f, a);
      return {std::max(values.low, least), std::max(values.high, least)};
    }
    case Op::besselj:
      return a.high - a.low > pi ? everything : sampled(f, a);
    case Op::mittag_leffler: {  // for α > 1 it oscillates, with zeros at least this far apart
      const double spacing = pi * std::pow(std::max(1.0, magnitude(a).low), 1 - 1 / f.value.real());
      return f.value.real() > 1 && a.high - a.low > spacing ? everything : sampled(f, a);
    }
    case Op::gamma:
    case Op::digamma:
    case Op::besseli:
    case Op::inverse_transform:
      return sampled(f, a);
    case Op::table_value:
      return sampled(f, b, &a.low);
    default:
      return monotone(f, a);
  }
}

}  // namespace

Probe::Probe(const Graph& graph, std::span<const Id> roots) {
  const std::vector<Id> ids = graph.reachable(roots);
  const auto local = [&](Id id) {
    return id == no_node ? id : static_cast<Id>(std::lower_bound(ids.begin(), ids.end(), id) - ids.begin());
  };
  nodes_.reserve(ids.size());
  for (const Id id : ids) {
    Node& node = nodes_.emplace_back(graph[id]);
    node.a = local(node.a);
    node.b = local(node.b);
    cost_ += node.op >= Op::gamma && node.op <= Op::mittag_leffler ? special_cost : 1;
  }
  for (const Id id : roots) roots_.push_back(local(id));
  values_.resize(ids.size());
  ranges_.resize(ids.size());
}

void Probe::evaluate(double t, bool switches) {
  for (std::size_t k = 0; k < nodes_.size(); ++k) {
    const Node& node = nodes_[k];
    if (node.steady && !switches) continue;
    if (node.on_state) {
      values_[k] = not_a_number;
    } else if (node.op == Op::constant) {
      values_[k] = node.imaginary ? std::abs(node.value) : node.value.real();
    } else if (node.op == Op::time) {
      values_[k] = t - node.value.real() - (node.a == no_node ? 0 : values_[node.a]) - node.value.imag();
    } else {
      apply(node, &values_[node.a], node.b == no_node ? nullptr : &values_[node.b], &values_[k], 1);
    }
  }
}

DoubleDouble Probe::precise_value(std::size_t root, double t) const {
  std::vector<Ball> balls(roots_[root] + 1);
  for (std::size_t k = 0; k < balls.size(); ++k) {
    const Node& node = nodes_[k];
    if (node.op == Op::constant) {
      balls[k] = Ball::of(node);
    } else if (node.op == Op::time) {
      balls[k] = Ball{t} - Ball::of(node) - (node.a == no_node ? Ball{} : balls[node.a]);
    } else if (is_switch(node.op) || node.on_state) {
      balls[k] = {values_[k]};
    } else {
      balls[k] = apply(node, balls[node.a], node.b == no_node ? nullptr : &balls[node.b]);
    }
  }
  return balls.back().value;
}

void Probe::enclose(double begin, double end) {
  for (std::size_t k = 0; k < nodes_.size(); ++k) {
    const Node& node = nodes_[k];
    if (node.steady) {
      ranges_[k] = node.op == Op::constant && std::isnan(values_[k]) ? everything : Range{values_[k], values_[k]};
    } else if (node.op == Op::time) {
      const double shift = node.a == no_node ? 0 : values_[node.a];
      ranges_[k] = {begin - node.value.real() - shift - node.value.imag(),
                    end - node.value.real() - shift - node.value.imag()};
    } else {
      ranges_[k] = image(node, ranges_[node.a], node.b == no_node || node.op == Op::log ? everything : ranges_[node.b]);
    }
  }
}

std::pair<const Table*, double> Probe::missing_table() const {
  std::vector<char> needed(nodes_.size());
  for (const Id root : roots_) needed[root] = 1;
  for (std::size_t k = nodes_.size(); k-- > 0;) {
    const Node& node = nodes_[k];
    if (!needed[k]) continue;
    if (node.op == Op::table_row && node.predictable() && std::isnan(values_[k])) return {node.table, values_[node.a]};
    if (node.a != no_node) needed[node.a] = 1;
    if (node.b != no_node && (node.op != Op::gate || values_[node.a] != 0)) needed[node.b] = 1;
  }
  return {};
}

Range Bounds::of(Id id) {
  while (ranges_.size() <= id) {
    const Range range = from_operands(graph_[static_cast<Id>(ranges_.size())]);
    ranges_.push_back(range.low <= range.high ? range : everything);
  }
  return ranges_[id];
}

Range Bounds::from_operands(const Node& node) const {
  if (node.imaginary || (node.on_state && graph_.is_complex())) return everything;
  if (node.op == Op::constant) return {node.value.real(), node.value.real()};
  if (node.op == Op::time && node.a == no_node)
    return {time_since(node, interval_.start, 0), time_since(node, interval_.end, 0)};
  // Samples prove nothing.
  const bool special = node.op >= Op::gamma && node.op != Op::erf && node.op != Op::erfc;
  if (special || node.op == Op::time || node.a == no_node) return everything;
  const Range a = ranges_[node.a];
  const Range b = node.b == no_node ? everything : ranges_[node.b];
  return node.op == Op::gate ? product(a, b) : image(node, a, b);
}

}  // namespace sincconv::reader
