#include "lower/closed_forms.hpp"

#include <array>

namespace sincconv::reader {
namespace {

// In a function, factor · t^power · exp(−rate·t). In a transform, factor · (s + rate)^power.
struct Monomial {
  Complex factor;
  double power = 0;
  Complex rate = 0;
};

using Sum = std::vector<Monomial>;
using Expansion = std::optional<Sum>;

constexpr std::size_t most_terms = 256;
constexpr double highest_power = 12;
constexpr double most_cancellation = 50;  // the terms' magnitudes over that of their sum

bool is_whole(double x) { return x == std::floor(x); }

void add_to(Sum& sum, const Monomial& term) {
  const auto like = std::find_if(sum.begin(), sum.end(), [&](const Monomial& other) {
    return other.power == term.power && other.rate == term.rate;
  });
  if (like == sum.end()) {
    if (term.factor != 0.0) sum.push_back(term);
  } else {
    like->factor += term.factor;
    if (like->factor == 0.0) sum.erase(like);
  }
}

class Expander {
 public:
  Expander(const Graph& graph, bool transform) : graph_(graph), transform_(transform) {}

  Expansion expand(Id id) {
    if (--budget_ < 0 || depth_ > most_depth) return {};
    ++depth_;
    Expansion sum = expand(graph_[id]);
    --depth_;
    return sum && sum->size() <= most_terms ? sum : std::nullopt;
  }

  // The coefficients of 1, x and x², if that is all.
  [[nodiscard]] std::optional<std::array<Complex, 3>> quadratic(const Expansion& sum) const {
    if (!sum) return {};
    std::array<Complex, 3> c{};
    for (const auto& [factor, power, rate] : *sum) {
      if ((power != 0 && power != 1 && power != 2) || (!transform_ && rate != 0.0)) return {};
      c[static_cast<std::size_t>(power)] += factor;
      if (power > 0) c[static_cast<std::size_t>(power) - 1] += factor * power * rate;
      if (power == 2) c[0] += factor * rate * rate;
    }
    return c;
  }

 private:
  static constexpr int most_depth = 300;

  Expansion expand(const Node& node) {
    constexpr Complex i(0, 1);
    switch (node.op) {
      case Op::constant:
        return combine(Sum{}, Sum{{node.value}}, 1);
      case Op::state:
        return Sum{{1, 1}};
      case Op::time:
        if (node.a != no_node) return {};
        return combine(Sum{{1, 1}}, Sum{{node.value.real()}}, -1);
      case Op::add:
        return combine(expand(node.a), expand(node.b), 1);
      case Op::subtract:
        return combine(expand(node.a), expand(node.b), -1);
      case Op::multiply:
        return product(expand(node.a), expand(node.b));
      case Op::divide:
        return product(expand(node.a), raise(node.b, -1));
      case Op::raise:
        return raise(node.a, node.value.real());
      case Op::exp:
        return exponentials(node.a, 1, 1, 0);
      case Op::expm1:
        return combine(exponentials(node.a, 1, 1, 0), Sum{{1}}, -1);
      case Op::cosh:
        return exponentials(node.a, 1, 0.5, 0.5);
      case Op::sinh:
        return exponentials(node.a, 1, 0.5, -0.5);
      case Op::cos:
        return exponentials(node.a, i, 0.5, 0.5);
      case Op::sin:
        return exponentials(node.a, i, -0.5 * i, 0.5 * i);
      default:
        return {};
    }
  }

  static Expansion combine(Expansion a, const Expansion& b, double sign) {
    if (!a || !b) return {};
    for (const Monomial& term : *b) add_to(*a, {sign * term.factor, term.power, term.rate});
    return a;
  }

  // rising · exp(turn · x) + falling · exp(−turn · x), for an x that is affine in t.
  Expansion exponentials(Id x, Complex turn, Complex rising, Complex falling) {
    const auto line = transform_ ? std::nullopt : quadratic(expand(x));
    if (!line || (*line)[2] != 0.0 || std::abs((turn * (*line)[0]).real()) > 300) return {};
    Sum sum;
    add_to(sum, {rising * std::exp(turn * (*line)[0]), 0, -turn * (*line)[1]});
    add_to(sum, {falling * std::exp(-turn * (*line)[0]), 0, turn * (*line)[1]});
    return sum;
  }

  Expansion product(const Expansion& a, const Expansion& b) {
    if (!a || !b) return {};
    Sum sum;
    for (const Monomial& x : *a) {
      for (const Monomial& y : *b) {
        if (!add_product(sum, x, y)) return {};
      }
    }
    return sum;
  }

  bool add_product(Sum& sum, Monomial x, Monomial y) {
    if (--budget_ < 0 || std::abs(x.power) > highest_power || std::abs(y.power) > highest_power) return false;
    const double power = x.power + y.power;
    if (!transform_) {
      add_to(sum, {x.factor * y.factor, power, x.rate + y.rate});
      return true;
    }
    if (x.power == 0 || y.power == 0 || x.rate == y.rate) {
      add_to(sum, {x.factor * y.factor, power, power == 0 ? 0 : x.power == 0 ? y.rate : x.rate});
      return true;
    }
    // With X = s + x.rate and Y = s + y.rate, use X = Y + gap to lower a positive power, and 1 = (X − Y)/gap for
    // partial fractions.
    if (y.power > 0 && is_whole(y.power)) std::swap(x, y);
    const Complex gap = x.rate - y.rate;
    const auto both = [&](Complex factor, double more_x, double more_y) {
      return add_product(sum, {factor * x.factor, x.power + more_x, x.rate}, {y.factor, y.power + more_y, y.rate});
    };
    if (x.power > 0 && is_whole(x.power)) return both(1, -1, 1) && both(gap, -1, 0);
    return is_whole(x.power) && is_whole(y.power) && both(1.0 / gap, 1, 0) && both(-1.0 / gap, 0, 1);
  }

