// Random equations with integrals of two times, windows, varying orders and delays, and events.
//
// Each is  lead(y) + Σ factor·term(y) = the same of a known function, for which every term has a closed form.
#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstdio>
#include <string>
#include <utility>
#include <vector>

#include "dice.hpp"
#include "manufactured.hpp"

namespace manufactured {
namespace {

using std::string;

/// A number with three decimals, which the file and the known answer share to rounding.
struct Number {
  double value = 0;

  [[nodiscard]] string str() const {
    std::array<char, 32> buffer{};
    std::snprintf(buffer.data(), buffer.size(), "(%.3f)", value);
    return buffer.data();
  }
};

/// The pattern with its parts in the place of {0}, {1}, ….
string fill(string pattern, const std::vector<string>& parts) {
  for (std::size_t at = 0; (at = pattern.find('{', at)) != string::npos;) {
    const string& part = parts.at(static_cast<std::size_t>(pattern[at + 1] - '0'));
    pattern.replace(at, 3, part);
    at += part.size();
  }
  return pattern;
}

/// An expression in y, and its value for the known solution.
struct Term {
  string written;
  string known;
};

class Writer {
 public:
  explicit Writer(const std::function<double()>& uniform) : dice_(uniform) {}

  Case run() {
    drawn_.tolerance = dice_.decades(-12, -3);
    constexpr std::array kinds{&Writer::powers,      &Writer::powers, &Writer::powers,     &Writer::waves,
                               &Writer::waves,       &Writer::growth, &Writer::logarithms, &Writer::first_kind,
                               &Writer::distributed, &Writer::dosed,  &Writer::spiking};
    (this->*kinds[dice_.index(kinds.size())])();
    drawn_.text = fill("interval: [{0}, {1}]\nunknowns: [{2}]\nequations:\n  - {3}\n",
                       {start_.str(), end_.str(), partner_.empty() ? "y" : "y, w", equation_}) +
                  partner_ + rest_;
    drawn_.singular_times.push_back(start_.value);
    return std::move(drawn_);
  }

 private:
  Number number(double low, double high) { return {std::round(1000 * dice_.between(low, high)) / 1000}; }
  string any(double low, double high) { return number(low, high).str(); }
  string factor() { return (dice_.chance(0.7) ? "" : "-") + any(0.05, 0.6); }

  /// Unless there are jumps, the last term may go through a second unknown.
  void state(const Term& lead, std::vector<Term> terms) {
    if (drawn_.singular_times.empty() && dice_.chance(0.2)) {
      partner_ = "  - w = " + std::exchange(terms.back().written, "w") + "\n";
    }
    Term sum = lead;
    for (const Term& term : terms) {
      const string weight = factor();
      sum = {fill("{0} + {1}*({2})", {sum.written, weight, term.written}),
             fill("{0} + {1}*({2})", {sum.known, weight, term.known})};
    }
    equation_ = sum.written + " = " + sum.known;
  }

  // y = c + b·t^m.
  void draw_power(double least) {
    end_ = number(0.2, 2);
    c_ = number(0.5, 2);
    b_ = number(0.2, 1);
    m_ = dice_.chance(0.3) ? Number{std::ceil(dice_.between(least, 3))} : number(least, 3);
    drawn_.exact = [c = c_.value, b = b_.value, m = m_.value](double t) { return c + b * std::pow(t, m); };
  }

  /// Here {0}, {1} and {2} are c, b and m.
  string of_power(const string& pattern, std::vector<string> parts = {}) {
    parts.insert(parts.begin(), {c_.str(), b_.str(), m_.str()});
    return fill(pattern, parts);
  }

  string power_derivative(const string& order) {
    return of_power("{1}*gamma({2} + 1)/gamma({2} + 1 - ({3}))*t^({2} - ({3}))", {order});
  }

  /// Erdélyi and Kober's.
  Term power_kernel(const string& order) {
    const std::vector<string> parts{dice_.chance(0.5) ? "2" : any(1.2, 3), order};
    return {
        of_power("integral({3}*s^({3} - 1)*(t^{3} - s^{3})^({4} - 1)*y(s), s, 0, t)/gamma({4})", parts),
        of_power("t^({3}*{4})*({0}/gamma({4} + 1) + {1}*t^{2}*gamma({2}/{3} + 1)/gamma({2}/{3} + 1 + {4}))", parts)};
  }

  Term power_term(bool has_derivative) {
    const std::vector<string> part{any(0.1, 0.9)};
    switch (dice_.index(has_derivative ? 7 : 6)) {
      case 0:
        return power_kernel(any(0.15, 1));
      case 1:
        return {of_power("integral(s^(t - {3})*y(s), s, 0, t)", part),
                of_power("t^(t + 1 - {3})*({0}/(t + 1 - {3}) + {1}*t^{2}/(t + 1 - {3} + {2}))", part)};
      case 2:
        return {"conv(y, y)/4", of_power("({0}^2*t + 2*{0}*{1}*t^({2} + 1)/({2} + 1) + "
                                         "{1}^2*gamma({2} + 1)^2/gamma(2*{2} + 2)*t^(2*{2} + 1))/4")};
      case 3:
        return {of_power("y({3}*t)", part), of_power("{0} + {1}*({3}*t)^{2}", part)};
      case 4:
        return {"y(t/(1 + y^2))", of_power("{0} + {1}*(t/(1 + ({0} + {1}*t^{2})^2))^{2}")};
      case 5: {
        const string order = fill("(0.95 + {0}*sin(2*t))", part);
        return {"I(y, " + order + ")",
                of_power("t^{3}*({0}/gamma(1 + {3}) + {1}*t^{2}*gamma({2} + 1)/gamma({2} + 1 + {3}))", {order})};
      }
      default:
        return {"integral(y'(s)*cos(y(t) - y(s)), s, 0, t)", of_power("sin({1}*t^{2})")};
    }
  }

