// Coupled systems made from their solutions, as problem files and through each class of the C++ interface.
//
// Each unknown is drawn back to its solution more strongly than the errors of the others push it away.
#include <algorithm>
#include <cmath>
#include <span>
#include <string>
#include <type_traits>
#include <vector>

#include "dice.hpp"
#include "manufactured.hpp"
#include "power_sum.hpp"

namespace manufactured {
namespace {

using sincconv::Complex;

enum Form : std::size_t { caputo, riemann_liouville, second_kind, constraint, forms };
enum Link : std::size_t { linear, saturating, rational, links };

/// How an unknown feels the relative error of another.
struct Coupling {
  std::size_t other;
  double weight;
  Link link;
  double delay;
};

/// Its solution is turn·y. A kernel of 0 to `cutoff` falls like a line, and is 0 beyond.
struct Unknown {
  PowerSum y;
  double size;
  Complex turn;
  Form form;
  double order;
  double rate;
  double cubic;
  double cutoff = 0;
  std::vector<Coupling> couplings{};

  /// In doubles, which is several times faster and all that a callback can use.
  [[nodiscard]] Complex at(double t) const {
    double sum = 0;
    for (const auto& [coefficient, power, onset] : y.terms) {
      if (power == 0 || t > onset) sum += coefficient * std::pow((t - onset) / y.length, power);
    }
    return turn * sum;
  }
  [[nodiscard]] Complex initial() const { return turn * y.terms.front().coefficient; }
};

std::string text(Complex z) {
  return z.imag() == 0 ? manufactured::text(z.real())
                       : "(" + manufactured::text(z.real()) + " + " + manufactured::text(z.imag()) + "*i)";
}

/// The same function, later by `delay`. Its constant is from the start, unless the function is an integral.
PowerSum later(PowerSum y, double delay) {
  for (PowerSum::Term& term : y.terms) term.onset += term.power > 0 ? delay : 0;
  return y;
}

template <class Scalar>
Scalar narrow(Complex z) {
  if constexpr (std::is_same_v<Scalar, Complex>) {
    return z;
  } else {
    return z.real();
  }
}

/// The pull on unknown i, where value(j, delay) gives the computed solution.
template <class Value>
Complex pull(const std::vector<Unknown>& all, std::size_t i, double t, const Value& value) {
  const auto error = [&](std::size_t j, double delay) {
    return (Complex(value(j, delay)) - all[j].at(t - delay)) / all[j].size;
  };
  Complex sum = error(i, 0) * (1 + all[i].cubic * std::pow(Complex(value(i, 0)).real() / all[i].size, 2));
  for (const auto& [other, weight, link, delay] : all[i].couplings) {
    const Complex e = error(other, delay);
    sum += weight * (link == linear ? e : link == saturating ? std::tanh(e) : e / (1.0 + e * e));
  }
  return all[i].rate * all[i].size * sum;
}

class Maker : Dice {
 public:
  explicit Maker(const std::function<double()>& uniform) : Dice(uniform) {
    made_.tolerance = decades(-12, -3);
    made_.complex = chance(0.15);
    length_ = chance(0.5) ? decades(-1, 2) : decades(-6, 5);
    made_.singular_times = {0};
    if (chance(0.3)) delay_ = length_ * between(0.1, 0.7);
    for (int k = 1; delay_ > 0 && k * delay_ < length_; ++k) made_.singular_times.push_back(k * delay_);
  }

  Case make() {
    enum Entry : std::size_t { ode, volterra, general, file };
    const auto entry = chance(0.6) ? file : static_cast<Entry>(index(file));
    const std::size_t count = entry == volterra ? 1 : 1 + index(chance(0.7) ? 4 : 12);
    if (entry == volterra || entry == general) delay_ = 0;
    for (std::size_t i = 0; i < count; ++i) {
      const Form any = chance(0.3) ? caputo : static_cast<Form>(index(forms));
      add_unknown(entry == ode ? caputo : entry == volterra ? second_kind : any, count, entry == file);
    }
    write_file();
    if (entry == ode) made_.complex ? as_ode<Complex>() : as_ode<double>();
    if (entry == volterra) made_.complex ? as_volterra<Complex>() : as_volterra<double>();
    if (entry == general) made_.complex ? as_general<Complex>() : as_general<double>();
    for (const Unknown& u : all_) {
      made_.more.emplace_back([u](double t) { return u.turn.real() * u.y(t); });
      if (made_.complex) made_.more.emplace_back([u](double t) { return u.turn.imag() * u.y(t); });
    }
    made_.exact = made_.more.front();
    made_.more.erase(made_.more.begin());
    return made_;
  }

