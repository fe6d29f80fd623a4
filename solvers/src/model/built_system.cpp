// A Blueprint as a System.
#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>
#include <string>
#include <utility>

#include "model/batch_caller.hpp"

namespace sincconv::internal {
namespace {

/// A callback with the states of its inputs, counted in Scalars.
template <class Scalar>
struct Bound {
  Callback<Scalar> callback{};
  std::vector<std::size_t> states{};
};

template <class Scalar>
struct BuiltSystem final : System {
  [[nodiscard]] std::unique_ptr<Evaluator> evaluator() const override;

  std::vector<Bound<Scalar>> rows;  ///< R and G; that of a functional has no function
  std::vector<Bound<Scalar>> columns;
  std::vector<Bound<Scalar>> roots;
  std::vector<Bound<Scalar>> conditions;
  std::vector<std::vector<Bound<Scalar>>> new_values;  ///< for each event
};

template <class Scalar>
class BuiltEvaluator final : public Evaluator {
 public:
  explicit BuiltEvaluator(const BuiltSystem<Scalar>& system) : system_(system) {}

  void equations(const Times& times, const double* state, double* out) override {
    write(system_.rows, times, state, out, width);
  }
  void outputs(const Times& times, const double* state, double* out) override {
    write(system_.columns, times, state, out, width);
  }
  void markers(const Times& times, const double* state, double* out) override {
    write(system_.roots, times, state, out, 1);
  }
  void conditions(const Times& times, const double* state, double* out) override {
    write(system_.conditions, times, state, out, 1);
  }

  void jumps(std::size_t event, const Times& times, const double* state, double* out) override {
    write(system_.new_values[event], times, state, out, width);
    const std::size_t n = times.offset.size();
    for (const std::size_t term : system_.events[event].terms) {
      out = std::transform(out, out + n, state + (system_.unknowns + term) * n, out, std::minus());
    }
  }

  // Only of a problem that is declared linear.
  void jacobian(const Times& times, const double* state, double* out) override {
    const std::size_t n = times.offset.size();
    for (const Bound<Scalar>& row : system_.rows) {
      if (row.callback.function && !row.states.empty()) {
        call(row, state);
        caller_.affine_slopes([&](std::size_t input, std::size_t part, std::span<const Scalar> slope) {
          for (std::size_t i = 0; i < n; ++i) Out<Scalar>(out + i, n).set(width * input + part, slope[i]);
        });
      }
      out += width * width * row.states.size() * n;
    }
  }

 private:
  static constexpr std::size_t width = width_of<Scalar>;

  std::span<const Scalar> call(const Bound<Scalar>& bound, const double* state) {
    const auto column = [&](std::size_t k) { return state + width * bound.states[k] * times_.size(); };
    return caller_.call({&bound.callback, times_}, bound.states.size(), column);
  }

  /// With one part, that is the real one.
  void write(const std::vector<Bound<Scalar>>& all, const Times& times, const double* state, double* out,
             std::size_t parts) {
    const std::size_t n = times.offset.size();
    const RoundedTimes rounded(system_, times);
    times_.resize(n);
    for (std::size_t i = 0; i < n; ++i) times_[i] = rounded(i);
    std::fill_n(out, parts * n * all.size(), 0.0);
    for (const Bound<Scalar>& bound : all) {
      const auto values = bound.callback.function ? call(bound, state) : std::span<const Scalar>();
      for (std::size_t i = 0; i < values.size(); ++i) {
        out[i] = std::real(values[i]);
        if (parts == 2) out[n + i] = std::imag(values[i]);
      }
      out += parts * n;
    }
  }

  const BuiltSystem<Scalar>& system_;
  BatchCaller<Scalar> caller_;
  std::vector<double> times_;
};

template <class Scalar>
std::unique_ptr<Evaluator> BuiltSystem<Scalar>::evaluator() const {
  return std::make_unique<BuiltEvaluator<Scalar>>(*this);
}

/// The real or imaginary part of an integrand, or the argument of a delay, as a TwoTimeFunction.
template <class Scalar>
struct TwoTimeCall {
  typename Blueprint<Scalar>::Term term;
  double start;
  bool linear;
  std::size_t part;
  BatchCaller<Scalar> caller{};
  std::vector<double> times{};