  void powers() {
    const std::size_t lead = dice_.index(5);
    draw_power(std::array{0.2, 1.0, 0.9, 0.9, 0.9}[lead]);
    const string known = of_power("({0} + {1}*t^{2})");
    const string pattern = lead == 2   ? any(0.2, 0.9)
                           : lead == 3 ? any(0.35, 0.6) + " + " + any(-0.3, 0.3) + "*sin(3*t)"
                                       : any(0.2, 0.5) + " + 0.4/(1 + {0}^2)";
    const Term first = lead == 0 ? Term{"y", known}
                       : lead == 1
                           ? Term{"y'", power_derivative("1")}
                           : Term{"D(y, " + fill(pattern, {"y"}) + ")", power_derivative(fill(pattern, {known}))};
    std::vector<Term> terms{power_term(lead == 1)};
    if (dice_.chance(0.3)) terms.push_back(power_term(lead == 1));
    state(first, terms);
    rest_ = "initial: {y: " + c_.str() + "}\n";
  }

  void first_kind() {
    draw_power(0.3);
    const Term term = power_kernel(any(0.4, 0.9));
    equation_ = term.written + " = " + term.known;
    drawn_.tolerance = std::max(drawn_.tolerance, 1e-9);
  }

  void distributed() {
    draw_power(1);
    const std::vector<string> parts{any(0, 0.4), any(0.5, 1), any(1.5, 3)};
    state({of_power("integral(exp({5}*a)*gamma({2} + 1 - a)*D(y, a), a, {3}, {4})", parts),
           of_power("{1}*gamma({2} + 1)*(exp({5}*{4})*t^({2} - {4}) - exp({5}*{3})*t^({2} - {3}))/({5} - log(t))",
                    parts)},
          {dice_.chance(0.5) ? power_term(false) : Term{"y", of_power("{0} + {1}*t^{2}")}});
    rest_ = "initial: {y: " + c_.str() + "}\n";
  }

  /// Hadamard's, with y = c + b·log(t)^m.
  void logarithms() {
    draw_power(0.2);
    start_ = {1};
    end_ = number(1.5, 30);
    drawn_.exact = [c = c_.value, b = b_.value, m = m_.value](double t) { return c + b * std::pow(std::log(t), m); };
    const std::vector<string> order{any(0.2, 1)};
    state({"y", of_power("{0} + {1}*log(t)^{2}")},
          {{of_power("integral(log(t/s)^({3} - 1)*y(s)/s, s, 1, t)/gamma({3})", order),
            of_power("log(t)^{3}*({0}/gamma(1 + {3}) + {1}*log(t)^{2}*gamma({2} + 1)/gamma({2} + 1 + {3}))", order)}});
  }

  /// y = sin(ωt + φ) at all times.
  void waves() {
    start_ = dice_.chance(0.5) ? Number{0} : number(0, 5);
    end_ = number(start_.value + 1, start_.value + 8);
    const Number omega = number(0.3, 3);
    const Number phase = number(0, 6);
    drawn_.exact = [=](double t) { return std::sin(omega.value * t + phase.value); };
    const auto wave = [&](const string& name, const string& time) {
      return fill("{0}({1}*({2}) + {3})", {name, omega.str(), time, phase.str()});
    };
    const string rate = any(0.3, 3) + (dice_.chance(0.5) ? "" : " + t/5");
    const auto primitive = [&](const string& lag) {
      return fill("exp(-({0})*{1})*(({0})*{3} - {2}*{4})/(({0})^2 + {2}^2)",
                  {rate, lag, omega.str(), wave("sin", "t - " + lag), wave("cos", "t - " + lag)});
    };
    const auto term = [&]() -> Term {
      const string near = dice_.chance(0.5) ? "0" : any(0.1, 1);
      const string far = any(1.1, 3);
      const string window = fill("integral(exp(-({0})*(t - s))*y(s), s, {1}, t - {2})", {rate, "{0}", near});
      switch (dice_.index(4)) {
        case 0:
          return {fill(window, {"t - " + far}), primitive(near) + " - " + primitive(far)};
        case 1:
          return {fill(window, {"-inf"}), primitive(near)};
        case 2: {
          const string when = fill("t - {0} - {1}*sin(t)^2", {near, any(0.1, 0.9)});
          return {"y(" + when + ")", wave("sin", when)};
        }
        default: {
          const string when = fill("t - {0} - {1}*{2}^2", {near, any(0.05, 0.3), "{0}"});
          return {"y(" + fill(when, {"y"}) + ")", wave("sin", fill(when, {wave("sin", "t")}))};
        }
      }
    };
    std::vector<Term> terms{term()};
    if (dice_.chance(0.3)) terms.push_back(term());
    state({"y' + y", omega.str() + "*" + wave("cos", "t") + " + " + wave("sin", "t")}, terms);
    rest_ = "initial: {y: " + wave("sin", start_.str()) + "}\nhistory: {y: " + wave("sin", "t") + "}\n";
  }