 private:
  void add_unknown(Form form, std::size_t count, bool in_file) {
    const double order = chance(0.15) ? 1 : form == caputo && chance(0.2) ? between(1, 1.4) : between(0.15, 1);
    const double size = chance(0.6) ? 1 : decades(-6, 6);
    // Callbacks cannot be infinite at the start, as the Riemann–Liouville derivative of a constant is.
    const bool from_zero = chance(0.25) || (form == riemann_liouville && !in_file);
    PowerSum y{0, length_, {{from_zero ? 0 : size * between(-1, 1), 0, 0}}};
    y.terms.push_back({size * sign(), order + (chance(0.4) ? 0 : between(0, 1.5)), 0});
    if (chance(0.5)) y.terms.push_back({size * between(-0.5, 0.5), order + between(0.5, 5), 0});
    const double stiffness = chance(0.6) ? decades(-1, 1) : decades(-1, form == second_kind ? 2 : 5);
    Unknown u{y,
              size,
              made_.complex ? std::polar(1.0, between(-3, 3)) : 1,
              form,
              order,
              form == constraint ? 1 : stiffness * std::pow(length_, -order),
              chance(0.4) ? 1.0 : 0.0};
    if (form == second_kind && chance(0.4)) {
      u.cutoff = length_ * between(0.2, 0.9);
      u.rate = decades(-1, 0.5) / u.cutoff;
      made_.singular_times.push_back(u.cutoff);
    }
    const std::size_t others = index(4);
    for (std::size_t k = 0; k < others; ++k) {
      const bool late = delay_ > 0 && chance(0.5);
      u.couplings.push_back({index(count), between(-0.5, 0.5) / static_cast<double>(others),
                             static_cast<Link>(index(links)), late ? delay_ : 0});
    }
    all_.push_back(u);
  }

  /// The solution convolved with the unknown's kernel.
  static PowerSum convolved(const Unknown& u) {
    if (u.cutoff == 0) return u.y.integral(u.order);
    PowerSum sum = u.y.integral(1);
    const PowerSum twice = u.y.integral(2);
    for (const auto& [coefficient, power, onset] : twice.terms) {
      sum.terms.push_back({-coefficient / u.cutoff, power, onset});
      sum.terms.push_back({coefficient / u.cutoff, power, onset + u.cutoff});
    }
    return sum;
  }

  static std::string name(std::size_t i) { return std::string("y").append(std::to_string(i)); }

  [[nodiscard]] std::string error(std::size_t j, double delay) const {
    const std::string value = delay > 0 ? name(j) + "(t - " + text(delay) + ")" : name(j);
    return "((" + value + " - " + text(all_[j].turn) + "*" + later(all_[j].y, delay).expression() + ")/" +
           text(all_[j].size) + ")";
  }

  [[nodiscard]] std::string pull_text(std::size_t i) const {
    const Unknown& u = all_[i];
    std::string sum = error(i, 0) + "*(1 + " + text(u.cubic) + "*(re(" + name(i) + ")/" + text(u.size) + ")^2)";
    for (const auto& [other, weight, link, delay] : u.couplings) {
      const std::string e = error(other, delay);
      sum += " + " + text(weight) + "*" +
             (link == linear       ? e
              : link == saturating ? "tanh" + e
                                   : e + "/(1 + " + e + "^2)");
    }
    return text(u.rate * u.size) + "*(" + sum + ")";
  }

  [[nodiscard]] std::string equation(std::size_t i) const {
    const Unknown& u = all_[i];
    const std::string turn = text(u.turn) + "*";
    if (u.form == constraint) return pull_text(i) + " = 0";
    if (u.form == second_kind) {
      const std::string own = text(u.rate) + "*" + turn;
      const std::string integrand = own + u.y.expression() + " + " + pull_text(i);
      return name(i) + " + conv(k" + name(i) + ", " + integrand + ") = " + turn + u.y.expression() + " + " + own +
             convolved(u).expression();
    }
    std::string source = turn + u.y.integral(-u.order).expression();
    if (u.form == riemann_liouville && u.order < 1) {
      source += " + " + text(u.initial()) + "*t^" + text(-u.order) + "/gamma(1 - " + text(u.order) + ")";
    }
    return (u.form == caputo ? "D(" : "RL(") + name(i) + ", " + text(u.order) + ") = " + source + " - " + pull_text(i);
  }

  [[nodiscard]] sincconv::Table table_of(const Unknown& u) const { return {{0, u.cutoff, length_}, {1, 0, 0}}; }

  void write_file() {
    std::string names;
    std::string equations;
    std::string kernels;
    std::string initial;
    std::string history;
    for (std::size_t i = 0; i < all_.size(); ++i) {
      const Unknown& u = all_[i];
      names += (i > 0 ? ", " : "") + name(i);
      equations += "  - " + equation(i) + "\n";
      const std::string value = "  " + name(i) + ": " + text(u.initial()) + "\n";
      initial += value + (u.order > 1 ? "  " + name(i) + "': 0\n" : "");
      history += value;
      if (u.form != second_kind) continue;
      kernels += "  k" + name(i) + ":\n    ";
      if (u.cutoff > 0) {
        made_.tables.emplace_back("k" + name(i), std::vector{0.0, u.cutoff, length_}, std::vector{1.0, 0.0, 0.0});
        kernels += "table: k" + name(i) + ".csv\n";
      } else {  // in a form that is not read as a power
        const std::string z = "(s*" + text(length_) + " + 1)";
        kernels += "laplace: s^" + text(-u.order) + "*" + z + "/sqrt(" + z + "^2)\n";
      }
    }
    made_.text = "interval: [0, " + text(length_) + "]\nunknowns: [" + names + "]\nequations:\n" + equations +
                 "initial:\n" + initial + (kernels.empty() ? "" : "kernels:\n" + kernels) +
                 (delay_ > 0 ? "history:\n" + history : "");
  }

