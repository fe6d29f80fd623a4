// Whether the unknowns of an implicit equation have stayed on their branch.
//
// Where two roots pass close to each other, a long panel goes straight across from one to the other, smoothly and on
// both tracks. ∂R/∂z is singular between them, so it turns about from one node to the next.
#pragma once

#include <cstddef>
#include <vector>

#include "collocation/track.hpp"

namespace sincconv::internal {

class Branches {
 public:
  explicit Branches(const Context& context);

  /// The equations may jump at a breakpoint.
  void restart() { last_.clear(); }

  /// Whether the track's last panel changes branch, other than where two branches truly meet.
  bool is_left(const Track& track);

  void accept() { last_ = tried_; }

 private:
  /// Unknowns and equations of the same numbers that no entry of ∂R/∂z joins to the others.
  struct Block {
    std::vector<std::size_t> unknowns;
    std::vector<std::size_t> entries;  ///< in System::pattern
  };

  [[nodiscard]] bool turns(const Block& block, const std::vector<double>& before,
                           const std::vector<double>& after) const;
  bool holds_at(const Track& track, const Block& block, double position);

  const Context& context_;
  std::vector<Block> blocks_;
  std::vector<std::size_t> place_;  ///< of each unknown in its block
  Jacobian jacobian_;
  Matrix values_;
  std::vector<double> peak_terms_;  ///< of each equation
  std::vector<double> last_;        ///< the Jacobian's entries at the end of the last accepted panel
  std::vector<double> tried_;
};

}  // namespace sincconv::internal
