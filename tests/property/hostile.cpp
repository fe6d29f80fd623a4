// Problems that hide one narrow or cancelling feature. The answers come from quadrature in long double.
#include <algorithm>
#include <array>
#include <boost/math/quadrature/gauss.hpp>
#include <cmath>
#include <string>
#include <vector>

#include "dice.hpp"
#include "manufactured.hpp"
#include "power_sum.hpp"

namespace manufactured {
namespace {

using Real = long double;

/// A pulse as a function of u, its distance from the centre in widths. It is smooth except at u = 0 and ±1.
struct Shape {
  const char* text;  ///< in u, or in q = u²
  Real (*value)(Real u);
  double reach;  ///< beyond which it is below 1e-20
  bool even;     ///< whether the text holds q alone
  bool jumps = false;
};

Real window(Real u) { return std::abs(u) < 1 ? 1 : 0; }
Real triangle(Real u) { return std::max<Real>(1 - std::abs(u), 0); }
Real gaussian(Real u) { return std::exp(-u * u); }

const std::array shapes{
    Shape{"exp(-q)", gaussian, 8, true},
    Shape{"2^(-q)", [](Real u) { return std::exp2(-u * u); }, 16, true},
    Shape{"u*exp(-q)", [](Real u) { return u * gaussian(u); }, 8, false},
    Shape{"1/(1 + q)^2", [](Real u) { return 1 / ((1 + u * u) * (1 + u * u)); }, 1e6, true},
    Shape{"(1 + q/20)^-20", [](Real u) { return std::pow(1 + u * u / 20, -20); }, 16, true},
    Shape{"erfc(q)", [](Real u) { return std::erfc(u * u); }, 4, true},
    Shape{"1/(1 + exp(q - 2))", [](Real u) { return 1 / (1 + std::exp(std::min<Real>(u * u, 999) - 2)); }, 8, true},
    Shape{"1/cosh(u)^2", [](Real u) { return std::pow(std::cosh(std::min<Real>(std::abs(u), 999)), -2); }, 32, false},
    Shape{"tanh(u + 1) - tanh(u - 1)", [](Real u) { return std::tanh(u + 1) - std::tanh(u - 1); }, 32, false},
    Shape{"erf(u + 1) + erf(1 - u)", [](Real u) { return std::erf(u + 1) + std::erf(1 - u); }, 8, false},
    Shape{"exp(-abs(u))", [](Real u) { return std::exp(-std::abs(u)); }, 64, false},
    Shape{"max(1 - q, 0)", [](Real u) { return std::max<Real>(1 - u * u, 0); }, 1, true},
    Shape{"max(1 - abs(u), 0)", triangle, 1, false},
    Shape{"max(u + 1, 0) - 2*max(u, 0) + max(u - 1, 0)", triangle, 1, false},
    Shape{"step(1 - q)", window, 1, true, true},
    Shape{"step(u + 1) - step(u - 1)", window, 1, false, true},
    Shape{"step(u + 1)*step(1 - u)", window, 1, false, true},
};

/// A function of g and a small h, typed so that it cancels, and the same in a form that does not.
struct Cancellation {
  const char* text;
  Real (*value)(Real g, Real h);
  int power = 1;  ///< of h, which is the share of its terms that is left
};

const std::array cancellations{
    Cancellation{"(sqrt(1 + h*g) - 1)/h", [](Real g, Real h) { return g / (std::sqrt(1 + h * g) + 1); }},
    Cancellation{"(sin(g + h) - sin(g))/h",
                 [](Real g, Real h) { return 2 * std::cos(g + h / 2) * std::sin(h / 2) / h; }},
    Cancellation{"(log(g + h) - log(g))/h", [](Real g, Real h) { return std::log1p(h / g) / h; }},
    Cancellation{"(1/g - 1/(g + h))/h", [](Real g, Real h) { return 1 / (g * (g + h)); }},
    Cancellation{"((g + 1/h)^2 - 1/h^2)*h", [](Real g, Real h) { return g * (2 + g * h); }},
    Cancellation{"(exp(g + h) - 2*exp(g) + exp(g - h))/h^2",
                 [](Real g, Real h) { return std::exp(g) * std::pow(2 * std::sinh(h / 2) / h, 2); }, 2},
};

/// A file's number of up to 15 digits means that decimal, while the references use the double. The two agree on one
/// that needs more digits.
double without_short_decimal(double x) {
  while (std::stod(sincconv::internal::to_text(x, 15)) == x) x = std::nextafter(x, HUGE_VAL);
  return x;
}

class Maker : Dice {
 public:
  explicit Maker(const std::function<double()>& uniform) : Dice(uniform) {
    made_.tolerance = decades(-11, -3);
    length_ = chance(0.5) ? decades(0, 2) : decades(-6, 5);
    start_ = chance(0.2) ? length_ * between(-3, 10) : 0;
    length_ = (start_ + length_) - start_;
    made_.text = "interval: [" + text(start_) + ", " + text(start_ + length_) + "]\n";
    for (int i = 0; i <= 24; ++i) made_.times.push_back(std::min(start_ + length_ * i / 24, start_ + length_));
  }

