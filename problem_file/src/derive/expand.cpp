#include "derive/expand.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "text/limits.hpp"

namespace sincconv::reader {
namespace {

using namespace formulas;
using Kind = Definition::Kind;
using Form = Function::Form;

// The node with room for its operands.
Syntax bare(const Syntax& syntax) {
  return {syntax.kind,   syntax.place,    syntax.value,   syntax.name, std::vector<Syntax>(syntax.operands.size()),
          syntax.primes, syntax.inverted, syntax.meaning, syntax.index};
}

bool holds_integral(const Syntax& syntax) {
  return is_integral(syntax) || std::ranges::any_of(syntax.operands, holds_integral);
}

class Expander {
 public:
  enum class Mode { plain, transform, condition };

  Expander(Draft& draft, Mode mode) : draft_(draft), mode_(mode) {}

  // `time` stands for t, unless it is null.
  Syntax run(const Syntax& syntax, const Syntax* time) {
    if (++size_ > limits::operations) {
      fail(syntax.place, "with its definitions written out, this is too long to differentiate",
           "make a definition that is used many times an unknown, with an equation of its own");
    }
    Syntax result = rewrite(syntax, time);
    result.inverted = syntax.inverted;
    return result;
  }

 private:
  Syntax rewrite(const Syntax& syntax, const Syntax* time) {
    if (syntax.meaning == Meaning::time && time != nullptr) return *time;
    if (mode_ == Mode::condition && is_sample(draft_, syntax)) return syntax;
    if (syntax.meaning == Meaning::bound && syntax.index < bound_.size()) return bound_[syntax.index];
    const bool memory = syntax.meaning == Meaning::function && !is_call(syntax, Form::plain) &&
                        !is_call(syntax, Form::sqrt) && !is_call(syntax, Form::mod);
    if (memory && time != nullptr && time->meaning != Meaning::time) {
      fail(syntax.place, "no derivative by a parameter can be taken through a memory term that is read at another time",
           "make it an unknown, with an equation of its own");
    }
    if (is_integral(syntax)) return integral(syntax, time);
    Syntax result = bare(syntax);
    for (std::size_t k = 0; k < syntax.operands.size(); ++k) {
      const bool outer = std::exchange(in_kernel_, in_kernel_ || (k == 0 && is_call(syntax, Form::convolution)));
      result.operands[k] = run(syntax.operands[k], time);
      in_kernel_ = outer;
    }
    if (mode_ == Mode::transform && syntax.kind == Syntax::Kind::name && syntax.name == "s") {
      result.meaning = Meaning::frequency;
      return result;
    }
    if (syntax.meaning == Meaning::declared) return declared(std::move(result), time);
    if (is_call(result, Form::sqrt)) return power(std::move(result.operands[0]), 0.5);
    if (is_call(result, Form::mod)) {
      return result.operands[0] - result.operands[1] * call("floor", result.operands[0] / result.operands[1]);
    }
    if (!is_call(result, Form::caputo) && !is_call(result, Form::riemann_liouville)) return result;
    return derivative(result.name, std::move(result.operands[0]), result.operands[1]);
  }

  // Variables are numbered by their depth, which grows where a definition is written out inside an integral.
  Syntax integral(const Syntax& syntax, const Syntax* time) {
    Syntax result = bare(syntax);
    for (const std::size_t k : {2, 3}) result.operands[k] = run(syntax.operands[k], time);
    result.operands[1] = syntax.operands[1];
    result.operands[1].index = depth_++;
    bound_.push_back(result.operands[1]);
    result.operands[0] = run(syntax.operands[0], time);
    bound_.pop_back();
    --depth_;
    return result;
  }

  Syntax body(const Syntax& name, std::vector<Syntax> arguments, const Syntax* time) {
    if (std::ranges::any_of(arguments, holds_integral)) {
      fail(name.place, "no derivative by a parameter can be taken through an integral in an argument",
           "write the call out");
    }
    std::swap(arguments, bound_);
    Syntax result = run(draft_.body(name.index), time);
    bound_ = std::move(arguments);
    return result;
  }

  // It reaches the unknowns that stand in f with constant factors, as it does in the lowering.
  Syntax derivative(const std::string& function, Syntax f, const Syntax& order) {
    const auto varies = [&](const Syntax& operand) { return !draft_.is_constant(operand); };
    const bool scaled = f.kind == Syntax::Kind::product && std::ranges::count_if(f.operands, varies) == 1 &&
                        !std::ranges::find_if(f.operands, varies)->inverted;
    if (draft_.has_state(f) && (scaled || f.kind == Syntax::Kind::sum)) {
      for (Syntax& operand : f.operands) {
        if (scaled && !varies(operand)) continue;
        const bool inverted = operand.inverted;
        operand = derivative(function, std::move(operand), order);
        operand.inverted = inverted;
      }
      return f;
    }
    const bool whole = order.kind == Syntax::Kind::number && order.value == std::floor(order.value);
    if (whole && f.kind == Syntax::Kind::name && draft_.names(f, Kind::unknown)) {
      f.primes += static_cast<int>(order.value);
      return f;
    }
    Syntax result = call(function, std::move(f), order);
    return is_call(result, Form::riemann_liouville) ? riemann_liouville(std::move(result)) : result;
  }

