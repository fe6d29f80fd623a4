// The kernel is taken as a broken line, whose jumps and kinks are gathered into cells that double in width. A feature
// is a few cells that hold far more of them than the cells to either side.
#include "kernel/profile/features.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <utility>

namespace sincconv::internal {
namespace {

/// Changes of the value or of the slope, within one cell.
struct Changes {
  double lag = 0;      ///< of the largest
  double largest = 0;  ///< its size
  double total = 0;    ///< of their sizes
  double net = 0;
  double cell = 0;  ///< its number
  bool known = false;

  void add(const Changes& other) {
    if (other.largest > largest) lag = other.lag;
    largest = std::max(largest, other.largest);
    total += other.total;
    net += other.net;
    known = known || other.known;
  }
};

/// What a difference of a kernel's values may be off by, relative to them; inverted transforms are the noisiest.
constexpr double value_noise = 1e-11;

/// By how much a feature stands out. Smooth detail changes far less from cell to cell.
constexpr double contrast = 20;

/// In a long table, that of the kinks that its rounded digits make everywhere. Otherwise 0.
double usual_size(std::vector<Changes> kinks) {
  constexpr std::size_t long_table = 1000;
  if (kinks.size() < long_table) return 0;
  const auto middle = kinks.begin() + std::ssize(kinks) / 2;
  std::ranges::nth_element(kinks, middle, {}, &Changes::total);
  return middle->total;
}

/// The jumps, and the kinks. `ends` are those of the pieces.
std::pair<std::vector<Changes>, std::vector<Changes>> broken_line(const KernelProfile& kernel,
                                                                  const std::vector<double>& ends) {
  constexpr std::size_t as_in_a_table = 2000;  // pieces, which are then too short to be curved
  const std::size_t points = ends.size() > as_in_a_table ? 2 : 6;
  constexpr double inset = 1e-6;  // of a piece, so that each value is its own
  std::vector<double> lags;
  for (std::size_t p = 1; p < ends.size(); ++p) {
    for (std::size_t i = 0; i < points; ++i) {
      const double share = std::clamp(static_cast<double>(i) / static_cast<double>(points - 1), inset, 1 - inset);
      lags.push_back(ends[p - 1] + share * (ends[p] - ends[p - 1]));
    }
  }
  std::vector<double> values(lags.size());
  kernel.values(lags, values);

  std::vector<Changes> jumps;
  std::vector<Changes> kinks;
  const auto note = [&](std::vector<Changes>& list, std::size_t i, double change, double noise) {
    // At the end of a piece it is that very lag, or its images would miss the rows of a record by the inset.
    const bool at_end = i % points == 0 || (i + 1) % points == 0;
    const double lag = at_end ? ends[(i + 1) / points] : lags[i];
    if (std::abs(change) > noise) list.push_back({lag, std::abs(change), std::abs(change), change});
  };
  double last_slope = NAN;
  for (std::size_t i = 0; i + 1 < lags.size(); ++i) {
    const double rise = values[i + 1] - values[i];
    const double noise = value_noise * std::abs(values[i]);
    if ((i + 1) % points == 0) {
      constexpr double across_the_insets = 100 * inset;
      const double nearby = std::abs(values[i] - values[i - 1]) + std::abs(values[i + 2] - values[i + 1]);
      note(jumps, i, rise, noise + across_the_insets * nearby);
    } else if (const double run = lags[i + 1] - lags[i]; run > 0) {
      note(kinks, i, rise / run - std::exchange(last_slope, rise / run), noise / run);
    }
  }
  return {std::move(jumps), std::move(kinks)};
}

/// Calls `found` with the changes in each lone group of three cells, and their width.
void find_lone(std::vector<Changes> cells, double finest, double length,
               const std::function<bool(const Changes&, double)>& found) {
  constexpr double flank = 5;  // cells to either side of the middle one
  for (double width = finest; 2 * flank * width < length && !cells.empty(); width *= 2) {
    std::size_t count = 0;
    for (Changes next : cells) {
      next.cell = std::floor(next.lag / width);
      if (count > 0 && cells[count - 1].cell == next.cell) {
        cells[count - 1].add(next);
      } else {
        cells[count++] = next;
      }
    }
    cells.resize(count);
    for (std::size_t c = 0; c < count; ++c) {
      if (cells[c].known || cells[c].cell <= flank) continue;
      Changes group;
      double around = 0;
      std::size_t first = c;
      while (first > 0 && cells[first - 1].cell >= cells[c].cell - flank) --first;
      for (std::size_t k = first; k < count && cells[k].cell <= cells[c].cell + flank; ++k) {
        if (std::abs(cells[k].cell - cells[c].cell) <= 1) {
          group.add(cells[k]);
        } else {
          around = std::max(around, cells[k].total);
        }
      }
      if (!group.known && group.total > contrast * around) cells[c].known = found(group, 3 * width);
    }
  }
}

}  // namespace

std::vector<KernelFeature> narrow_features(const KernelProfile& kernel, double length) {
  // Nearer to lag 0, detail belongs to the singularity there, which every panel after a breakpoint looks for.
  constexpr double nearest = 1e-12;
  std::vector<double> ends = kernel.joints();
  std::erase_if(ends, [&](double lag) { return lag < nearest * length || lag >= length; });
  ends.push_back(length);
  ends.erase(std::unique(ends.begin(), ends.end()), ends.end());
  constexpr double narrow = 16;  // times its distance from lag 0: about the spacing of a panel's nodes
  double finest = length;
  for (std::size_t p = 1; p < ends.size(); ++p) {
    if (narrow * (ends[p] - ends[p - 1]) < ends[p]) finest = std::min(finest, ends[p] - ends[p - 1]);
  }
  if (finest == length) return {};

  finest = std::max(finest, nearest * length);
  auto [jumps, kinks] = broken_line(kernel, ends);
  const double least_kinks = contrast * usual_size(kinks);
  std::vector<KernelFeature> features;
  find_lone(std::move(jumps), finest, length, [&](const Changes& group, double /*width*/) {
    features.push_back({group.lag, group.largest, 0});
    return true;
  });
  find_lone(std::move(kinks), finest / 2, length, [&](const Changes& group, double width) {
    // Unless the kinks cancel, they show from afar.
    if (2 * std::abs(group.net) > group.total || group.total < least_kinks) return false;
    features.push_back({group.lag, group.total * width / 8, width});  // the height of a triangle
    return true;
  });
  constexpr std::size_t most = 64;  // each keeps the past for as long as its lag
  std::ranges::sort(features, std::greater(), &KernelFeature::height);
  features.resize(std::min(features.size(), most));
  return features;
}

}  // namespace sincconv::internal
