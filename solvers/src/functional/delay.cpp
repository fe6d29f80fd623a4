// A state at the time θ(t, states at t) ≤ t. Where the delay is shorter than a panel, it reads that panel itself.
#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <optional>

#include "functional/past.hpp"
#include "functional/term.hpp"

namespace sincconv::internal {
namespace {

class VaryingDelay final : public FunctionalTerm {
 public:
  explicit VaryingDelay(const TermSetting& setting)
      : setting_(setting),
        functional_(setting.functional),
        argument_(functional_.function()),
        start_{setting.interval.start},
        past_(functional_.past, QuadratureRules::of(setting.approximation.variant), false) {}

  void prepare(const Panel& panel) override {
    panel_ = panel;
    past_.close_at(panel.start);
    anchor_ = functional_.present.empty() ? find_anchor() : std::nullopt;
  }

  void evaluate(const Matrix& values, bool /*adapt*/, double* out) override {
    const std::size_t n = values.rows();
    const auto nodes = panel_.rule->left();
    own_.assign(values.column(functional_.past[0]), values.column(functional_.past[0]) + n);
    in_.zero(n, time_columns + functional_.present.size());
    for (std::size_t i = 0; i < n; ++i) in_(i, 0) = in_(i, 1) = (panel_.start - start_) + panel_.length * nodes[i];
    for (std::size_t c = 0; c < functional_.present.size(); ++c) {
      std::copy_n(values.column(functional_.present[c]), n, in_.column(time_columns + c));
    }
    out_.reshape(n, 1 + functional_.present.size());
    argument_(n, in_.data(), out_.data(), true);

    // An argument that the solution moves is uncertain by about its error.
    constexpr double uncertainty = 1e3;
    const double slack =
        rounding(setting_.interval.length(), std::abs(start_.high)) +
        (functional_.present.empty() ? 0 : uncertainty * setting_.approximation.tolerance * in_(n - 1, 0));
    readings_.resize(n);
    cancelled_ = 0;
    for (std::size_t i = 0; i < n; ++i) {
      const double elapsed = out_(i, 0);
      const bool late = elapsed > in_(i, 0) + slack;
      if (late || !(elapsed >= functional_.from.value - slack)) {
        setting_.remark = "The argument of the delay " + functional_.name +
                          (late                  ? " lies in the future."
                           : std::isnan(elapsed) ? " has no value."
                                                 : " lies before the start, and there is no history.");
        out[i] = NAN;
        continue;
      }
      readings_[i] = locate(i, std::min(elapsed, in_(i, 0)));
      out[i] = read(readings_[i]);
      readings_[i].slope = elapsed > 0 ? slope(readings_[i]) : 0;
      const bool exact = anchor_ && offset(i) < anchor_->reach;
      cancelled_ = std::max(cancelled_, std::abs(out[i]) + (exact ? 0 : std::abs(readings_[i].slope) * in_(i, 0)));
    }
  }

  void linearise(std::span<Matrix* const> slopes) override {
    for (std::size_t i = 0; i < readings_.size(); ++i) {
      const Reading& reading = readings_[i];
      for (std::size_t c = 0; c < functional_.present.size(); ++c) {
        const double product = reading.slope * out_(i, 1 + c);
        if (std::isfinite(product)) (*slopes[c])(i, i) += product;
      }
      if (reading.source != nullptr) continue;
      find_basis(reading.share);
      for (std::size_t j = 0; j < basis_.size(); ++j) (*slopes.back())(i, j) += basis_[j];
    }
  }

  void append(const Panel& panel, const Matrix& values) override {
    past_.append(panel, values);
    for (const double value : own_) peak_ = std::max(peak_, std::abs(value));
    last_argument_ = out_(out_.rows() - 1, 0);
  }

  [[nodiscard]] double cancelled() const override { return cancelled_; }
  [[nodiscard]] std::size_t size() const override { return past_.size(); }

