// The times at which a solution is written out.
#pragma once

#include <cstddef>
#include <vector>

#include "read/document.hpp"
#include "sincconv/types.hpp"

namespace sincconv::reader {

/// Two or more times from the start to the end. The ends are taken as the decimals that they print as, and each time is
/// the double nearest to its exact value: a third of 0.3 is 0.1, as it is in a table.
std::vector<double> even_times(Interval interval, std::size_t points);

/// The same, even in the logarithm of time or, if the start is not positive, of the time since the start.
std::vector<double> logarithmic_times(Interval interval, std::size_t points);

/// The times of a table's rows that lie in the interval. Throws InputError if there are none.
std::vector<double> table_times(const Document& document, const Choice& name, Interval interval);

}  // namespace sincconv::reader
