// Turns callbacks that take one time and real or complex numbers into a System.
#pragma once

#include <algorithm>
#include <cmath>
#include <deque>
#include <memory>
#include <optional>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

#include "sincconv/internal/system.hpp"
#include "sincconv/internal/team.hpp"
#include "sincconv/internal/text.hpp"

namespace sincconv::internal {

/// The structure of a system, counted in numbers of type Scalar.
template <class Scalar>
struct Outline {
  Interval interval;
  std::size_t unknowns = 0;
  std::vector<MemoryTerm<Scalar>> memory;
  std::size_t outputs = 0;
  std::vector<JacobianEntry> pattern;  ///< the entries that are not constant come first
  bool has_jacobian = false;
  bool linear = false;
  std::vector<Scalar> guess;
  std::vector<double> breakpoints;
};

/// Columns of real numbers, read and written as Scalars at one node.
template <class Scalar, class Real>
class Row {
 public:
  Row(Real* first, std::size_t stride) : first_(first), stride_(stride) {}

  Scalar operator[](std::size_t c) const {
    if constexpr (std::is_same_v<Scalar, Complex>) {
      return {first_[2 * c * stride_], first_[(2 * c + 1) * stride_]};
    } else {
      return first_[c * stride_];
    }
  }

  void set(std::size_t c, Scalar value) const {
    if constexpr (std::is_same_v<Scalar, Complex>) {
      first_[2 * c * stride_] = value.real();
      first_[(2 * c + 1) * stride_] = value.imag();
    } else {
      first_[c * stride_] = value;
    }
  }

  /// A complex derivative is a block of four real ones.
  void set_slope(std::size_t entry, Scalar value) const {
    if constexpr (std::is_same_v<Scalar, Complex>) {
      set(2 * entry, value);
      set(2 * entry + 1, Complex(0, 1) * value);
    } else {
      set(entry, value);
    }
  }

 private:
  Real* first_;
  std::size_t stride_;
};

template <class Scalar>
using In = Row<Scalar, const double>;
template <class Scalar>
using Out = Row<Scalar, double>;

/// A callback sees only a rounded time, so that is kept on the proper side of each breakpoint.
class RoundedTimes {
 public:
  RoundedTimes(const System& system, const Times& times)
      : times_(times), lowest_(system.interval.start), highest_(system.interval.end) {
    const auto& breakpoints = system.breakpoints;
    if (std::isnan(times.side) || breakpoints.empty()) return;
    const auto after = std::upper_bound(breakpoints.begin(), breakpoints.end(), times.side);
    if (after != breakpoints.begin()) lowest_ = std::max(lowest_, std::nextafter(*std::prev(after), INFINITY));
    if (after != breakpoints.end()) highest_ = std::min(highest_, std::nextafter(*after, -INFINITY));
  }

  double operator()(std::size_t i) const {
    const double rounded = times_.origin + times_.offset[i];
    return std::max(lowest_, std::min(rounded + times_.slip * std::abs(rounded), highest_));
  }

 private:
  const Times& times_;
  double lowest_;
  double highest_;
};

/// A Model has equations, jacobian and outputs, each taking (t, In state, Out out). Each solve works on its own copy.
template <class Scalar, class Model>
class CallbackSystem final : public System {
 public:
  explicit CallbackSystem(Model model) : model_(std::move(model)) {}
  [[nodiscard]] std::unique_ptr<Evaluator> evaluator() const override { return std::make_unique<Calls>(*this, model_); }

 private:
  class Calls final : public Evaluator {
   public:
    Calls(const System& system, const Model& model)
        : system_(system),
          pristine_(&model),
          model_(model),
          slopes_(static_cast<std::size_t>(
              std::ranges::count_if(system.pattern, [](const auto& e) { return !e.constant; }))) {}
    void equations(const Times& times, const double* state, double* out) override {
      each(times, state, {out, system_.states()},
           [](Model& model, double t, In<Scalar> x, Out<Scalar> y) { model.equations(t, x, y); });
    }
    void jacobian(const Times& times, const double* state, double* out) override {
      each(times, state, {out, slopes_},
           [](Model& model, double t, In<Scalar> x, Out<Scalar> y) { model.jacobian(t, x, y); });
    }
    void outputs(const Times& times, const double* state, double* out) override {
      each(times, state, {out, system_.outputs},
           [](Model& model, double t, In<Scalar> x, Out<Scalar> y) { model.outputs(t, x, y); });
    }

   private:
    struct Columns {
      double* first;
      std::size_t count;
    };

    template <class Call>
    void each(const Times& times, const double* state, Columns out, const Call& call) {
      const RoundedTimes time(system_, times);
      const std::size_t n = times.offset.size();
      const std::size_t states = system_.states();
      constexpr std::size_t most_in_cache = 100;
      if (states <= most_in_cache) {
        for (std::size_t i = 0; i < n; ++i)
          call(model_, time(i), In<Scalar>(state + i, n), Out<Scalar>(out.first + i, n));
        return;
      }
      // One node's values lie far apart, so those that share their cache lines are fetched together.
      constexpr std::size_t together = 8;
      const std::size_t batches = (n + together - 1) / together;
      copies_.resize(std::max(copies_.size(), batches));
      in_parallel(batches, 4 * together * (states + out.count), [&](std::size_t begin, std::size_t end) {
        Copy& copy = copies_[begin];
        if (begin > 0 && !copy.model) copy.model.emplace(*pristine_);
        copy.rows.resize(together * (states + out.count));
        double* const rows = copy.rows.data();
        double* const results = rows + together * states;
        for (std::size_t first = begin * together; first < std::min(end * together, n); first += together) {
          const std::size_t count = std::min(together, n - first);
          for (std::size_t c = 0; c < states; ++c) {
            for (std::size_t i = 0; i < count; ++i) rows[i * states + c] = state[first + i + c * n];
          }
          for (std::size_t i = 0; i < count; ++i) {
            call(begin > 0 ? *copy.model : model_, time(first + i), In<Scalar>(rows + i * states, 1),
                 Out<Scalar>(results + i * out.count, 1));
          }
          for (std::size_t c = 0; c < out.count; ++c) {
            for (std::size_t i = 0; i < count; ++i) out.first[first + i + c * n] = results[i * out.count + c];
          }
        }
      });
    }

    /// What one thread works with. The one that has the first nodes uses model_.
    struct Copy {
      std::optional<Model> model;
      std::vector<double> rows;
    };

    const System& system_;
    const Model* pristine_;
    Model model_;
    std::size_t slopes_;
    std::deque<Copy> copies_;
  };

  Model model_;
};

/// Checks what all equations have in common, and fills in `system`.
void lower(const Outline<double>& outline, System& system);
void lower(const Outline<Complex>& outline, System& system);

template <class Scalar, class Model>
std::shared_ptr<const System> make_system(const Outline<Scalar>& outline, Model model) {
  auto system = std::make_shared<CallbackSystem<Scalar, Model>>(std::move(model));
  lower(outline, *system);
  if constexpr (std::is_same_v<Scalar, Complex>) return with_complex_memory(system, outline.memory);
  return system;
}

template <class Function>
void require_callback(const Function& function, const char* name) {
  if (!function) throw std::invalid_argument(std::string(name) + " is empty, but must be a function");
}

/// Throws unless `what` has the expected size.
void require_count(const char* what, std::size_t size, std::size_t expected);

/// The given entries, checked; or if there are none, all of a dense matrix row by row.
std::vector<Entry> entries_or_dense(const std::vector<Entry>& sparsity, std::size_t rows, std::size_t columns);

}  // namespace sincconv::internal