  void operator()(std::size_t count, const double* in, double* out, bool slopes) {
    constexpr std::size_t width = width_of<Scalar>;
    const Callback<Scalar>& callback = term.callback;
    const bool delay = term.kind == Blueprint<Scalar>::Term::Kind::delay;
    const std::size_t inputs = callback.present.size() + callback.past.size() + callback.lagged.size();
    times.resize(2 * count);
    std::transform(in, in + 2 * count, times.begin(), [&](double elapsed) { return start + elapsed; });
    BatchData<Scalar> data{&callback, std::span(times).first(count)};
    if (!delay) data = {&callback, data.t, std::span(times).last(count), {in + 2 * count, count}};
    const auto store = [&](std::size_t column, std::span<const Scalar> values) {
      std::ranges::transform(values, out + column * count,
                             [&](Scalar value) { return part == 0 || delay ? std::real(value) : std::imag(value); });
    };
    store(0, caller.call(data, inputs, [&](std::size_t k) { return in + (time_columns + width * k) * count; }));
    for (std::size_t i = 0; delay && i < count; ++i) out[i] -= start;
    if (!slopes || inputs == 0) return;
    if (linear) {
      return caller.affine_slopes(
          [&](std::size_t k, std::size_t by, auto values) { store(1 + width * k + by, values); });
    }
    for (std::size_t c = 0; c < width * inputs; ++c) {
      store(1 + c, caller.slope(c / width, c % width, term.affine && c / width >= callback.present.size()));
    }
  }
};

template <class Scalar>
class Assembler {
 public:
  explicit Assembler(Blueprint<Scalar> blueprint) : plan_(std::move(blueprint)), states_(plan_.terms.size()) {}

  std::shared_ptr<const System> run() {
    outline_.interval = plan_.interval;
    outline_.outputs = plan_.outputs.size();
    outline_.has_jacobian = outline_.linear = plan_.linear;
    outline_.breakpoints = plan_.breakpoints;
    for (std::size_t k = 0; k < plan_.terms.size(); ++k) {
      if (plan_.terms[k].kind != Kind::unknown) continue;
      states_[k] = outline_.unknowns++;
      outline_.guess.push_back(plan_.terms[k].initial);
    }
    require_count("the equations", plan_.equations.size(), outline_.unknowns);
    system_->rows.resize(outline_.unknowns);
    for (std::size_t k = 0; k < plan_.terms.size(); ++k) {
      if (plan_.terms[k].kind != Kind::unknown) states_[k] = add_term(k);
    }
    for (std::size_t i = 0; i < outline_.unknowns; ++i) system_->rows[i] = bound(plan_.equations[i]);
    for (std::size_t r = 0; r < system_->rows.size(); ++r) {
      for (const std::size_t state : system_->rows[r].states) outline_.pattern.push_back({r, state});
    }
    for (const auto& output : plan_.outputs) system_->columns.push_back(bound(output));
    for (const auto& root : plan_.roots) system_->roots.push_back(bound(root));
    system_->markers = plan_.roots.size();
    add_events();
    lower(outline_, *system_);
    if constexpr (width == 2) return with_complex_memory(system_, outline_.memory);
    return system_;
  }

 private:
  using Term = typename Blueprint<Scalar>::Term;
  using Kind = typename Term::Kind;
  static constexpr std::size_t width = width_of<Scalar>;

  [[nodiscard]] std::size_t state(Variable variable) const { return states_[static_cast<std::size_t>(variable)]; }

  [[nodiscard]] Bound<Scalar> bound(const Callback<Scalar>& callback) const {
    Bound<Scalar> result{callback};
    for (const Variable variable : callback.present) result.states.push_back(state(variable));
    return result;
  }

  std::size_t add_memory(MemoryTerm<Scalar> term, Bound<Scalar> row) {
    outline_.memory.push_back(std::move(term));
    system_->rows.push_back(std::move(row));
    return system_->rows.size() - 1;
  }

