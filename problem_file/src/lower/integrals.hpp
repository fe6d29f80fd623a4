// integral(expression, s, from, to), as memory terms: convolutions where it is made of those, and the general term for
// the rest.
#pragma once

#include <optional>
#include <vector>

#include "lower/general_terms.hpp"
#include "lower/memory.hpp"

namespace sincconv::reader {

/// Reads one integral.
class IntegralReader {
 public:
  IntegralReader(Memory& memory, const Syntax& integral);

  /// Throws InputError.
  Id run();

  /// While the integrand is translated: the stand-in for a call that holds the variable of integration and reads
  /// unknowns or a kernel. Otherwise no_node.
  Id read(const Syntax& call);

 private:
  /// A value that is taken at an argument.
  struct Reading {
    enum class Kind { value, kernel, derivative, integral };  // the argument of the last two is their order

    Kind kind;
    const Syntax* syntax;
    Id argument;
    Id value = no_node;  // as a function of t
  };

  [[nodiscard]] bool holds_variable(const Syntax& syntax);
  [[nodiscard]] bool holds_present(const Syntax& syntax);
  Id as_function_of_s(const Syntax& call);
  Id note(Reading reading);
  void check_jumps_outside(const Syntax& call, Id when);

  Limit limit(const Syntax& syntax);
  void change_variable();
  Id resolve(const Reading& reading);
  Id kernel_at(std::size_t reading, Id argument);
  void check_causality();

  Id from_start_on();
  Id before_start();
  Id convolutions(double shortest_lag, double longest_lag);
  Id with_kernel_values(Id f);
  Id distributed();

  Memory& memory_;
  Graph& graph_;
  TwoTimes& times_;
  Translator& translator_;
  const Syntax& syntax_;
  Interval interval_;

  std::vector<Reading> readings_;
  Id integrand_ = no_node;
  Limit from_;
  Limit to_;
};

/// Whether the expression holds the argument or variable of integration of that index.
bool mentions(const Syntax& syntax, std::size_t variable);

/// Whether the expression holds a call of D or I whose order uses the variable of integration of that index.
bool has_order_in(const Syntax& syntax, std::size_t variable);

}  // namespace sincconv::reader