  Case make() {
    chance(0.15) ? cancelling() : narrow();
    made_.text += "unknowns: [" + unknowns_ + "]\ndefine:\n" + definitions_ + "equations:\n" + equations_;
    if (!initial_.empty()) made_.text += "initial: {" + initial_.substr(2) + "}\n";
    return made_;
  }

 private:
  void add_unknown(const std::string& name, const std::string& equation, const std::string& initial) {
    unknowns_ += ", " + name;
    equations_ += "  - " + equation + "\n";
    if (!initial.empty()) initial_ += ", " + initial;
  }

  /// t itself, or an unknown that equals it.
  std::string clock() {
    if (chance(0.45)) return "t";
    const std::string root = "2*sqrt((t - " + text(start_) + ")/pi)";
    add_unknown("x", chance(0.6) ? "x' = 1" : "D(x, 0.5) = " + root, "x: " + text(start_));
    return "x";
  }

  void cancelling() {
    const Cancellation& kind = cancellations.at(index(cancellations.size()));
    const double h = decades(-26.0 / kind.power, -2);
    definitions_ = "  h: " + text(h) + "\n  g: 1 + (" + clock() + " - " + text(start_) + ")/" + text(length_) + "\n";
    const auto f = [kind, h, start = start_, length = length_](Real t) {
      return kind.value(1 + (t - start) / length, h);
    };
    if (chance(0.5)) {
      equations_ += "  - y = " + std::string(kind.text) + "\n";
      made_.exact = f;
      return;
    }
    equations_ += "  - y' = " + std::string(kind.text) + "\n";
    initial_ += ", y: 0";
    made_.exact = [f, start = start_](Real t) { return integrate(f, start, t); };
  }

  template <class Function>
  static Real integrate(const Function& f, Real from, Real to) {
    return from < to ? boost::math::quadrature::gauss<Real, 30>::integrate(f, from, to) : 0;
  }

  /// The pulse in time, and the times that part it into smooth pieces.
  struct Pulse {
    std::function<Real(Real)> value;  ///< of the time since the centre
    std::vector<Real> edges;          ///< likewise
    bool of_unknown;
  };

  /// Its argument passes through the centre, or is an oscillation that turns there.
  Pulse define_pulse(const Shape& shape, double centre, double& width, bool of_lag) {
    const bool turns = !of_lag && shape.even && chance(0.4);
    const double rate = turns ? between(1, 3) / length_ : 0;
    std::string carrier = "t";
    if (turns) {
      width = length_ * decades(-4, -1.7);
      const std::string phase = text(rate) + "*(" + text(start_) + " - " + text(centre) + ")";
      carrier = chance(0.3) ? "cos(" + text(rate) + "*(t - " + text(centre) + "))" : "x";
      if (carrier == "x") {
        add_unknown("x", "x'' = -" + text(rate) + "^2*x",
                    "x: cos(" + phase + "), x': -" + text(rate) + "*sin(" + phase + ")");
      }
      definitions_ += "  q: 2*(1 - " + carrier + ")/(" + text(rate) + "*" + text(width) + ")^2\n";
    } else {
      if (!of_lag) carrier = clock();
      definitions_ += "  u: (" + carrier + " - " + text(centre) + ")/" + text(width) + "\n  q: u^2\n";
    }
    definitions_ += "  f: " + std::string(shape.text) + "\n";
    const Real w = width;
    Pulse pulse{[=](Real s) { return shape.value(turns ? 2 * std::sin(rate * s / 2) / (rate * w) : s / w); },
                {0},
                carrier == "x"};
    for (Real u = 1; u <= shape.reach; u *= 2) {
      const Real edge = turns ? 2 * std::asin(std::min<Real>(rate * w * u / 2, 1)) / rate : u * w;
      pulse.edges.insert(pulse.edges.end(), {-edge, edge});
    }
    std::ranges::sort(pulse.edges);
    return pulse;
  }

