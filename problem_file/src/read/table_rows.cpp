#include "read/table_rows.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

namespace sincconv::reader {

void set_rows(Definition& definition, Samples samples) {
  const TableEntry& entry = definition.entry;
  const bool repeats = std::ranges::adjacent_find(samples.times) != samples.times.end();
  definition.rows = repeats ? std::make_shared<const Samples>(samples) : nullptr;
  definition.table =
      std::make_shared<const Table>(std::move(samples.times), std::move(samples.values), entry.interpolation);
  // No interval reaches this far, so the continued table is read like any other.
  const auto times = definition.table->times();
  const double far = std::min(1e30 * std::max({1.0, -times.front(), times.back()}), 1e305);
  definition.continued = covering(definition, -far, far);
}

Samples rows_of(const Definition& definition) {
  if (definition.rows) return *definition.rows;
  const Table& table = *definition.table;
  Samples samples;
  samples.times.assign(table.times().begin(), table.times().end());
  samples.values.reserve(samples.times.size());
  for (std::size_t row = 0; row + 1 < samples.times.size(); ++row) samples.values.push_back(table.piece(row)[0]);
  samples.values.push_back(table(samples.times.back()));
  return samples;
}

// Each end is repeated, so that a spline is not bent by the rows beyond it.
std::shared_ptr<const Table> covering(const Definition& definition, double from, double to) {
  const TableEntry& entry = definition.entry;
  const double front = definition.table->times().front();
  const double back = definition.table->times().back();
  if (entry.outside == Outside::error || (front <= from && back >= to)) return definition.table;
  Samples rows = rows_of(definition);
  const bool hold = entry.outside == Outside::hold;
  if (from < front) {
    rows.times.insert(rows.times.begin(), {from, front});
    rows.values.insert(rows.values.begin(), 2, hold ? double{rows.values.front()} : 0);
  }
  if (to > back) {
    rows.times.insert(rows.times.end(), {back, to});
    rows.values.insert(rows.values.end(), 2, hold ? double{rows.values.back()} : 0);
  }
  return std::make_shared<const Table>(std::move(rows.times), std::move(rows.values), entry.interpolation);
}

}  // namespace sincconv::reader