  /// A state that a functional can read. A complex kernel spreads its term over several, which an impulse gathers.
  std::size_t readable(Variable variable) {
    if (plan_.terms[static_cast<std::size_t>(variable)].kernel.is_real()) return state(variable);
    const auto copy = [variable](const BasicBatch<Scalar>& in, std::span<Scalar> out) {
      std::ranges::copy(in[variable], out.begin());
    };
    return add_memory({delay_kernel(0)}, bound({copy, {variable}}));
  }

  [[nodiscard]] IntegralLimit limit(const typename BasicProblemBuilder<Scalar>::Limit& given) const {
    const TwoTimeFunction function = [given, start = plan_.interval.start](std::size_t, const double* in, double* out,
                                                                           bool) { *out = given(start + *in) - start; };
    return {.varying = [function] { return TwoTimeFunction(function); }};
  }

  std::size_t add_term(std::size_t index) {
    const Term& term = plan_.terms[index];
    if (term.kind == Kind::convolution) return add_memory({term.kernel, term.initial}, bound(term.callback));
    const bool delay = term.kind == Kind::delay;
    Functional functional{.kind = delay ? Functional::Kind::delay : Functional::Kind::integral,
                          .affine = term.affine || plan_.linear,
                          .smooth = term.affine || plan_.linear,
                          .name = "of variable " + std::to_string(index)};
    Bound<Scalar> row;
    const auto add_inputs = [&](const std::vector<Variable>& variables, std::vector<std::size_t>& columns) {
      for (const Variable variable : variables) {
        const std::size_t input = readable(variable);
        if (std::ranges::count(row.states, input) == 0) row.states.push_back(input);
        for (std::size_t part = 0; part < width; ++part) columns.push_back(width * input + part);
      }
    };
    add_inputs(term.callback.present, functional.present);
    add_inputs(delay ? std::vector{term.delayed} : term.callback.past, functional.past);
    add_inputs(term.callback.lagged, functional.lagged);
    if (term.from) functional.from = limit(term.from);
    if (term.to) functional.to = limit(term.to);
    if (term.has_history) functional.from.value = -std::numeric_limits<double>::infinity();
    if (delay && plan_.linear && !functional.present.empty()) {
      throw std::invalid_argument("the problem is declared linear, but a delay depends on its variables");
    }
    for (const double time : plan_.breakpoints) functional.cuts.push_back(time - plan_.interval.start);
    std::ranges::sort(functional.cuts);
    for (std::size_t part = 0; part < width; ++part) {
      Functional& added = system_->functionals.emplace_back(functional);
      added.term = width * outline_.memory.size() + part;
      if (delay) added.past = {functional.past[part]};
      added.function = [call = TwoTimeCall<Scalar>{term, plan_.interval.start, plan_.linear, part}] {
        return TwoTimeFunction(call);
      };
    }
    return add_memory({delay_kernel(0)}, std::move(row));
  }

  void add_events() {
    for (const auto& [given, condition, changes] : plan_.events) {
      SystemEvent& event = system_->events.emplace_back(given);
      system_->conditions.push_back(condition ? bound(*condition) : Bound<Scalar>());
      auto& values = system_->new_values.emplace_back();
      for (const auto& [variable, value] : changes) {
        for (std::size_t part = 0; part < width; ++part) {
          event.terms.push_back(width * (state(variable) - outline_.unknowns) + part);
        }
        values.push_back(bound(value));
      }
    }
  }

  Blueprint<Scalar> plan_;
  std::vector<std::size_t> states_;  ///< for each variable
  Outline<Scalar> outline_;
  std::shared_ptr<BuiltSystem<Scalar>> system_ = std::make_shared<BuiltSystem<Scalar>>();
};

}  // namespace

template <class Scalar>
std::shared_ptr<const System> built_system(Blueprint<Scalar> blueprint) {
  return Assembler<Scalar>(std::move(blueprint)).run();
}

template std::shared_ptr<const System> built_system(Blueprint<double>);
template std::shared_ptr<const System> built_system(Blueprint<Complex>);

}  // namespace sincconv::internal
