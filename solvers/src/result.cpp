#include "result.hpp"

#include <algorithm>
#include <array>
#include <numeric>

namespace sincconv::internal {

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

void Trajectory::evaluate(double t, std::span<double> out) const {
  const Instant time{t};
  const Piece& piece = *std::prev(std::partition_point(pieces_.begin() + 1, pieces_.end(),
                                                       [&](const Piece& p) { return time - p.panel.start >= 0; }));
  const Panel& panel = piece.panel;
  const double offset = time - panel.start;
  const double left = std::clamp(offset / panel.length, 0.0, 1.0);
  const double right = std::clamp((panel.length - offset) / panel.length, 0.0, 1.0);
  const std::size_t n = panel.rule->size();
  std::array<double, 128> usual;
  std::vector<double> larger(n > usual.size() ? n : 0);
  const std::span basis(larger.empty() ? usual.data() : larger.data(), n);
  panel.rule->basis_at(left, right, basis);
  for (std::size_t j = 0; j < outputs_; ++j) {
    out[j] = std::transform_reduce(basis.begin(), basis.end(), &piece.values[j * n], 0.0);
  }
  if (t == final_time_) {
    for (const auto& [output, value] : final_values_) out[output] = value;
  }

  const auto at_start = std::span(piece.values).subspan(n * outputs_);
  for (std::size_t j = 0; j < at_start.size(); ++j) {
    if (offset == 0 && !std::isnan(at_start[j])) out[j] = at_start[j];
    // The panel that touches a pole is too short to matter, but has no correct digit.
    if (offset != 0 && std::isinf(at_start[j])) out[j] = NAN;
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
