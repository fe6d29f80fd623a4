#include "operator/history/power_history.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "operator/history/panel_memo.hpp"
#include "sincconv/internal/exponential_sum.hpp"
#include "sincconv/internal/log_power.hpp"
#include "sincconv/internal/simd.hpp"

namespace sincconv::internal {
namespace {

/// The slowest mode that is carried moves in strides, so that tables stay valid for a while.
constexpr std::size_t stride = 4;

struct Tables {
  std::size_t first = 0;
  Matrix at_nodes;  ///< nodes × modes: each mode decayed to each node, and weighted unless it is shared
  Matrix intake;    ///< the rule's decay_table
  Matrix decay;     ///< of each mode across the panel

  void clear() {
    at_nodes.reshape(0, 0);
    intake.reshape(0, 0);
  }
};

}  // namespace

struct SharedLadder {
  std::map<std::pair<double, std::size_t>, PanelMemo<Tables>> memos;  ///< by the longest lag and the slowest mode
};

std::shared_ptr<SharedLadder> make_shared_ladder() { return std::make_shared<SharedLadder>(); }

namespace {

class PowerHistory final : public History {
 public:
  PowerHistory(const PowerKernel& kernel, double length, double tolerance, std::size_t columns,
               std::shared_ptr<SharedLadder> ladder)
      : kernel_(kernel),
        length_(length),
        tolerance_(tolerance),
        standstill_(std::pow(tolerance, 1 / (2 - kernel.order))),
        columns_(columns),
        ladder_(std::move(ladder)) {}

  void add_past(const Panel& panel, Matrix& past) override {
    if (last_.rule == nullptr) return;
    const std::size_t end = reach(panel.length * panel.rule->left().front());
    slow_down(elapsed_ + panel.length);
    catch_up(end);
    Tables& tables = tables_for(panel);
    if (tables.at_nodes.size() == 0) tabulate_nodes(panel, end, tables.at_nodes);
    const std::size_t count = tables.at_nodes.columns();
    if (ladder_) weigh_moments(count);
    simd::multiply(past.rows(), count, columns_, tables.at_nodes.data(), past.rows(),
                   ladder_ ? weighted_.data() : &moments_(first_, 0), ladder_ ? count : moments_.rows(), past.data(),
                   past.rows(), true);
  }

  // The work waits for the next panel, which tells how many modes are needed. After the last one none is done.
  void append(const Panel& panel, const Matrix& integrands) override {
    if (last_.rule != nullptr) {
      slow_down(elapsed_ + panel.length);
      catch_up(reach(panel.length));
    }
    last_ = panel;
    simd::multiply(panel.rule->decay_map(), integrands, integrands_);
    for (double& value : integrands_.all()) value *= panel.length;
    elapsed_ += panel.length;
    waiting_ = true;
  }

  [[nodiscard]] std::size_t size() const override { return (current_ - first_) * columns_; }
  [[nodiscard]] std::unique_ptr<History> clone() const override { return std::make_unique<PowerHistory>(*this); }

 private:
  /// How many modes matter at this lag.
  std::size_t reach(double lag) {
    if (!modes_) modes_.emplace(kernel_.by_order ? 0.5 : kernel_.order, length_, tolerance_);
    return std::max(modes_->reach(lag), first_ + 1);
  }

  /// Mode first_ stands for all slower ones, which have not begun to decay: it has rate 0 and their summed weight.
  void slow_down(double time) {
    if (started_ && first_ == 0) return;
    const double slowest = standstill_ / time;
    if (started_ && modes_->sum().rates[first_] < slowest) return;
    reach(time);
    const auto& rates = modes_->sum().rates;
    const auto slower = static_cast<std::size_t>(std::lower_bound(rates.begin(), rates.end(), slowest) - rates.begin());
    const std::size_t first = (slower - 1) / stride * stride;
    if (started_ && first >= first_) return;
    // The modes that wake have decayed a little. That error would last, so it is taken out to first order in the rate.
    for (std::size_t c = 0; started_ && c < columns_; ++c) {
      const double still = moments_(first_, c);
      const double slope = current_ > first_ + 1 ? (moments_(first_ + 1, c) - still) : 0;
      for (std::size_t k = first + 1; k <= first_; ++k) {
        moments_(k, c) = slope == 0 ? still : still + slope * (rates[k] / rates[first_ + 1]);
      }
      moments_(first, c) = still;
    }
    first_ = first;
    if (!started_) current_ = first;
    started_ = true;
    make_room(first_ + 1);
  }

  void make_room(std::size_t end) {
    if (end <= moments_.rows()) return;
    Matrix larger(end + 4 * stride, columns_);
    for (std::size_t c = 0; c < columns_; ++c) std::copy_n(moments_.column(c), moments_.rows(), larger.column(c));
    moments_ = std::move(larger);
  }

  /// Brings the moments of the modes below `end` to the end of the last panel.
  void catch_up(std::size_t end) {
    if (!waiting_ && end <= current_) return;
    // Any mode beyond this dies within the last panel, so it can be started from that panel alone.
    end = std::max(end, reach(last_.length));
    make_room(end);
    Tables& tables = tables_for(last_);
    if (tables.intake.rows() < end - first_) tabulate_intake(end, tables);
    std::size_t from = waiting_ ? first_ : current_;
    const std::size_t kept = std::clamp(current_, from, end);
    constexpr double brief = 1e-12;  // of the time elapsed: the slow modes then change by a few thousand roundings
    if (last_.length < brief * elapsed_) {
      advance_with_carry(tables, from, kept);
      from = kept;
    } else {
      carries_.reshape(0, 0);
    }
    for (std::size_t c = 0; c < columns_; ++c) {
      double* const moments = moments_.column(c);
      for (std::size_t k = from; k < kept; ++k) moments[k] *= tables.decay.data()[k - first_];
      std::fill(moments + kept, moments + end, 0.0);
    }
    simd::multiply(end - from, integrands_.rows(), columns_, &tables.intake(from - first_, 0), tables.intake.rows(),
                   integrands_.data(), integrands_.rows(), &moments_(from, 0), moments_.rows(), true);
    current_ = end;
    waiting_ = false;
  }

