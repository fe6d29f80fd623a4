// What the names in an expression stand for.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "algebra/operation.hpp"
#include "read/document.hpp"

namespace sincconv::reader {

struct Function {
  /// Those that are more than one operation.
  enum class Form { plain, sqrt, mod, caputo, riemann_liouville, integral, convolution, definite_integral };

  std::string_view name;
  Op op = Op::constant;
  std::string_view arguments = "x";
  std::size_t least = 1;
  std::size_t most = 1;
  Form form = Form::plain;
};

std::span<const Function> functions();

/// Null if there is none of that name.
const Function* find_function(std::string_view name);

/// Whether it is a call of integral(), in whatever way it was written.
bool is_integral(const Syntax& syntax);

/// Gives each name its meaning. Throws InputError for unknown names and wrong numbers of arguments.
/// `bound` holds the arguments of the definition whose body this is.
void bind_names(Syntax& syntax, const Document& document, std::vector<std::string> bound = {});

/// The expression of each definition; settings replace those of parameters.
using Bodies = std::vector<const Syntax*>;
Bodies bodies_of(const Document& document);

/// Throws InputError if definitions use each other in a circle, or nest too deeply.
void check_definitions(const Document& document, const Bodies& bodies);

/// Whether the constant i stands in the expression, and anywhere in the problem.
bool uses_i(const Syntax& syntax);
bool is_complex(const Document& document, const Bodies& bodies);

/// The unknowns, then the outputs.
std::vector<std::string> column_names(const Document& document);

/// "an unknown", "a parameter" and so on.
std::string kind_in_words(Definition::Kind kind);

}  // namespace sincconv::reader
