// The past is kept in blocks that merge as they age, as far as the kernel is a polynomial across them. For the same
// reason, what old blocks contribute is a polynomial in time for a while. It is worked out once for such a window of
// the future, and windows nest, each at most half as long as the one around it. A panel then sees one window and a few
// young blocks, and the work per panel does not grow with the interval.
//
// Blocks that have a jump or a narrow peak of the kernel still ahead keep their halves. A panel then descends only into
// those that the feature is passing over.
#include "operator/history/general_history.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "base/owned.hpp"
#include "operator/history/general_table.hpp"
#include "operator/history/general_tail.hpp"
#include "operator/history/table_lattice.hpp"

namespace sincconv::internal {
namespace {

/// A kernel, or one of its terms, with all that its histories share.
struct Part {
  KernelProfile profile;
  double length;
  double tolerance;
  std::shared_ptr<const TableRows> table = nullptr;
  std::shared_ptr<const EvenRows> even = nullptr;
  std::optional<TailPlan> tail = {};
};

/// The block and all that it keeps.
std::size_t count(const HistoryBlock& block) {
  std::size_t total = 1;
  for (const HistoryBlock& half : block.halves) total += count(half);
  return total;
}

class BlockHistory final : public History {
 public:
  BlockHistory(const Part& part, std::size_t columns) : part_(part), columns_(columns), coupling_(part.profile) {
    if (part.table) table_.emplace(part.table, part.profile, part.tolerance);
    if (part.even) lattice_.emplace(part.even, columns, part.tolerance);
    if (part.tail) tail_ = part.tail->make(columns);
  }

  void add_past(const Panel& panel, Matrix& past) override {
    while (!windows_.empty() && windows_.back().remaining() < panel.length) windows_.pop_back();
    compress();
    while (open_window(panel.length)) {
    }
    add_up_to(blocks_.size(), {panel.rule->left(), panel.length}, past);
    if (lattice_) lattice_->add(elapsed_, {panel.rule->left(), panel.length}, past);
  }

  void append(const Panel& panel, const Matrix& integrands) override {
    const std::size_t before = blocks_.size();
    append_blocks(panel, integrands, part_.profile, part_.tolerance, blocks_);
    elapsed_ = elapsed_ + panel.length;
    if (lattice_) waiting_ = lattice_->take(blocks_, waiting_ + blocks_.size() - before, elapsed_);
    held_ += blocks_.size() - before;
    for (Window& window : windows_) window.elapsed = window.elapsed + panel.length;
  }

  [[nodiscard]] std::size_t size() const override {
    return (held_ + windows_.size()) * block_nodes * columns_ + (tail_ ? tail_->size() : 0) +
           (lattice_ ? lattice_->size() : 0);
  }

  [[nodiscard]] bool prefers_even_panels() const override { return !table_; }
  [[nodiscard]] std::unique_ptr<History> clone() const override { return std::make_unique<BlockHistory>(*this); }

 private:
  /// What the tail and the first `covered` blocks contribute during `length` from the time when it was opened.
  struct Window {
    double length;
    std::size_t covered;
    Matrix series = {};
    Instant elapsed = {};

    [[nodiscard]] double remaining() const { return Instant{length} - elapsed; }
  };

  [[nodiscard]] std::size_t first_uncovered() const { return windows_.empty() ? 0 : windows_.back().covered; }

  /// Finds how long ago each uncovered block ended. Widths are summed, as they can be far below the rounding of times.
  void measure() {
    distances_.resize(blocks_.size());
    Instant distance;
    for (std::size_t i = blocks_.size(); i > first_uncovered(); --i) {
      distances_[i - 1] = distance.high;
      distance = distance + blocks_[i - 1].width;
    }
    tail_distance_ = distance.high;
  }

  /// Whether the kernel is nearly as smooth from this lag on as in the tail, so that wider blocks would never serve.
  [[nodiscard]] bool oscillates_at(double distance) const {
    return part_.tail && part_.profile.smooth_span(distance) >= part_.tail->span / 4;
  }

  /// Takes `older` into `newer`, which ended `distance` ago, if that pays.
  bool merge(HistoryBlock& older, HistoryBlock& newer, double distance) {
    // Only blocks of like width merge, so each panel goes through a logarithmic number of roundings.
    if (older.width >= 2 * newer.width) return false;
    const double width = older.width + newer.width;
    if (older.silent && newer.silent) {
      newer.width = width;
      --held_;
      return true;
    }
    const bool for_good = width <= part_.profile.smooth_span(distance);
    if (!for_good && (width > distance / 2 || oscillates_at(distance))) return false;
    HistoryBlock whole = merged(older, newer);
    ++held_;
    if (for_good) {
      held_ -= count(older) + count(newer);
    } else {
      whole.halves.reserve(2);
      whole.halves.push_back(std::move(older));
      whole.halves.push_back(std::move(newer));
    }
    newer = std::move(whole);
    return true;
  }

  /// Merges uncovered blocks, and hands the oldest to the tail.
  void compress() {
    measure();
    const std::size_t first = first_uncovered();
    std::size_t kept = first;
    for (std::size_t i = first; i < blocks_.size(); ++i) {
      if (part_.tail && windows_.empty() && distances_[i] >= part_.tail->handover) {
        tail_->absorb(blocks_[i], part_.tail->span);
        held_ -= count(blocks_[i]);
        continue;
      }
      while (kept > first && i + waiting_ < blocks_.size() && merge(blocks_[kept - 1], blocks_[i], distances_[i]))
        --kept;
      if (kept != i) blocks_[kept] = std::move(blocks_[i]);
      ++kept;
    }
    if (kept == blocks_.size()) return;
    blocks_.resize(kept);
    measure();
  }

