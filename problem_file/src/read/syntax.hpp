// Expressions as they were written.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "text/source.hpp"

namespace sincconv::reader {

/// What a name stands for; bind_names fills it in.
enum class Meaning : std::uint8_t {
  none,
  time,
  constant,   ///< Syntax::value
  imaginary,  ///< i
  declared,   ///< Document::definitions[Syntax::index]
  function,   ///< functions()[Syntax::index]
  frequency,  ///< an undeclared s, which only a Laplace transform may use
  bound,      ///< the Syntax::index-th of the arguments and variables of integration in whose reach it stands
  infinity,   ///< only in the limits of an integral
};

struct Syntax {
  enum class Kind : std::uint8_t {
    number,
    name,
    call,
    sum,      ///< of any number of operands, so that a long one makes no deep tree
    product,  ///< likewise
    power,
  };

  Kind kind = Kind::number;
  Place place{};
  double value = 0;
  std::string name{};
  std::vector<Syntax> operands{};
  int primes = 0;
  bool inverted = false;  ///< subtracted from the sum, or dividing the product, that holds it
  Meaning meaning = Meaning::none;
  std::size_t index = 0;
};

/// `text` stands in its source from `place` on. Both throw InputError.
Syntax parse_expression(std::string_view text, Place place);

/// The left side minus the right.
Syntax parse_equation(std::string_view text, Place place);

/// Comparisons joined by `and` and `or`, as an expression that is positive where they hold.
Syntax parse_condition(std::string_view text, Place place);

/// A name with its primes.
inline std::string primed(const std::string& name, int primes) {
  return name + std::string(static_cast<std::size_t>(primes), '\'');
}

}  // namespace sincconv::reader
