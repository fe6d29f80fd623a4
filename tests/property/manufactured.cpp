#include "manufactured.hpp"

#include <algorithm>
#include <array>
#include <span>

#include "dice.hpp"
#include "power_sum.hpp"

namespace manufactured {
namespace {

/// Every class below is dissipative around its solution, so that the problem itself does not magnify errors.
class Maker : Dice {
 public:
  explicit Maker(const std::function<double()>& uniform) : Dice(uniform) {
    made_.tolerance = decades(-13, -3);
    length_ = chance(0.5) ? decades(-1, 2) : decades(-9, 6);
    start_ = chance(0.25) ? length_ * between(-100, 1000) : 0;
    length_ = (start_ + length_) - start_;
    size_ = (chance(0.5) ? 1 : decades(-12, 12)) * (chance(0.5) ? 1 : -1);
    made_.singular_times = {start_};
    made_.text = "interval: [" + text(start_) + ", " + text(start_ + length_) + "]\n";
  }

  Case make() {
    constexpr std::array kinds{&Maker::caputo,     &Maker::caputo,      &Maker::multi_term, &Maker::second_kind,
                               &Maker::first_kind, &Maker::constrained, &Maker::delayed,    &Maker::coupled};
    (this->*kinds.at(index(kinds.size())))();
    return made_;
  }

 private:
  double order(double highest) { return chance(0.1) ? 1 : chance(0.15) ? between(0.02, 0.1) : between(0.1, highest); }

  /// A rate for a term of this order: up to `most` decades faster than the interval.
  double rate(double of_order, double most) {
    return (chance(0.5) ? decades(-1, 1) : decades(-1, most)) * std::pow(length_, -of_order);
  }

  /// A constant, singular powers from `least` up, and sometimes a wave and a kink of power `least_kink` or more.
  PowerSum solution(double least, double least_kink) {
    PowerSum y{start_, length_, {{chance(0.7) ? size_ * between(-1, 1) : 0, 0, start_}}};
    y.terms.push_back({size_, least + (chance(0.3) ? 0 : between(0, 1.5)), start_});
    if (chance(0.5)) y.terms.push_back({size_ * between(-0.5, 0.5), least + between(0, 8), start_});
    if (chance(0.3)) {
      const double frequency = between(1, 4);
      double coefficient = size_ * frequency * frequency / 4;
      for (int k = 2; k < 24; k += 2) {
        y.terms.push_back({coefficient, static_cast<double>(k), start_});
        coefficient *= -frequency * frequency / ((k + 1) * (k + 2));
      }
    }
    if (least_kink > 0 && chance(0.3)) {
      made_.singular_times.push_back(start_ + length_ * between(0.05, 0.95));
      y.terms.push_back({size_ * between(-0.5, 2), least_kink + between(0.05, 2), made_.singular_times.back()});
    }
    return y;
  }

  /// An increasing function of x − target that vanishes with it, in units of the solution.
  std::string restoring(const std::string& x, const std::string& target) {
    const std::string s = text(std::abs(size_));
    if (chance(0.5)) return "(" + x + " - " + target + ")";
    if (chance(0.5)) return "(" + x + " - " + target + " + (" + x + "^3 - " + target + "^3)/" + s + "^2)";
    return s + "*sinh((" + x + " - " + target + ")/" + s + ")";
  }

  static std::string initial(const std::string& name, const PowerSum& y, double highest_order) {
    return name + ": " + text(y.terms.front().coefficient) + (highest_order > 1 ? ", " + name + "': 0" : "");
  }

  void finish(const std::string& unknowns, const std::vector<std::string>& equations, const std::string& initials,
              const PowerSum& y) {
    made_.text += "unknowns: [" + unknowns + "]\nequations:\n";
    for (const std::string& equation : equations) made_.text += "  - " + equation + "\n";
    if (!initials.empty()) made_.text += "initial: {" + initials + "}\n";
    made_.exact = y;
  }

  void caputo() {
    const double a = order(1.9);
    const double lambda = rate(a, a < 1.5 ? 8 : 3);
    // Below the order, the right-hand side is unbounded.
    const bool callbacks = start_ == 0 && chance(0.4);
    const double least = a > 0.3 && a <= 1 && chance(0.2) ? 0.6 * a : a;
    const PowerSum y = solution(least, a);
    const PowerSum source = y.integral(-a);
    if (!callbacks) {
      const std::string pull = text(lambda) + "*" + restoring("y", y.expression());
      return finish("y", {"D(y, " + text(a) + ") = " + source.expression() + " - " + pull}, initial("y", y, a), y);
    }
    const double cubic = chance(0.5) ? 1 / (size_ * size_) : 0;
    const std::string pull = "(y - " + y.expression() + ")*(1 + " + text(cubic) + "*y^2)";
    finish("y", {"D(y, " + text(a) + ") = " + source.expression() + " - " + text(lambda) + "*" + pull},
           initial("y", y, a), y);
    sincconv::FractionalOde ode{.interval = {0, length_}, .orders = {a}, .initial = {y.terms.front().coefficient}};
    ode.rhs = [=](double t, std::span<const double> u, std::span<double> out) {
      out[0] = static_cast<double>(source(t) - lambda * (u[0] - y(t)) * (1 + cubic * u[0] * u[0]));
    };
    if (a > 1) ode.initial_derivatives = {{0}};
    if (chance(0.7)) ode.breakpoints = made_.singular_times;
    made_.callbacks.emplace(ode);
  }

