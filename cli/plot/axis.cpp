#include "plot/axis.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "sincconv/internal/text.hpp"

namespace sincconv::cli {
namespace {

constexpr double most_intervals = 8;
constexpr double margin = 0.04;    // of the range, beyond the values
constexpr double flat = 1e-9;      // a smaller relative range is rounding, and is drawn as a constant
constexpr double largest = 1e300;  // differences of what lies beyond may overflow

/// The smallest of 1, 2 or 5 times a power of ten that is at least `least`.
double round_step(double least) {
  const double power = std::pow(10.0, std::floor(std::log10(least)));
  for (const double factor : {1, 2, 5}) {
    if (factor * power >= least * (1 - flat)) return factor * power;
  }
  return 10 * power;
}

std::string power_of_ten(int exponent) {
  constexpr std::array superscripts{"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
  std::string label = "10";
  for (const char digit : std::to_string(exponent)) label += digit == '-' ? "⁻" : superscripts.at(digit - '0');
  return label;
}

std::string number_label(double value, int digits) {
  std::string text = internal::to_text(value, digits);
  const std::size_t e = text.find('e');
  if (e != std::string::npos) text = text.substr(0, e) + "×" + power_of_ten(std::stoi(text.substr(e + 1)));
  return text.starts_with('-') ? "−" + text.substr(1) : text;
}

}  // namespace

Axis::Axis(const std::vector<const std::vector<double>*>& values, bool logarithmic, bool tight)
    : logarithmic_(logarithmic), low_(largest), high_(-largest) {
  for (const auto* list : values) {
    for (const double value : *list) {
      const double place = coordinate(value);
      if (std::isnan(place)) continue;
      low_ = std::min(low_, place);
      high_ = std::max(high_, place);
    }
  }
  if (low_ > high_) {
    low_ = 0;
    high_ = 1;
  }
  const double size = std::max(std::abs(low_), std::abs(high_));
  double padding = tight ? 0 : margin * (high_ - low_);
  if (logarithmic) {
    padding = std::max(padding, (1 - (high_ - low_)) / 2);  // a whole decade holds a power of ten to label
  } else if (high_ - low_ <= (tight ? 8 * std::numeric_limits<double>::epsilon() : flat) * size || size < 1 / largest) {
    padding = size < 1 / largest ? 1 : size / 10;
  }
  low_ -= padding;
  high_ += padding;
}

double Axis::coordinate(double value) const {
  const double place = logarithmic_ ? std::log10(value) : value;
  return std::abs(place) <= largest ? place : std::numeric_limits<double>::quiet_NaN();
}

double Axis::position(double value) const { return (coordinate(value) - low_) / (high_ - low_); }

std::vector<Axis::Tick> Axis::ticks() const { return logarithmic_ ? decade_ticks() : linear_ticks(); }

std::vector<Axis::Tick> Axis::linear_ticks() const {
  const double size = std::max(std::abs(low_), std::abs(high_));
  // Long labels, as on [1000000, 1000001], need more room.
  const double intervals = size > 1e4 * (high_ - low_) ? most_intervals / 2 : most_intervals;
  const double step = round_step((high_ - low_) / intervals);
  const int needed = static_cast<int>(std::floor(std::log10(size)) - std::floor(std::log10(step))) + 1;
  const int digits = std::clamp(needed, size < 1e6 ? 6 : 1, 17);
  std::vector<Tick> ticks;
  for (auto k = std::llround(std::ceil(low_ / step - flat)); static_cast<double>(k) <= high_ / step + flat; ++k) {
    const double value = static_cast<double>(k) * step;
    ticks.push_back({(value - low_) / (high_ - low_), number_label(value, digits)});
  }
  return ticks;
}

std::vector<Axis::Tick> Axis::decade_ticks() const {
  const double decades = high_ - low_;
  const int step = static_cast<int>(round_step(std::max(1.0, decades / (most_intervals + 2))));
  std::vector<Tick> ticks;
  const auto add = [&](double place, const std::string& label) {
    if (place >= low_ - flat && place <= high_ + flat) ticks.push_back({(place - low_) / decades, label});
  };
  for (int exponent = static_cast<int>(std::floor(low_)); exponent <= high_ + flat; ++exponent) {
    if (exponent % step == 0) add(exponent, power_of_ten(exponent));
    for (int factor = 2; factor < 10 && decades < 5; ++factor) {
      const bool labelled = decades < 2 && (factor == 2 || factor == 5);
      add(exponent + std::log10(factor), labelled ? std::to_string(factor) + "×" + power_of_ten(exponent) : "");
    }
  }
  return ticks;
}

}  // namespace sincconv::cli