  Syntax declared(Syntax name, const Syntax* time) {
    const Kind kind = draft_.document.definitions[name.index].kind;
    const bool called = name.kind == Syntax::Kind::call;
    if (!draft_.document.definitions[name.index].arguments.empty()) {
      if (name.primes > 0) fail(name.place, "no derivative by a parameter can be taken through this", "write it out");
      return body(name, name.operands, time);
    }
    if (kind == Kind::define || kind == Kind::output || kind == Kind::kernel ||
        (kind == Kind::transform && mode_ == Mode::transform)) {
      const Syntax* argument = called ? name.operands.data() : time;
      if (name.primes == 0) return body(name, {}, argument);
      if (!in_kernel_ && time == nullptr && (!called || argument->meaning == Meaning::time)) {
        return derivative("D", body(name, {}, nullptr), number(name.primes, name.place));
      }
    }
    if (kind != Kind::parameter && !called && time != nullptr) {
      name.kind = Syntax::Kind::call;
      name.operands.push_back(*time);
      name.operands.back().inverted = false;
    }
    if (kind == Kind::unknown && !name.operands.empty() && name.operands[0].meaning == Meaning::time)
      return sampled(std::move(name));
    return name;
  }

  // RL(y, a) = D(y, a) + Σ y⁽ᵏ⁾(start) (t − start)^(k − a)/Γ(k − a + 1), over the whole k < a.
  Syntax riemann_liouville(Syntax whole) {
    const auto derivative = as_derivative(draft_, whole);
    if (!derivative) return whole;
    const Syntax& order = whole.operands[1];
    Syntax sum = call("D", whole.operands[0], order);
    for (int k = 0; k < derivative->order; ++k) {
      const Syntax* initial = draft_.initial(derivative->unknown, k);
      if (initial != nullptr && initial->kind == Syntax::Kind::number && initial->value == 0) continue;
      if (initial == nullptr || derivative->order.is_whole()) return whole;
      const Syntax elapsed = -draft_.interval().start + time_variable(whole.place);
      sum = std::move(sum) + run(*initial, nullptr) * power(elapsed, k - order) / call("gamma", (k + 1) - order);
    }
    return sum;
  }

  Draft& draft_;
  Mode mode_;
  bool in_kernel_ = false;
  std::vector<Syntax> bound_;  // what the arguments and variables of integration stand for
  std::size_t depth_ = 0;      // of integrals
  std::size_t size_ = 0;
};

Syntax whole(Syntax syntax) {
  syntax.inverted = false;
  return syntax;
}

}  // namespace

Syntax expand(Draft& draft, const Syntax& syntax) {
  return whole(Expander(draft, Expander::Mode::plain).run(syntax, nullptr));
}

Syntax expand_transform(Draft& draft, std::size_t definition) {
  return Expander(draft, Expander::Mode::transform).run(draft.document.definitions[definition].body, nullptr);
}

Syntax expand_at(Draft& draft, const Syntax& syntax, const Syntax& time) {
  return whole(Expander(draft, Expander::Mode::plain).run(syntax, &time));
}

Syntax expand_condition(Draft& draft, const Syntax& condition) {
  return Expander(draft, Expander::Mode::condition).run(condition, nullptr);
}

bool is_sample(const Draft& draft, const Syntax& syntax) {
  return syntax.kind == Syntax::Kind::call &&
         (draft.names(syntax, Kind::unknown) || draft.names(syntax, Kind::define) || draft.names(syntax, Kind::output));
}

bool is_delayed(const Draft& draft, const Syntax& syntax) {
  return syntax.kind == Syntax::Kind::call && draft.names(syntax, Kind::unknown);
}

Syntax sampled(Syntax sample) {
  sample.kind = Syntax::Kind::name;
  sample.operands.clear();
  sample.inverted = false;
  return sample;
}

std::optional<Derivative> as_derivative(Draft& draft, const Syntax& expanded) {
  const bool fractional = is_call(expanded, Form::caputo) || is_call(expanded, Form::riemann_liouville);
  const Syntax& name = fractional ? expanded.operands[0] : expanded;
  if (name.kind != Syntax::Kind::name || !draft.names(name, Kind::unknown)) return {};
  if (!fractional) return Derivative{name.index, name.primes};
  if (!draft.is_constant(expanded.operands[1]) || (name.primes > 0 && !is_call(expanded, Form::caputo))) return {};
  return Derivative{name.index, draft.order(expanded.operands[1]) + name.primes};
}

Syntax derivative_of(Syntax name, int primes) {
  name.primes = primes;
  return name;
}

Syntax derivative_of(Draft& draft, Syntax name, const Order& order) {
  if (order.is_whole()) return derivative_of(std::move(name), order.floor());
  Syntax written = draft.formula(order, name.place);
  return call("D", std::move(name), std::move(written));
}

}  // namespace sincconv::reader
