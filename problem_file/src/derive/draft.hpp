// A copy of a document to which unknowns, equations and columns are being added.
#pragma once

#include <cstddef>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "derive/formulas.hpp"
#include "derive/order.hpp"
#include "derive/premises.hpp"
#include "lower/events.hpp"
#include "lower/memory.hpp"

namespace sincconv::reader {

/// The document with the settings of its parameters written into it.
Document with_bodies(const Document& document, const Bodies& bodies);

class Draft {
 public:
  /// The source must outlive the draft. Throws InputError.
  Draft(const Document& original, const Bodies& bodies);

  const Document& source;
  Document document;  ///< until finish(), new unknowns stand last among its definitions

  /// These return the new name. An unknown is no column, and needs an equation.
  Syntax add(Definition::Kind kind, const std::string& name, Syntax body);
  Syntax add_unknown(const std::string& name, Place place);

  /// An unknown that only events change, with its equation.
  Syntax add_latch(const std::string& name, double initial, Place place);

  /// The kernel δ(t − delay).
  Syntax delay_kernel(double delay, Place place);

  /// The derivative of t^(order−1)/Γ(order) by its order, convolved with the integrand.
  Syntax by_order(Syntax order, Syntax integrand);

  std::shared_ptr<Document> finish() &&;

  /// What the answers below have told of the parameters.
  [[nodiscard]] const Premises& premises() const { return premises_; }

  // What the source's parameters make of it. An answer that depends on their values must be noted in the premises.
  [[nodiscard]] const Syntax& body(std::size_t definition) const { return *bodies_[definition]; }
  [[nodiscard]] Interval interval() const { return memory_.interval; }
  [[nodiscard]] bool is_complex() const { return graph_.is_complex(); }
  [[nodiscard]] Order highest_order(std::size_t unknown) const { return {memory_.orders[unknown], {}}; }
  [[nodiscard]] const std::vector<Assignment>& missing_values() const { return memory_.missing; }
  [[nodiscard]] bool has_whole_orders() const;
  std::vector<double> times_of(const EventEntry& event);
  Complex value(const Syntax& constant);
  Order order(const Syntax& constant);
  double value(const Order& order);
  Syntax formula(const Order& order, Place place);
  bool is_switched_off(const Syntax& syntax) { return memory_.translator().is_switched_off(syntax); }

  /// Of the real part of an expression in t.
  double value_at(const Syntax& syntax, double time);
  double slope_at(const Syntax& syntax, double time);

  struct Jump {
    double time;
    double before;
    double after;
  };

  /// Of a step, a sign or a floor of t, within the innermost Window or else the interval.
  const std::vector<Jump>& jumps_of(const Syntax& call);

  /// While it lives, t ranges over another interval, as it does in a kernel.
  class Window {
   public:
    Window(Draft& draft, Interval interval) : draft_(draft), outer_(std::exchange(draft.window_, interval)) {}
    Window(const Window&) = delete;
    Window& operator=(const Window&) = delete;
    ~Window() { draft_.window_ = outer_; }

   private:
    Draft& draft_;
    Interval outer_;
  };

  /// The time at which an expression in t passes zero, if it is affine.
  std::optional<Affine> line(const Syntax& syntax);
  [[nodiscard]] double root(const Affine& line) const;

  /// The entry of `initial` for a whole derivative, or null.
  [[nodiscard]] const Syntax* initial(std::size_t unknown, int primes) const;

  /// Whether the name is that of a definition of this kind.
  [[nodiscard]] bool names(const Syntax& syntax, Definition::Kind kind) const {
    return syntax.meaning == Meaning::declared && document.definitions[syntax.index].kind == kind;
  }

  /// Whether it holds an unknown; whether it holds that, a memory term or a variable of integration; and whether it
  /// holds none of those, nor t or s.
  [[nodiscard]] bool has_unknown(const Syntax& expanded) const;
  [[nodiscard]] bool has_state(const Syntax& expanded) const;
  [[nodiscard]] bool is_constant(const Syntax& expanded) const;

 private:
  Id in_time(const Syntax& syntax);
  double at(Id f, double time) { return graph_[graph_.substitute_time(f, graph_.constant(time))].value.real(); }

  const Bodies& bodies_;
  Graph graph_;
  Revisions revisions_;
  Memory memory_;
  Premises premises_;
  Interval window_;
  std::map<std::tuple<Id, double, double>, std::vector<Jump>> jumps_;
  std::vector<std::pair<Syntax, Syntax>> order_kernels_;  // each order, and the name of its kernel
};

}  // namespace sincconv::reader
