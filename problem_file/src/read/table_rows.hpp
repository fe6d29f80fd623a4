// The rows behind a table, and the table continued past its ends.
#pragma once

#include <memory>

#include "read/document.hpp"

namespace sincconv::reader {

/// Makes the definition's tables. Throws std::invalid_argument as Table does.
void set_rows(Definition& definition, Samples samples);

/// The times and values as they were given, repeated times included.
Samples rows_of(const Definition& definition);

/// The table with rows added so that it covers this range, if its entry has the key `outside`.
std::shared_ptr<const Table> covering(const Definition& definition, double from, double to);

}  // namespace sincconv::reader