  /// y = exp(λt) at all times, real or complex.
  void growth() {
    end_ = number(0.5, 3);
    drawn_.complex = dice_.chance(0.5);
    const Number real = number(0.2, 1);
    const Number imaginary = drawn_.complex ? number(0.5, 3) : Number{0};
    const std::complex<double> rate(real.value, imaginary.value);
    drawn_.exact = [rate](double t) { return std::exp(rate * t).real(); };
    if (drawn_.complex) drawn_.more = {[rate](double t) { return std::exp(rate * t).imag(); }};
    const std::vector<string> parts{"(" + real.str() + (drawn_.complex ? " + i*" + imaginary.str() : "") + ")",
                                    any(0.1, 0.9)};
    const std::array<Term, 4> terms{
        {{"integral((t - s)^({1} - 1)*y(s), s, -inf, t)/gamma({1})", "exp({0}*t)/{0}^{1}"},
         {"integral(exp({1}*t*s/4)*y(s), s, 0, t)", "(exp(({0} + {1}*t/4)*t) - 1)/({0} + {1}*t/4)"},
         {"integral(exp({1}*t*s/4)*y(s)^2/y(t), s, 0, t)",
          "exp(-{0}*t)*(exp((2*{0} + {1}*t/4)*t) - 1)/(2*{0} + {1}*t/4)"},
         {"integral(y(t - s)*y'(s), s, 0, t)/4", "{0}*t*exp({0}*t)/4"}}};
    const Term& term = terms[dice_.index(terms.size())];
    state({"y'", fill("{0}*exp({0}*t)", parts)}, {{fill(term.written, parts), fill(term.known, parts)}});
    rest_ = "initial: {y: 1}\nhistory: {y: exp(" + parts[0] + "*t)}\n";
  }

  /// y = c + b·t^m, and a dose at each of some times.
  void dosed() {
    draw_power(0.9);
    const Number dose = number(-1, 2);
    std::vector<double> times;
    string list;
    string known = "{0} + {1}*{3}^{2}";
    for (std::size_t k = 0, count = 1 + dice_.index(4); k < count; ++k) {
      const Number time = number(end_.value * (0.05 + 0.22 * static_cast<double>(k)),
                                 end_.value * (0.22 + 0.22 * static_cast<double>(k)));
      times.push_back(time.value);
      list += (k > 0 ? ", " : "") + time.str();
      known += " + " + dose.str() + "*step({3} - " + time.str() + ")";
    }
    drawn_.singular_times = times;
    drawn_.exact = [smooth = drawn_.exact, times, dose](double t) {
      return smooth(t) + dose.value * static_cast<double>(std::ranges::upper_bound(times, t) - times.begin());
    };
    const string order = any(0.3, 0.9) + (dice_.chance(0.2) ? " - t/10" : "");
    std::vector<Term> terms{{"y", of_power(known, {"t"})}};
    if (dice_.chance(0.3)) terms.push_back({"y(t/2)", of_power(known, {"(t/2)"})});
    state({"D(y, " + order + ")", power_derivative(order)}, terms);
    rest_ = "initial: {y: " + c_.str() + "}\nevents:\n  - {at: [" + list + "], set: {y: y + " + dose.str() + "}}\n";
  }

  /// y = b·t^m, less a level each time that it reaches that level.
  void spiking() {
    draw_power(0.9);
    end_ = number(1.2, 3);
    const double top = b_.value * std::pow(end_.value, m_.value);
    const Number level = number(top / 6, top / 1.2);
    drawn_.exact = [b = b_.value, m = m_.value, level](double t) { return std::fmod(b * std::pow(t, m), level.value); };
    drawn_.peak = level.value;
    // The solution at a time next to a jump can lie on either side of it.
    for (int k = 0; k <= 200; ++k) {
      const double t = end_.value * k / 201;
      const auto share = static_cast<double>(drawn_.exact(t)) / level.value;
      if (share > 0.02 && share < 0.98) drawn_.times.push_back(t);
    }
    const string order = any(0.3, 0.9);
    equation_ = "D(y, " + order + ") = " + power_derivative(order);
    rest_ = "initial: {y: 0}\nevents:\n  - {when: y > " + level.str() + ", set: {y: 0}}\n";
  }

  Dice dice_;
  Case drawn_;
  Number start_;
  Number end_;
  Number c_;
  Number b_;
  Number m_;
  string equation_;
  string partner_;
  string rest_;
};

}  // namespace

Case draw_written(const std::function<double()>& uniform) { return Writer(uniform).run(); }

}  // namespace manufactured
