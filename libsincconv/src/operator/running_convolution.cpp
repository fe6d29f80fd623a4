// The public face of MemoryOperator: it checks its arguments, keeps the time, and puts complex values into real
// columns.
#include "sincconv/running_convolution.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "base/owned.hpp"
#include "sincconv/internal/memory_operator.hpp"
#include "sincconv/internal/radau_rule.hpp"
#include "sincconv/internal/sinc_rule.hpp"
#include "sincconv/internal/store.hpp"
#include "sincconv/internal/text.hpp"

namespace sincconv::internal {
namespace {

/// The real or the imaginary part of the kernel, acting on real columns.
struct Part {
  Owned<MemoryOperator> memory;
  Matrix weights{};
  Matrix past{};
};

struct KnownRule {
  Map map;
  double step;
  int below;
  int above;
  std::shared_ptr<const Rule> rule;
};

}  // namespace

struct RunningState::Data {
  RunningOptions options;
  bool complex = false;
  std::shared_ptr<Store> store = std::make_shared<Store>();
  std::vector<KnownRule> sinc_rules;  ///< the histories know a rule by its address, so none is ever let go
  std::vector<Part> parts;

  Panel panel;  ///< its rule is null until it is prepared
  std::size_t steps = 0;
  Matrix values;  ///< if complex, each column's real part and then its imaginary part
  std::vector<Complex> complex_weights;
  std::vector<Complex> complex_past;

  [[nodiscard]] std::size_t real_columns() const { return options.columns * (complex ? 2 : 1); }

  const Rule& rule_on(const SincNodes& nodes) {
    for (const KnownRule& known : sinc_rules) {
      if (known.map == nodes.map() && known.step == nodes.step() && known.below == nodes.below() &&
          known.above == nodes.above()) {
        return *known.rule;
      }
    }
    sinc_rules.push_back({nodes.map(), nodes.step(), nodes.below(), nodes.above(), sinc_rule(nodes)});
    return *sinc_rules.back().rule;
  }

  void combine_parts(std::size_t nodes) {
    complex_weights.assign(nodes * nodes, 0);
    complex_past.assign(nodes * options.columns, 0);
    Complex unit = 1;
    for (const Part& part : parts) {
      for (std::size_t k = 0; k < complex_weights.size(); ++k) complex_weights[k] += unit * part.weights.data()[k];
      for (std::size_t c = 0; c < options.columns; ++c) {
        for (std::size_t i = 0; i < nodes; ++i) {
          complex_past[i + c * nodes] += unit * Complex(part.past(i, 2 * c), part.past(i, 2 * c + 1));
        }
      }
      unit = {0, 1};
    }
  }
};

RunningState::RunningState(const Kernel& kernel, const RunningOptions& options, bool complex)
    : data_(std::make_unique<Data>()) {
  require(options.columns > 0, "columns", 0, "at least 1");
  require(options.horizon > 0 && std::isfinite(options.horizon), "horizon", options.horizon, "positive and finite");
  require(options.tolerance > 0 && options.tolerance < 1, "tolerance", options.tolerance, "between 0 and 1");
  require(options.degree >= 0 && static_cast<std::size_t>(options.degree) < max_radau_nodes, "degree", options.degree,
          "from 0 to 23");
  if (!complex && !kernel.is_real()) {
    throw std::invalid_argument("the kernel is complex, so it needs a ComplexRunningConvolution");
  }
  data_->options = options;
  data_->complex = complex;

  constexpr double margin = 0.1;  // a kernel of several terms errs in each of them
  const Approximation approximation{
      .length = options.horizon, .tolerance = std::max(margin * options.tolerance, epsilon), .any_steps = true};
  const Kernel split = with_impulses_split(kernel, options.horizon, *data_->store);
  const auto add = [&](const Kernel& part) {
    std::vector<double> initial(data_->real_columns());
    data_->parts.push_back({convolution_with(part, initial, approximation, *data_->store)});
  };
  add(split);
  if (!split.is_real()) add(Complex(0, -1) * split);
}

RunningState::RunningState(const RunningState& other) : data_(std::make_unique<Data>(other.data())) {}
RunningState::RunningState(RunningState&& other) noexcept = default;
RunningState::~RunningState() = default;

RunningState& RunningState::operator=(RunningState other) noexcept {
  data_ = std::move(other.data_);
  return *this;
}

RunningState::Data& RunningState::data() const {
  if (data_ == nullptr) throw std::invalid_argument("this RunningConvolution was moved from");
  return *data_;
}

RunningState::Step RunningState::prepare(double length, const SincNodes* sinc_nodes) {
  Data& state = data();
  require(length > 0 && std::isfinite(length), "the step", length, "positive and finite");
  // A caller who adds up the steps to find the last one is off by up to a rounding for each.
  const double horizon = state.options.horizon;
  const double slack = static_cast<double>(state.steps + 4) * epsilon * horizon;
  if ((state.panel.start + length) - Instant{horizon} > slack) {
    throw std::invalid_argument("the step ends at " + to_text(time() + length, 15) + ", but the horizon is " +
                                to_text(horizon, 15));
  }
  const Rule& rule = sinc_nodes != nullptr ? state.rule_on(*sinc_nodes)
                                           : radau_rule(static_cast<std::size_t>(state.options.degree) + 1);
  // g may jump where any step begins, so each is a breakpoint.
  const Panel panel{&rule, state.panel.start, length, state.panel.start.high};
  state.panel.rule = nullptr;  // in case the kernel throws
  for (Part& part : state.parts) {
    part.weights.zero(rule.size(), rule.size());
    part.past.zero(rule.size(), state.real_columns());
    part.memory->prepare(panel, part.weights, part.past);
  }
  state.panel = panel;
  if (!state.complex) return {rule.left(), state.parts[0].weights.data(), state.parts[0].past.data()};
  state.combine_parts(rule.size());
  return {rule.left(), reinterpret_cast<const double*>(state.complex_weights.data()),
          reinterpret_cast<const double*>(state.complex_past.data())};
}

void RunningState::append(const double* values, std::size_t count, std::size_t rows) {
  Data& state = data();
  if (state.panel.rule == nullptr) throw std::invalid_argument("append needs a step, so call prepare before it");
  const std::size_t nodes = state.panel.rule->size();
  if (count != nodes * state.options.columns || (rows != 0 && rows != nodes)) {
    const std::string given =
        rows != 0 ? std::to_string(rows) + " × " + std::to_string(count / rows) : std::to_string(count);
    throw std::invalid_argument("g holds " + given + " values, but must hold " + std::to_string(nodes) + " × " +
                                std::to_string(state.options.columns) + ": one for each node and column");
  }
  state.values.reshape(nodes, state.real_columns());
  if (state.complex) {
    for (std::size_t k = 0; k < 2 * count; ++k) state.values(k / 2 % nodes, k / 2 / nodes * 2 + k % 2) = values[k];
  } else {
    std::copy_n(values, count, state.values.data());
  }
  if (!std::ranges::all_of(state.values.all(), [](double value) { return std::isfinite(value); })) {
    throw std::invalid_argument("g holds a value that is not finite, which would spoil every later step");
  }
  for (Part& part : state.parts) part.memory->append(state.panel, state.values);
  state.panel = {nullptr, state.panel.start + state.panel.length};
  ++state.steps;
}

const RunningOptions& RunningState::options() const { return data().options; }

double RunningState::time() const { return data().panel.start.high; }

std::size_t RunningState::size() const {
  std::size_t sum = 0;
  for (const Part& part : data().parts) sum += part.memory->size();
  return sum;
}

}  // namespace sincconv::internal
