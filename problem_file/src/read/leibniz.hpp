// Derivatives in Leibniz's notation.
#pragma once

#include <string>
#include <vector>

#include "read/document.hpp"

namespace sincconv::reader {

/// Turns the factors du/dt, du(t)/dt, d^2u/dt^2, d2u/dt2, d^a u/dt^a, d(...)/dt and d/dt(...) of an unbound product
/// into primes or calls of D. A name that the file declares keeps its meaning. The derivative may also be by one of the
/// `bound` variables of integration, and is then taken at that time. Throws InputError.
void read_leibniz(Syntax& product, const Document& document, const std::vector<std::string>& bound);

}  // namespace sincconv::reader