  enum Host : std::size_t { shown, integrated, relaxed, fractional, delayed, as_kernel, hosts };

  void narrow() {
    const Shape& shape = shapes.at(index(shapes.size()));
    auto host = static_cast<Host>(index(hosts));
    if (host == fractional && shape.reach > 100) host = integrated;
    const double origin = host == as_kernel ? 0 : start_;
    const double typed_centre = without_short_decimal(origin + length_ * between(0.05, host == delayed ? 0.5 : 0.95));
    const double centre = host == as_kernel ? start_ + typed_centre : typed_centre;
    double width = length_ * decades(-8, -2);
    const Pulse pulse = define_pulse(shape, typed_centre, width, host == as_kernel);
    // The reference of a fractional integral holds only well after the pulse, so there must be such times.
    if (host == fractional && centre + 1.5 * pulse.edges.back() > start_ + 0.98 * length_) host = integrated;
    const double background = chance(0.4) ? 0 : 1;
    const double height = decades(-4, 0.5) * (host == shown ? 1 : length_ / width);
    const std::string source = text(background) + " + " + text(height) + "*f";
    const double delay = host == delayed ? length_ * between(0.1, 0.4) : 0;

    // A steep flank magnifies the rounding of an unknown, and a jump's time is known only to the tolerance.
    for (const double u : {-1.7, -0.4, 0.0, 0.7, 3.1}) {
      const double t = centre + delay + u * width;
      const bool is_sharp = shape.jumps && pulse.of_unknown && host == shown && width < made_.tolerance * length_;
      if (host != fractional && !is_sharp && t > start_ && t < start_ + length_) made_.times.push_back(t);
    }
    if (host == shown) {
      equations_ += "  - y = " + source + "\n";
      made_.exact = [=](Real t) { return background + height * pulse.value(t - centre); };
      made_.peak = background + height * static_cast<double>(pulse.value(0.7L * width));
      return;
    }

    const Real order = host == fractional ? between(0.3, 0.95) : 1;
    const Real decay = host == relaxed ? between(0.5, 5) / length_ : 0;
    if (host == as_kernel) {
      equations_ += "  - y = conv(" + source + ", 1)\n";
    } else {
      if (host == delayed) {
        add_unknown("p", "p = " + source, "");
        made_.text += "history: {p: " + text(background) + "}\n";
      }
      equations_ += "  - D(y, " + text(static_cast<double>(order)) + ") + " + text(static_cast<double>(decay)) +
                    "*y = " + (host == delayed ? "p(t - " + text(delay) + ")" : source) + "\n";
      initial_ += ", y: 0";
    }
    made_.exact = [=, start = start_](Real t) {
      const Real elapsed = t - start;
      const Real now = host == as_kernel ? elapsed - typed_centre : (t - centre) - delay;
      const Real first = host == as_kernel ? -typed_centre : static_cast<Real>(start) - centre;
      const auto weighted = [&](Real s) {
        return pulse.value(s) * (order < 1 ? std::pow(now - s, order - 1) : std::exp(-decay * (now - s)));
      };
      Real sum = 0;
      for (std::size_t k = 1; k < pulse.edges.size(); ++k) {
        sum += integrate(weighted, std::max(pulse.edges[k - 1], first), std::min(pulse.edges[k], now));
      }
      const Real steady = decay > 0 ? -std::expm1(-decay * elapsed) / decay : std::pow(elapsed, order) / order;
      return (background * steady + height * sum) / std::tgamma(order);
    };
    if (host != fractional) return;
    // Within the pulse the kernel is singular, and this quadrature is only good for a size.
    for (const double u : {0.0, 0.9})
      made_.peak = std::max(made_.peak, std::abs(static_cast<double>(made_.exact(centre + u * width))));
    std::erase_if(made_.times,
                  [&](double t) { return t > centre + pulse.edges.front() && t < centre + 1.5 * pulse.edges.back(); });
  }

  Case made_;
  double start_ = 0;
  double length_ = 1;
  std::string unknowns_ = "y";
  std::string definitions_;
  std::string equations_;
  std::string initial_;  ///< each entry after ", "
};

}  // namespace

Case draw_hostile(const std::function<double()>& uniform) { return Maker(uniform).make(); }

}  // namespace manufactured