  // Where the past needed several panels between two nodes, it may hold what neither of them sees.
  double missed(const Matrix& values) override {
    const auto nodes = panel_.rule->left();
    std::vector<double> nodal(nodes.size());
    evaluate(values, false, nodal.data());  // Newton's last step has moved the argument
    double worst = 0;
    for (std::size_t i = 0; i < nodes.size() && !past_.panels().empty(); ++i) {
      const Point before = point(i);
      const Point after = point(i + 1);
      const auto [low, high] = std::minmax({past_.find(start_ + before.argument), past_.find(start_ + after.argument)});
      for (std::size_t k = low + 1; k < high; ++k) {
        const Stretch& skipped = past_.panels()[k];
        const double share = crossing(before, after, (skipped.start - start_) + skipped.length / 2);
        const double argument = interpolate(out_.data(), share);
        const Reading reading = in_past(start_ + argument);
        const double noise = 100 * epsilon * (cancelled_ + std::abs(slope(reading) * argument));
        // A panel that is only a few roundings of the argument long cannot be told from a jump.
        if (skipped.length < 1e3 * rounding(argument)) continue;
        worst = std::max(worst, std::abs(read(reading) - interpolate(nodal.data(), share)) - noise);
      }
    }
    return worst / std::max(peak_, least_scale);
  }

  void find_kinks(std::span<const Kink> known, std::vector<Kink>& found) const override {
    for (std::size_t i = 0; i < out_.rows(); ++i) {
      const Point before = point(i);
      const Point after = point(i + 1);
      const auto [low, high] = std::minmax(before.argument, after.argument);
      const auto elapsed = [&](const Kink& kink) { return kink.time - start_.high; };
      for (auto kink = std::ranges::upper_bound(known, low, {}, elapsed); kink != known.end(); ++kink) {
        if (!(elapsed(*kink) < high)) break;
        found.push_back(
            {(panel_.start + panel_.length * crossing(before, after, elapsed(*kink))).high, kink->generation + 1});
      }
    }
  }

 private:
  struct Reading {
    const Stretch* source = nullptr;  ///< null for the panel being solved
    double share = 0;
    double slope = 0;  ///< of the state there
  };

  /// The panel's breakpoint is the image of an earlier one. Close to it, the rounding of the argument would spoil a
  /// singularity, so a tangent takes its place.
  struct Anchor {
    Instant time;
    double rate;
    double reach;
  };

  struct Point {
    double share;
    double argument;
  };

  [[nodiscard]] double offset(std::size_t node) const {
    return (panel_.start - Instant{panel_.origin}) + panel_.length * panel_.rule->left()[node];
  }

  std::optional<Anchor> find_anchor() {
    const double elapsed = panel_.origin - start_.high;
    const double reach = 1e-8 * elapsed;  // the square root of the rounding unit
    if (past_.panels().empty() || !(offset(0) < reach)) return {};
    // The argument may jump at the breakpoint, so it is extrapolated from the right.
    const std::array in{elapsed + reach, elapsed + 2 * reach, elapsed + reach, elapsed + 2 * reach, 0.0, 0.0};
    std::array<double, 2> out{};
    argument_(2, in.data(), out.data(), false);
    const double rate = (out[1] - out[0]) / reach;
    const double slack = 4 * (1 + std::abs(rate)) * rounding(panel_.origin, elapsed);
    const Stretch* const source = breakpoint_near(start_ + (2 * out[0] - out[1]), slack);
    if (source == nullptr) return {};
    return Anchor{source->start, rate, reach};
  }

  /// The panel that begins at a breakpoint near this time, if any.
  [[nodiscard]] const Stretch* breakpoint_near(Instant time, double slack) const {
    const auto& panels = past_.panels();
    for (std::size_t k = past_.find(time + slack) + 1; k-- > 0 && time - panels[k].start <= slack;) {
      if (panels[k].after_breakpoint && panels[k].start - time <= slack) return &panels[k];
    }
    return nullptr;
  }

  [[nodiscard]] Reading in_past(Instant time) const {
    const Stretch& source = past_.panels()[past_.find(time)];
    return {&source, std::clamp((time - source.start) / source.length, 0.0, 1.0)};
  }

