#include "result/result.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <tuple>

#include "sincconv/internal/simd.hpp"

namespace sincconv::internal {
namespace {

/// From a time to both ends of a panel, over its length.
std::pair<double, double> distances(const Panel& panel, double t) {
  const double offset = Instant{t} - panel.start;
  return {std::clamp(offset / panel.length, 0.0, 1.0), std::clamp((panel.length - offset) / panel.length, 0.0, 1.0)};
}

}  // namespace

void Trajectory::append(const Panel& panel, const double* values, std::span<const double> at_start) {
  if (std::none_of(rules_.begin(), rules_.end(), [&](const auto& rule) { return rule.get() == panel.rule; })) {
    rules_.push_back(panel.rule->shared_from_this());
  }
  Piece& piece = pieces_.emplace_back(Piece{panel, {}});
  const std::size_t count = panel.rule->size() * outputs_;
  piece.values.reserve(count + at_start.size());
  piece.values.assign(values, values + count);
  piece.values.insert(piece.values.end(), at_start.begin(), at_start.end());
}

void Trajectory::set_final(double time, std::size_t output, double value) {
  final_time_ = time;
  final_values_.emplace_back(output, value);
}

void Trajectory::truncate(std::size_t panels) { pieces_.resize(std::min(panels, pieces_.size())); }

Trajectory::Place Trajectory::locate(double t) const {
  const auto has_begun = [t](const Piece& piece) { return Instant{t} - piece.panel.start >= 0; };
  return std::prev(std::partition_point(pieces_.begin() + 1, pieces_.end(), has_begun));
}

void Trajectory::correct_ends(const Piece& piece, double t, std::span<double> out) const {
  if (t == final_time_) {
    for (const auto& [output, value] : final_values_) out[output] = value;
  }
  const bool at_start = Instant{t} - piece.panel.start == 0;
  const auto known = std::span(piece.values).subspan(piece.panel.rule->size() * outputs_);
  for (std::size_t j = 0; j < known.size(); ++j) {
    if (at_start && !std::isnan(known[j])) out[j] = known[j];
    // The panel that touches a pole is too short to matter, but has no correct digit.
    if (!at_start && std::isinf(known[j])) out[j] = NAN;
  }
}

void Trajectory::evaluate(double t, std::span<double> out) const {
  if (dense_) return dense_->evaluate({&t, 1}, out);
  const Piece& piece = *locate(t);
  const auto [left, right] = distances(piece.panel, t);
  const std::size_t n = piece.panel.rule->size();
  std::array<double, 128> usual;
  std::vector<double> larger(n > usual.size() ? n : 0);
  const std::span basis(larger.empty() ? usual.data() : larger.data(), n);
  piece.panel.rule->basis_at(left, right, basis);
  for (std::size_t j = 0; j < outputs_; ++j) {
    out[j] = std::transform_reduce(basis.begin(), basis.end(), &piece.values[j * n], 0.0);
  }
  correct_ends(piece, t, out);
}

void Trajectory::evaluate(std::span<const double> times, std::span<double> out) const {
  if (dense_) return dense_->evaluate(times, out);
  constexpr std::size_t batch = 32;
  std::array<double, batch> left;
  std::array<double, batch> right;
  Matrix basis;
  Matrix values;
  for (std::size_t first = 0, count = 0; first < times.size(); first += count) {
    const auto piece = locate(times[first]);
    const auto holds = [&](double t) {
      return t >= times[first] && (std::next(piece) == pieces_.end() || Instant{t} - std::next(piece)->panel.start < 0);
    };
    for (count = 0; count < batch && first + count < times.size() && holds(times[first + count]); ++count) {
      std::tie(left[count], right[count]) = distances(piece->panel, times[first + count]);
    }
    piece->panel.rule->basis({left.data(), count}, {right.data(), count}, basis);
    values.reshape(count, outputs_);
    simd::multiply(count, basis.columns(), outputs_, basis.data(), count, piece->values.data(), basis.columns(),
                   values.data(), count, false);
    for (std::size_t i = 0; i < count; ++i) {
      const auto row = out.subspan((first + i) * outputs_, outputs_);
      for (std::size_t j = 0; j < outputs_; ++j) row[j] = values(i, j);
      correct_ends(*piece, times[first + i], row);
    }
  }
}

std::size_t Trajectory::nodes() const {
  std::size_t sum = 0;
  for (const Piece& piece : pieces_) sum += piece.panel.rule->size();
  return sum;
}

double Trajectory::end() const {
  const Instant end = pieces_.back().panel.start + pieces_.back().panel.length;
  return end.low < 0 ? std::nextafter(end.high, -INFINITY) : end.high;
}

}  // namespace sincconv::internal
