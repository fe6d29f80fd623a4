#include "records/linear_block.hpp"

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "sincconv/internal/matrix.hpp"

namespace sincconv::internal {
namespace {

struct LinearBlock final : System {
  explicit LinearBlock(const System& source) : System(source) { primal.reset(); }
  [[nodiscard]] std::unique_ptr<Evaluator> evaluator() const override;

  std::shared_ptr<const System> whole;
  std::vector<std::size_t> rows;     ///< of the whole, that are kept
  std::vector<std::size_t> columns;  ///< likewise

  /// The entries by which the other rows give the other unknowns. Each round uses the unknowns of those before it.
  std::vector<std::vector<JacobianEntry>> rounds;
};

class BlockEvaluator final : public Evaluator {
 public:
  explicit BlockEvaluator(const LinearBlock& block) : block_(block), whole_(block.whole->evaluator()) {}

  void equations(const Times& times, const double* state, double* out) override {
    const std::size_t n = expand(times, state);
    whole_->equations(times, state_.data(), values_.data());
    for (const std::size_t row : block_.rows) out = std::copy_n(values_.column(row), n, out);
  }
  void jacobian(const Times& /*times*/, const double* /*state*/, double* /*out*/) override {}
  void outputs(const Times& times, const double* state, double* out) override {
    whole_->outputs(times, complete(times, state), out);
  }
  void markers(const Times& times, const double* state, double* out) override {
    whole_->markers(times, complete(times, state), out);
  }

 private:
  std::size_t expand(const Times& times, const double* state) {
    const std::size_t n = times.offset.size();
    state_.zero(n, block_.whole->states());
    values_.reshape(n, block_.whole->states());
    for (std::size_t c = 0; c < block_.columns.size(); ++c)
      std::copy_n(state + c * n, n, state_.column(block_.columns[c]));
    return n;
  }

  const double* complete(const Times& times, const double* state) {
    const std::size_t n = expand(times, state);
    for (const auto& round : block_.rounds) {
      whole_->equations(times, state_.data(), values_.data());
      for (const auto& [row, column, slope] : round) {
        for (std::size_t i = 0; i < n; ++i) state_(i, column) = -values_(i, row) / slope.value_or(1);
      }
    }
    return state_.data();
  }

  const LinearBlock& block_;
  std::unique_ptr<Evaluator> whole_;
  Matrix state_;
  Matrix values_;
};

std::unique_ptr<Evaluator> LinearBlock::evaluator() const { return std::make_unique<BlockEvaluator>(*this); }

/// Takes out of `entries` each equation that is the only one to use some unknown, and has a constant slope in it.
std::vector<JacobianEntry> peel(const System& system, std::vector<JacobianEntry>& entries) {
  std::vector<std::size_t> uses(system.states());
  for (const JacobianEntry& entry : entries) ++uses[entry.column];
  std::vector<bool> taken(system.states());
  std::vector<JacobianEntry> round;
  for (const JacobianEntry& entry : entries) {
    const bool direct = entry.row < system.unknowns && entry.column < system.unknowns;
    if (!direct || uses[entry.column] > 1 || entry.constant.value_or(0) == 0 || taken[entry.row]) continue;
    taken[entry.row] = true;
    round.push_back(entry);
  }
  std::erase_if(entries, [&](const JacobianEntry& entry) { return taken[entry.row]; });
  return round;
}

std::vector<std::size_t> all_but(std::size_t count, const LinearBlock& block, std::size_t JacobianEntry::*index) {
  std::vector<bool> gone(count);
  for (const auto& round : block.rounds) {
    for (const JacobianEntry& entry : round) gone[entry.*index] = true;
  }
  std::vector<std::size_t> kept;
  for (std::size_t k = 0; k < count; ++k) {
    if (!gone[k]) kept.push_back(k);
  }
  return kept;
}

}  // namespace

std::shared_ptr<const System> linear_block(std::shared_ptr<const System> whole) {
  std::vector<JacobianEntry> entries = whole->pattern;
  for (const auto [row, column] : whole->switched) entries.push_back({row, column});
  std::vector<std::vector<JacobianEntry>> rounds;
  while (!std::ranges::all_of(entries, [](const JacobianEntry& entry) { return entry.constant.has_value(); })) {
    rounds.insert(rounds.begin(), peel(*whole, entries));
    if (rounds.front().empty()) return nullptr;
  }

  if (rounds.empty()) return nullptr;
  auto block = std::make_shared<LinearBlock>(*whole);
  block->rounds = std::move(rounds);
  block->rows = all_but(whole->states(), *block, &JacobianEntry::row);
  block->columns = all_but(whole->states(), *block, &JacobianEntry::column);
  const auto place = [](const std::vector<std::size_t>& kept, std::size_t index) {
    return static_cast<std::size_t>(std::ranges::lower_bound(kept, index) - kept.begin());
  };
  for (JacobianEntry& entry : entries)
    entry = {place(block->rows, entry.row), place(block->columns, entry.column), entry.constant};
  block->pattern = std::move(entries);
  block->unknowns = block->columns.size() - whole->memory.size();
  if (block->unknowns == 0) return nullptr;
  block->linear = true;
  block->switched.clear();
  block->guess.clear();
  block->whole = std::move(whole);
  return block;
}

}  // namespace sincconv::internal