  void multi_term() {
    const double a = chance(0.3) ? 2 : between(0.3, 2);
    const double b = a * between(0.3, 0.9);
    const PowerSum y = solution(a, a);
    const std::string damping = text(rate(a - b, 3));
    const std::string lower = "(D(y, " + text(b) + ") - " + y.integral(-b).expression() + ")";
    finish("y",
           {"D(y, " + text(a) + ") + " + damping + "*" + lower + " + " + text(rate(a, 3)) + "*" +
            restoring("y", y.expression()) + " = " + y.integral(-a).expression()},
           initial("y", y, a), y);
  }

  /// exp(−decay·t) t^(a−1)/Γ(a), written so that it is read as a closed form, a function or a transform.
  void add_kernel(double a, double decay) {
    const std::string power = "t^" + text(a - 1) + "/gamma(" + text(a) + ")";
    const std::string closed = power + "*exp(-" + text(decay) + "*t)";
    const std::string x = "(t/" + text(length_) + ")";
    const std::string z = "(s*" + text(length_) + ")";
    const std::string transform = "(s + " + text(decay) + ")^" + text(-a) + "*(" + z + " + 1)/sqrt((" + z + " + 1)^2)";
    const std::string function = closed + "*(1 + " + x + ")/sqrt(1 + 2*" + x + " + " + x + "^2)";
    made_.text += "kernels:\n  k:" +
                  (chance(0.5)   ? " " + closed
                   : chance(0.6) ? " " + function
                                 : "\n    laplace: " + transform) +
                  "\n";
  }

  /// With u = exp(−decay·t)·y, the convolution with that kernel is exp(−decay·t)·I^a y.
  std::string temper(const PowerSum& y, double decay) {
    made_.exact = [y, decay](double t) { return std::exp(-decay * (static_cast<long double>(t) - y.start)) * y(t); };
    return "exp(-" + text(decay) + "*(t - " + text(start_) + "))*";
  }

  void second_kind() {
    const double a = order(1.6);
    const double decay = chance(0.5) ? 0 : decades(-1, 0.7) / length_;
    const PowerSum y = solution(between(0.05, 1), 0.3);
    add_kernel(a, decay);
    const std::string envelope = temper(y, decay);
    const auto exact = made_.exact;
    const std::string u = "(" + envelope + y.expression() + ")";
    const std::string integral = "conv(k, " + u + " + " + restoring("u", u) + ")";
    finish(
        "u",
        {"u = " + u + " + " + text(rate(a, 3)) + "*(" + envelope + y.integral(a).expression() + " - " + integral + ")"},
        "", y);
    made_.exact = exact;
  }

  void first_kind() {
    const double a = order(0.95);
    const double decay = chance(0.5) ? 0 : decades(-1, 0.5) / length_;
    const PowerSum y = solution(between(0.2, 1), 1);
    add_kernel(a, decay);
    const std::string envelope = temper(y, decay);
    const auto exact = made_.exact;
    finish("u", {"conv(k, u) = " + envelope + y.integral(a).expression()}, "", y);
    made_.exact = exact;
  }

  void constrained() {
    const double a = order(1);
    const PowerSum y = solution(a, a);
    const std::string lambda = text(rate(a, 5));
    finish("y, w",
           {"D(y, " + text(a) + ") = " + y.integral(-a).expression() + " - " + lambda + "*(w - " + y.expression() + ")",
            restoring("w", "y") + " = " + y.expression() + " - w"},
           initial("y", y, a), y);
  }

  void delayed() {
    const double a = order(1);
    const PowerSum y = solution(a, 0);
    const double delay = length_ * decades(-1.7, -0.1);
    PowerSum late = y;
    for (PowerSum::Term& term : late.terms) term.onset = term.power > 0 ? start_ + delay : start_;
    for (int k = 1; k < 4 && k * delay < length_; ++k) made_.singular_times.push_back(start_ + k * delay);
    made_.text += "history: {y: " + text(y.terms.front().coefficient) + "}\n";
    const std::string echo = text(between(-0.8, 0.8)) + "*(y(t - " + text(delay) + ") - " + late.expression() + ")";
    finish("y",
           {"D(y, " + text(a) + ") = " + y.integral(-a).expression() + " - " + text(rate(a, 3)) + "*(" +
            restoring("y", y.expression()) + " + " + echo + ")"},
           initial("y", y, a), y);
  }

  void coupled() {
    const double a = order(1);
    const double b = order(1);
    const PowerSum x = solution(a, a);
    const PowerSum y = solution(b, b);
    const std::string turn = text(between(0, 3));
    const std::string dx = "(x - " + x.expression() + ")";
    const std::string dy = "(y - " + y.expression() + ")";
    finish("x, y",
           {"D(x, " + text(a) + ") = " + x.integral(-a).expression() + " - " + text(rate(a, 6)) + "*(" + dx + " + " +
                turn + "*" + dy + ")",
            "D(y, " + text(b) + ") = " + y.integral(-b).expression() + " - " + text(rate(b, 6)) + "*(" +
                restoring("y", y.expression()) + " - " + turn + "*" + dx + ")"},
           initial("x", x, a) + ", " + initial("y", y, b), x);
  }

  Case made_;
  double start_ = 0;
  double length_ = 1;
  double size_ = 1;
};

}  // namespace

Case draw(const std::function<double()>& uniform) { return Maker(uniform).make(); }

}  // namespace manufactured