  /// The longest window for a block of this age.
  [[nodiscard]] double horizon(double distance) const {
    return std::min(distance, part_.profile.smooth_span(distance));
  }

  /// Covers the oldest uncovered blocks by a new window, if that would serve several panels of this length.
  bool open_window(double panel_length) {
    constexpr double least_panels = 4;
    Window window{0, first_uncovered()};
    const std::size_t end = blocks_.size() - waiting_;
    if (window.covered == end) return false;
    const double room = windows_.empty() ? Instant{part_.length} - elapsed_
                                         : std::min(windows_.back().remaining(), windows_.back().length / 2);
    const double longest = std::min(room, horizon(distances_[window.covered]));
    if (!(longest >= least_panels * panel_length)) return false;
    window.length = std::ldexp(panel_length, std::ilogb(longest) - std::ilogb(panel_length));
    if (window.length > longest) window.length /= 2;
    while (window.covered < end && horizon(distances_[window.covered]) >= window.length) ++window.covered;
    values_.zero(block_nodes, columns_);
    add_up_to(window.covered, {gauss_rule(block_nodes).positions, window.length}, values_);
    to_legendre(values_, window.series);
    windows_.push_back(std::move(window));
    return true;
  }

  /// Adds what everything before the block `end` contributes.
  void add_up_to(std::size_t end, const Targets& targets, Matrix& out) {
    if (!windows_.empty()) {
      const Window& window = windows_.back();
      add_series(window.series, window.length, window.elapsed.high, targets.length, targets.positions, out);
    } else if (tail_) {
      tail_->add(tail_distance_, targets, out);
    }
    for (std::size_t i = first_uncovered(); i < end; ++i) add_block(blocks_[i], distances_[i], targets, out);
  }

  void add_block(HistoryBlock& block, double distance, const Targets& targets, Matrix& out) {
    if (block.silent) return;
    if (!block.halves.empty() && block.width <= part_.profile.smooth_span(distance)) {
      held_ -= count(block) - 1;
      block.halves.clear();
    }
    if (!block.halves.empty() &&
        !part_.profile.is_smooth(distance, distance + targets.length + block.width, block.width)) {
      add_block(block.halves[0], distance + block.halves[1].width, targets, out);
      add_block(block.halves[1], distance, targets, out);
    } else if (table_) {
      table_->add(block, distance, targets, out);
    } else {
      coupling_.add(block, distance, targets, out);
    }
  }

  Part part_;
  std::size_t columns_;
  Coupling coupling_;
  std::optional<TableSums> table_;
  std::optional<TableLattice> lattice_;
  std::size_t waiting_ = 0;  ///< how many of the last blocks the lattice may yet take
  Owned<Tail> tail_;
  std::vector<HistoryBlock> blocks_;  ///< the oldest first
  std::vector<Window> windows_;       ///< the outermost first
  std::size_t held_ = 0;              ///< blocks, with their halves
  std::vector<double> distances_;
  double tail_distance_ = 0;
  Instant elapsed_;
  Matrix values_;
};

class HistorySum final : public History {
 public:
  HistorySum(const std::vector<Part>& parts, std::size_t columns) {
    histories_.reserve(parts.size());
    for (const Part& part : parts) histories_.emplace_back(part, columns);
  }

  void add_past(const Panel& panel, Matrix& past) override {
    for (BlockHistory& history : histories_) history.add_past(panel, past);
  }

  void append(const Panel& panel, const Matrix& integrands) override {
    for (BlockHistory& history : histories_) history.append(panel, integrands);
  }

  [[nodiscard]] std::size_t size() const override {
    std::size_t total = 0;
    for (const BlockHistory& history : histories_) total += history.size();
    return total;
  }

  [[nodiscard]] bool prefers_even_panels() const override {
    return std::ranges::any_of(histories_, &BlockHistory::prefers_even_panels);
  }
  [[nodiscard]] std::unique_ptr<History> clone() const override { return std::make_unique<HistorySum>(*this); }

 private:
  std::vector<BlockHistory> histories_;
};

}  // namespace

struct GeneralKernel::Data {
  std::vector<Part> parts;  ///< each table by itself, and everything else
};

GeneralKernel::GeneralKernel(std::span<const KernelTerm> terms, const KernelProfile& whole, double length, int variant,
                             double tolerance) {
  auto data = std::make_shared<Data>();
  const auto part_for = [&](std::span<const KernelTerm> some) {
    return Part{some.size() == terms.size() ? whole : KernelProfile(some, length, variant), length, tolerance};
  };
  std::vector<KernelTerm> others;
  for (const KernelTerm& term : terms) {
    if (const auto* table = std::get_if<std::shared_ptr<const Table>>(&term.shape)) {
      data->parts.push_back(part_for({&term, 1}));
      data->parts.back().table = std::make_shared<const TableRows>(**table, term.factor.real());
      data->parts.back().even = EvenRows::of(*data->parts.back().table, length);
    } else {
      others.push_back(term);
    }
  }
  if (!others.empty()) {
    Part& part = data->parts.emplace_back(part_for(others));
    part.tail = plan_tail(part.profile, length, variant, tolerance);
  }
  data_ = std::move(data);
}

std::unique_ptr<History> GeneralKernel::history(std::size_t columns) const {
  return std::make_unique<HistorySum>(data_->parts, columns);
}

}  // namespace sincconv::internal
