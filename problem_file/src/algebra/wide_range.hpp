// Transforms are needed at values of s where their parts overflow although the whole does not, as in
// sinh(sqrt(s)/2)/sinh(sqrt(s)). Here every value carries an exponent of its own.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "algebra/graph.hpp"

namespace sincconv::reader {

class WideRangeFunction {
 public:
  /// An expression in the one variable Op::state.
  WideRangeFunction(const Graph& graph, Id f);

  /// Whether it holds a function that grows or falls exponentially.
  [[nodiscard]] bool is_needed() const;

  void operator()(std::span<const Complex> s, std::span<Complex> values) const;

 private:
  std::vector<Node> nodes_;  // with operands that count within this list
  std::vector<std::shared_ptr<const void>> resources_;
};

}  // namespace sincconv::reader