  [[nodiscard]] Reading locate(std::size_t node, double elapsed) const {
    Instant time = start_ + elapsed;
    if (anchor_ && offset(node) < anchor_->reach) {
      time = anchor_->time + anchor_->rate * std::max(offset(node), least_scale);
    } else if (time - panel_.start >= 0 || past_.panels().empty()) {
      return {nullptr, panel_.length > 0 ? std::clamp((time - panel_.start) / panel_.length, 0.0, 1.0) : 1};
    } else if (node > 0 && node + 1 == out_.rows()) {
      // At the end of a panel, the argument may just have reached a jump.
      const bool rising = elapsed > out_(node / 2, 0);
      const double slack = 4 * rounding(panel_.start.high + panel_.length, elapsed);
      if (const Stretch* const source = breakpoint_near(time, slack)) {
        time = source->start + (rising ? -least_scale : 0);
      }
    }
    return in_past(time);
  }

  void find_basis(double share) const {
    basis_.resize(own_.size());
    panel_.rule->basis_at(share, 1 - share, basis_);
  }

  double interpolate(const double* nodal, double share) const {
    find_basis(share);
    return std::transform_reduce(basis_.begin(), basis_.end(), nodal, 0.0);
  }

  double read(const Reading& reading) {
    if (reading.source == nullptr) return interpolate(own_.data(), reading.share);
    const std::size_t n = reading.source->values.rows();
    basis_.resize(n);
    reading.source->rule->basis_at(reading.share, 1 - reading.share, basis_);
    return std::transform_reduce(basis_.begin(), basis_.end(), reading.source->values.data(), 0.0);
  }

  double slope(const Reading& reading) {
    constexpr double step = 1e-5;  // about the cube root of the rounding unit
    const double length = reading.source != nullptr ? reading.source->length : panel_.length;
    const bool sinc = !(reading.source != nullptr ? reading.source->rule : panel_.rule)->is_polynomial();
    const double reach = sinc ? step * reading.share : step;
    const double low = std::max(reading.share - reach, 0.0);
    const double high = std::min(reading.share + reach, 1.0);
    const double width = (high - low) * length;
    return width > 0 ? (read({reading.source, high}) - read({reading.source, low})) / width : 0;
  }

  /// Point 0 is the left end of the panel, and the nodes follow it.
  [[nodiscard]] Point point(std::size_t i) const {
    if (i > 0) return {panel_.rule->left()[i - 1], out_(i - 1, 0)};
    return panel_.start - Instant{panel_.origin} > 0 ? Point{0, last_argument_} : point(1);
  }

  /// The share of the panel at which the argument passes a level between two points.
  [[nodiscard]] double crossing(Point before, Point after, double level) const {
    constexpr int secant_steps = 6;  // the argument is nearly straight between two nodes
    double share = before.share;
    for (int step = 0; step < secant_steps && after.argument != before.argument; ++step) {
      const double part = (level - before.argument) / (after.argument - before.argument);
      share = before.share + (after.share - before.share) * std::clamp(part, 0.0, 1.0);
      const Point next{share, interpolate(out_.data(), share)};
      ((next.argument < level) == (before.argument < level) ? before : after) = next;
    }
    return share;
  }

  TermSetting setting_;
  const Functional& functional_;
  TwoTimeFunction argument_;
  Instant start_;
  Past past_;
  double last_argument_ = 0;
  double peak_ = 0;

  Panel panel_;
  std::optional<Anchor> anchor_;
  std::vector<double> own_;
  Matrix in_;
  Matrix out_;  ///< θ − start, and its slopes
  std::vector<Reading> readings_;
  double cancelled_ = 0;
  mutable std::vector<double> basis_;
};

}  // namespace

std::unique_ptr<FunctionalTerm> varying_delay(const TermSetting& setting) {
  return std::make_unique<VaryingDelay>(setting);
}

}  // namespace sincconv::internal
