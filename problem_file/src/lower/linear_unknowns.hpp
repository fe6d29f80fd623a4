// The unknowns that a derivative of an expression reaches by linearity, as D(2*x − y, a) reaches x and y.
#pragma once

#include <cstddef>
#include <set>
#include <utility>

#include "read/names.hpp"

namespace sincconv::reader {

/// Whether this is a call of D or RL, or a name with primes, that acts on more than a bare unknown.
bool differentiates_expression(const Syntax& syntax, const Document& document);

/// Each unknown that stands in the expression with a constant factor, and its primes there. Of a name with primes,
/// those are counted too.
std::set<std::pair<std::size_t, int>> linear_unknowns(const Syntax& syntax, const Document& document,
                                                      const Bodies& bodies);

}  // namespace sincconv::reader
