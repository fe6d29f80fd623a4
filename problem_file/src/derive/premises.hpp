// What a derivation took from the values of the parameters. It holds for all other values of which the same is true.
#pragma once

#include <vector>

#include "lower/memory.hpp"

namespace sincconv::reader {

/// Three things always count: which parameters are zero, which are given by others, and whether any is complex.
class Premises {
 public:
  /// The document and the bodies must outlive it. `memory` has read them.
  Premises(const Document& document, Bodies bodies, const Graph& graph, Memory& memory);

  /// The parameters in this expression must keep their values.
  void pin(const Syntax& syntax);
  void pin_all() { pinned_.assign(pinned_.size(), 1); }

  /// This order must keep its place among the other orders and the whole numbers.
  void rank(const Syntax& order, double value);

  /// Whether they hold for these bodies of the same document. Throws InputError if those are not valid.
  [[nodiscard]] bool hold(const Bodies& bodies) const;

  /// Whether a definition has another body there.
  [[nodiscard]] bool differs(std::size_t definition, const Bodies& bodies) const {
    return bodies[definition] != bodies_[definition];
  }

 private:
  const Document* document_;
  Bodies bodies_;
  bool complex_;
  std::vector<Complex> values_;  // of each definition that is a parameter
  std::vector<char> pinned_;     // of each definition
  std::vector<Syntax> ranked_;
  std::vector<double> orders_;  // the highest of each unknown, and then those of `ranked_`
};

}  // namespace sincconv::reader
