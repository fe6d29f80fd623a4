// From expressions as written to nodes of the graph.
#pragma once

#include <array>
#include <map>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "algebra/graph.hpp"
#include "read/names.hpp"

namespace sincconv::reader {

/// What an expression may depend on.
enum class Scope {
  constant,
  time,
  lag,        ///< t, and named kernels as Op::kernel nodes
  transform,  ///< s
  equation,   ///< t and the unknowns
};

class Translator {
 public:
  /// Supplies all that has memory.
  class Unknowns {
   public:
    virtual ~Unknowns() = default;

    /// An unknown with its primes and its delay, or a call of D, RL, I or conv.
    virtual Id translate(const Syntax& syntax) = 0;

    /// The stand-in for a call that reads unknowns, a table or a kernel at a variable of integration; or no_node.
    virtual Id read(const Syntax& call) = 0;

    /// The derivative of the value of a name that is no unknown, as its primes ask.
    virtual Id differentiate(Id f, const Syntax& name) = 0;

    /// a + b, computed without cancellation if that is an unknown less its initial value.
    virtual Id add(Id a, Id b) = 0;

    /// A transform is about to be used as a kernel.
    virtual void define_transform(std::size_t definition, Id transform) = 0;
  };

  /// Without `unknowns`, only constants and functions of time can be translated.
  Translator(const Document& document, const Bodies& bodies, Graph& graph, Unknowns* unknowns = nullptr);

  /// These throw InputError. `what` names the value in messages: "the order".
  Id translate(const Syntax& syntax, Scope scope);
  Complex constant(const Syntax& syntax, std::string_view what);
  double real_constant(const Syntax& syntax, std::string_view what);

  /// The value of a parameter, or the expression of another definition.
  Id definition(std::size_t index, Scope scope);

  /// The value of each definition that is a parameter, and 0 for the others.
  std::vector<Complex> parameters();

  /// Whether this is a product with a parameter that is zero. Such a term is left out, derivatives and all.
  bool is_switched_off(const Syntax& syntax);

  /// A call of a declared name, with t in place of its argument.
  Id at_present(const Syntax& call, Scope scope);

  /// A named kernel or table, as a function of the lag.
  Id as_kernel(std::size_t index);

  /// Whether the expression, as it is written, depends on time or the unknowns; and on the unknowns.
  bool varies(const Syntax& syntax) { return dependence(syntax) != Dependence::none; }
  bool holds_unknowns(const Syntax& syntax) { return dependence(syntax) == Dependence::unknowns; }

  /// Whether a function does so otherwise than through its arguments.
  bool body_varies(std::size_t index) { return varies({.meaning = Meaning::declared, .index = index}); }

  /// Counts a call of a function with arguments, whose body is read anew each time. Throws InputError after too many.
  void count_call(const Syntax& call);

  /// The values of the arguments and variables of integration that are in reach; see Meaning::bound.
  std::vector<Id> bound;

  /// Once it is known. The values of a transform are found as far as it needs them.
  std::optional<Interval> interval;

 private:
  enum class Dependence : char { none, time, unknowns, not_known };

  Dependence dependence(const Syntax& syntax);
  Id function_call(const Syntax& syntax, Scope scope);
  Id combine(const Syntax& syntax, Scope scope);
  Id name(const Syntax& syntax, Scope scope);
  Id declared(const Syntax& syntax, Scope scope);
  Id primed_name(const Syntax& syntax, Scope scope);
  Id table(std::size_t index, Id argument, Scope scope);
  Id transform_value(const Syntax& syntax, Scope scope);
  Id call(const Syntax& syntax, Scope scope);
  double parameter_of(const Syntax& call, std::size_t position, double least, double most);
  [[noreturn]] void out_of_scope(const Syntax& syntax, Scope scope) const;

  const Document& document_;
  const Bodies& bodies_;
  Graph& graph_;
  Unknowns* unknowns_;
  std::vector<std::array<Id, 5>> known_;  // of each definition, in each scope
  std::vector<Dependence> dependences_;   // of each definition
  const Syntax* present_ = nullptr;       // the argument that at_present() replaces
  std::size_t calls_ = 0;
  std::string_view what_;  // the constant that is being translated, in words

  std::map<std::pair<std::size_t, double>, Id> inverses_;  // by definition and reach
};

}  // namespace sincconv::reader