  /// With Kahan's summation. Otherwise time would stand still for the slow modes while the panels are this short.
  void advance_with_carry(const Tables& tables, std::size_t from, std::size_t end) {
    if (carries_.rows() != moments_.rows()) carries_.zero(moments_.rows(), columns_);
    Matrix intakes(end - from, columns_);
    simd::multiply(end - from, integrands_.rows(), columns_, tables.intake.data() + (from - first_),
                   tables.intake.rows(), integrands_.data(), integrands_.rows(), intakes.data(), end - from, false);
    const auto rates = scaled_rates(end, last_.length);
    for (std::size_t k = from; k < end; ++k) {
      const double loss = std::expm1(-rates[k - first_]);
      for (std::size_t c = 0; c < columns_; ++c) {
        const double before = moments_(k, c);
        const double change = intakes(k - from, c) + loss * before + (1 + loss) * carries_(k, c);
        moments_(k, c) += change;
        carries_(k, c) = change - (moments_(k, c) - before);
      }
    }
  }

  Tables& tables_for(const Panel& panel) {
    Tables& tables = (ladder_ ? ladder_->memos[{length_, first_}] : memo_)[panel];
    if (std::exchange(tables.first, first_) != first_) tables.clear();
    return tables;
  }

  std::span<const double> scaled_rates(std::size_t end, double length) {
    rates_.assign(end - first_, kernel_.rate * length);
    for (std::size_t k = first_ + 1; k < end; ++k) rates_[k - first_] += modes_->sum().rates[k] * length;
    return rates_;
  }

  // The rates are those of any order, and a weight is proportional to sin(π·order)/rate^order. The constant mode takes
  // what the others lack at the longest lag, since its own formula diverges at the order 1.
  const double* weights_by_order() {
    using std::numbers::pi;
    reach(length_);
    const auto& [rates, of_half] = modes_->sum();
    if (by_order_.empty()) by_order_.push_back(log_power(kernel_.order, length_));
    const double cosine = pi * std::cos(pi * kernel_.order);
    const double sine = std::sin(pi * std::min(kernel_.order, 1 - kernel_.order));
    for (std::size_t k = by_order_.size(); k < rates.size(); ++k) {
      by_order_.push_back(of_half[k] * std::pow(rates[k], 0.5 - kernel_.order) * (cosine - sine * std::log(rates[k])));
      by_order_[0] -= by_order_[k] * std::exp(-rates[k] * length_);
    }
    return by_order_.data();
  }

  const double* find_weights(std::size_t count) {
    weights_.assign(count, kernel_.factor);
    const double* const weights = kernel_.by_order ? weights_by_order() : modes_->sum().weights.data();
    weights_[0] *= std::accumulate(weights, weights + first_ + 1, 0.0);
    for (std::size_t k = 1; k < weights_.size(); ++k) weights_[k] *= weights[first_ + k];
    return weights_.data();
  }

  void weigh_moments(std::size_t count) {
    const double* const weights = find_weights(count);
    weighted_.reshape(count, columns_);
    for (std::size_t c = 0; c < columns_; ++c) {
      for (std::size_t k = 0; k < count; ++k) weighted_(k, c) = weights[k] * moments_(first_ + k, c);
    }
  }

  void tabulate_nodes(const Panel& panel, std::size_t end, Matrix& table) {
    const double* const weights = ladder_ ? nullptr : find_weights(end - first_);
    simd::decay_table(panel.rule->left(), scaled_rates(end, panel.length), weights, table);
  }

  void tabulate_intake(std::size_t end, Tables& tables) {
    // Where the lengths have settled, a few modes to spare let a shorter panel follow without new tables.
    constexpr double spare_lag = 1e-3;
    if (4 * last_.length < elapsed_) end = std::max(end, reach(spare_lag * last_.length));
    const auto rates = scaled_rates(end, last_.length);
    last_.rule->decay_table(rates, tables.intake);
    const double whole = 1;
    simd::decay_table(rates, {&whole, 1}, nullptr, tables.decay);
  }

  PowerKernel kernel_;
  double length_;
  double tolerance_;
  double standstill_;  ///< treating a mode as constant errs by (rate·time)^(2 − order) of the kernel
  std::size_t columns_;
  std::shared_ptr<SharedLadder> ladder_;
  std::optional<PowerModes> modes_;  ///< made on first use, since a solve of one panel needs none

  Matrix moments_;  ///< ∫ exp(−rate·(t − s)) G(s) ds for the modes from first_ to current_
  Matrix carries_;  ///< what rounding has kept from them, over a run of brief panels
  std::size_t first_ = 0;
  std::size_t current_ = 0;
  bool started_ = false;
  double elapsed_ = 0;

  Panel last_;
  Matrix integrands_;     ///< of the last panel, under its rule's decay_map
  bool waiting_ = false;  ///< whether the moments still lack the last panel

  PanelMemo<Tables> memo_;
  std::vector<double> rates_;
  std::vector<double> weights_;
  std::vector<double> by_order_;
  Matrix weighted_;
};

}  // namespace

std::unique_ptr<History> power_history(const PowerKernel& kernel, double length, double tolerance, std::size_t columns,
                                       std::shared_ptr<SharedLadder> ladder) {
  return std::make_unique<PowerHistory>(kernel, length, tolerance, columns, std::move(ladder));
}

}  // namespace sincconv::internal