  [[nodiscard]] sincconv::Kernel kernel_of(const Unknown& u) const {
    if (u.cutoff > 0) return sincconv::table_kernel(table_of(u));
    return sincconv::laplace_kernel([order = u.order](Complex s) { return std::pow(s, -order); });
  }

  /// For each unknown, the known part of its equation.
  [[nodiscard]] std::vector<Unknown> sources() const {
    std::vector<Unknown> known = all_;
    for (Unknown& u : known) u.y = u.form == second_kind ? convolved(u) : u.y.integral(-u.order);
    return known;
  }

  template <class Scalar>
  void as_ode() {
    sincconv::BasicFractionalOde<Scalar> ode{.interval = {0, length_}};
    for (const Unknown& u : all_) {
      ode.orders.push_back(u.order);
      ode.initial.push_back(narrow<Scalar>(u.initial()));
      ode.initial_derivatives.emplace_back(u.order > 1 ? 1 : 0, Scalar(0));
    }
    if (delay_ > 0) ode.delays = {delay_};
    if (delay_ > 0)
      ode.history = [past = ode.initial](double, std::span<Scalar> y) { std::ranges::copy(past, y.begin()); };
    ode.rhs = [all = all_, known = sources()](double t, std::span<const Scalar> y, std::span<Scalar> out) {
      const auto value = [&](std::size_t j, double delay) { return y[delay > 0 ? all.size() + j : j]; };
      for (std::size_t i = 0; i < all.size(); ++i) out[i] = narrow<Scalar>(known[i].at(t) - pull(all, i, t, value));
    };
    made_.callbacks.emplace(ode);
  }

  template <class Scalar>
  void as_volterra() {
    sincconv::BasicVolterraEquation<Scalar> equation{.interval = {0, length_}, .kernel = kernel_of(all_[0])};
    equation.forcing = [u = all_[0], known = sources()[0]](double t) {
      return narrow<Scalar>(u.at(t) + u.rate * known.at(t));
    };
    equation.integrand = [all = all_](double t, Scalar y) {
      return narrow<Scalar>(-all[0].rate * all[0].at(t) - pull(all, 0, t, [y](std::size_t, double) { return y; }));
    };
    if (all_[0].cutoff > 0) equation.breakpoints = {all_[0].cutoff};
    made_.callbacks.emplace(equation);
  }

  /// z holds the unknowns themselves, and each has a memory term: that of a constraint is idle.
  template <class Scalar>
  void as_general() {
    using In = std::span<const Scalar>;
    sincconv::BasicGeneralEquation<Scalar> equation{.interval = {0, length_}, .unknowns = all_.size()};
    for (const Unknown& u : all_) {
      const bool integral = u.form == second_kind;
      equation.memory.push_back({integral ? kernel_of(u) : sincconv::fractional_kernel(u.order),
                                 integral ? Scalar(0) : narrow<Scalar>(u.initial())});
      equation.guess.push_back(narrow<Scalar>(u.initial()));
      if (u.cutoff > 0) equation.breakpoints.push_back(u.cutoff);
    }
    equation.residual = [all = all_, known = sources()](double t, In z, In v, std::span<Scalar> out) {
      const auto value = [&](std::size_t j, double) { return z[j]; };
      for (std::size_t i = 0; i < all.size(); ++i) {
        const Unknown& u = all[i];
        out[i] = u.form == constraint    ? narrow<Scalar>(pull(all, i, t, value))
                 : u.form == second_kind ? z[i] + v[i] - narrow<Scalar>(u.at(t) + u.rate * known[i].at(t))
                                         : z[i] - v[i];
      }
    };
    equation.integrands = [all = all_, known = sources()](double t, In z, In, std::span<Scalar> out) {
      const auto value = [&](std::size_t j, double) { return z[j]; };
      for (std::size_t i = 0; i < all.size(); ++i) {
        const Unknown& u = all[i];
        out[i] = narrow<Scalar>(u.form == constraint    ? 0
                                : u.form == second_kind ? u.rate * u.at(t) + pull(all, i, t, value)
                                                        : known[i].at(t) - pull(all, i, t, value));
      }
    };
    equation.output_count = all_.size();
    equation.outputs = [](double, In z, In, std::span<Scalar> out) { std::ranges::copy(z, out.begin()); };
    made_.callbacks.emplace(equation);
  }

  Case made_;
  double length_ = 1;
  double delay_ = 0;
  std::vector<Unknown> all_;
};

}  // namespace

Case draw_system(const std::function<double()>& uniform) { return Maker(uniform).make(); }

}  // namespace manufactured