  // The base as a product of monomials.
  Expansion factors(const Expansion& base) const {
    if (!base || base->size() == 1) return base;
    const auto c = transform_ ? quadratic(base) : std::nullopt;
    if (!c) return {};
    const auto [c0, c1, c2] = *c;
    if (c2 == 0.0) return c1 == 0.0 ? Expansion() : Sum{{c1, 1, c0 / c1}};
    const Complex root = std::sqrt(c1 * c1 - 4.0 * c0 * c2);
    const Complex q = 0.5 * (std::abs(c1 + root) >= std::abs(c1 - root) ? c1 + root : c1 - root);
    if (q == 0.0) return Sum{{c2, 2}};
    const bool conjugates = root.imag() != 0 && c0.imag() == 0 && c1.imag() == 0 && c2.imag() == 0;
    return Sum{{c2, 1, q / c2}, {1, 1, conjugates ? std::conj(q / c2) : c0 / q}};
  }

  Expansion raise(Id id, double p) {
    if (--budget_ < 0) return {};
    const Node node = graph_[id];
    if (is_whole(p) && node.op == Op::multiply) return product(raise(node.a, p), raise(node.b, p));
    const Expansion base = expand(id);
    Expansion result = Sum{{1}};
    if (base && base->size() > 1 && is_whole(p) && p > 0 && p <= highest_power) {
      for (int k = 0; k < p; ++k) result = product(result, base);
      return result;
    }
    const Expansion parts = factors(base);
    if (!parts) return {};
    for (const auto& [factor, power, rate] : *parts) {
      // A fractional power splits only where no branch cut is crossed.
      const bool principal = factor.imag() == 0 && factor.real() > 0 && parts->size() == 1 &&
                             (transform_ ? std::abs(power) <= 2 : rate.imag() == 0);
      if (!is_whole(p) && !principal) return {};
      const Complex raised = factor.imag() == 0 ? std::pow(factor.real(), p) : std::pow(factor, p);
      if (!std::isnormal(std::abs(raised))) return {};
      result = product(result, Sum{{raised, power * p, transform_ ? rate : rate * p}});
    }
    return result;
  }

  const Graph& graph_;
  bool transform_;
  int budget_ = 5000;  // shared sub-expressions are expanded each time that they are met
  int depth_ = 0;
};

// Compares lag · Σ|term| with lag · |Σ term|, at lags that fall geometrically from the length.
bool cancels(const ClosedForm& terms, double length) {
  constexpr int samples = 60;
  constexpr double ratio = 0.6180339887;
  double magnitudes = 0;
  double magnitude = 0;
  double lag = length;
  for (int k = 0; k < samples; ++k, lag *= ratio) {
    Complex sum = 0;
    double absolute = 0;
    for (const auto& [factor, order, rate] : terms) {
      const Complex term =
          order == 0 ? factor : factor * std::exp(order * std::log(lag) - rate * lag) / std::tgamma(order);
      sum += term;
      absolute += std::abs(term);
    }
    magnitudes = std::max(magnitudes, absolute);
    magnitude = std::max(magnitude, std::abs(sum));
  }
  return !(magnitudes <= most_cancellation * magnitude);
}

std::optional<ClosedForm> checked(ClosedForm terms, double length, bool impulses) {
  bool integrable = true;
  bool positive = true;
  for (ClosedTerm& term : terms) {
    if (!std::isfinite(std::abs(term.factor) + std::abs(term.rate)) || !(term.order <= highest_power)) return {};
    term.rate += Complex(0, 0);  // not −0
    integrable = integrable && (term.order > 0 || (impulses && term.order == 0));
    positive = positive && term.factor.imag() == 0 && term.factor.real() > 0 && term.rate.imag() == 0;
  }
  if (terms.size() > 1 && !positive && (!integrable || cancels(terms, length))) return {};
  return terms;
}

}  // namespace

std::optional<ClosedForm> closed_function(const Graph& graph, Id f, double length) {
  const Expansion sum = Expander(graph, false).expand(f);
  if (!sum) return {};
  ClosedForm terms;
  for (const auto& [factor, power, rate] : *sum) {
    terms.push_back({power > -1 ? factor * std::tgamma(power + 1) : factor, power + 1, rate});
  }
  return checked(std::move(terms), length, false);
}

std::optional<ClosedForm> closed_transform(const Graph& graph, Id f, double length) {
  const Expansion sum = Expander(graph, true).expand(f);
  if (!sum) return {};
  ClosedForm terms;
  for (const auto& [factor, power, rate] : *sum) terms.push_back({factor, -power, rate});
  return checked(std::move(terms), length, true);
}

std::optional<std::pair<Complex, Complex>> as_line(const Graph& graph, Id f) {
  Expander expander(graph, !graph[f].on_time);
  const auto c = expander.quadratic(expander.expand(f));
  if (!c || (*c)[2] != 0.0) return {};
  return std::pair((*c)[0], (*c)[1]);
}

}  // namespace sincconv::reader
