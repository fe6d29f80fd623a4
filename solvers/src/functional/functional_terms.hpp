// All the memory terms of a system that are no convolutions, on one track.
//
// Each stands under an impulse, v = G, and this supplies its G from the whole panel and the past. Newton's method only
// gains a block in its Jacobian.
#pragma once

#include <memory>
#include <vector>

#include "functional/term.hpp"
#include "linear/jacobian.hpp"
#include "model/context.hpp"

namespace sincconv::internal {

class FunctionalTerms {
 public:
  FunctionalTerms(const Context& context, const Approximation& approximation);

  void prepare(const Panel& panel);

  /// For the moment just after a breakpoint.
  void prepare_point(double time);

  /// Writes their integrands into `values`, which has the columns of Layout. See FunctionalTerm::evaluate.
  void evaluate(Matrix& values, bool adapt = true);

  /// Puts their rows in, as of the last evaluation.
  void linearise(Jacobian& jacobian);

  /// The size of what cancels in the integrand of a memory term; 0 for a convolution.
  [[nodiscard]] double cancelled(std::size_t term) const;

  /// See MemoryTerms::find_inner_errors; these are relative errors.
  void add_inner_errors(const Matrix& values, std::vector<double>& errors);

  /// The share of the prepared panel at which it should end because a delay reads a kink, or 1.
  [[nodiscard]] double first_kink(bool passed) const;

  /// Takes in the panel that was prepared last.
  void append(const Matrix& values);

  [[nodiscard]] std::size_t size() const;

 private:
  struct Term {
    std::unique_ptr<FunctionalTerm> functional;
    std::size_t index;                 ///< among the memory terms
    std::vector<std::size_t> entries;  ///< of the Jacobian's pattern, for each input
  };

  [[nodiscard]] std::vector<Kink> new_kinks() const;

  const Context& context_;
  std::vector<Term> terms_;
  std::vector<const FunctionalTerm*> by_index_;
  Panel panel_;
  std::vector<Kink> kinks_;
  std::vector<Matrix*> slopes_;
};

/// Adds the lags after which the system's integrals bring a breakpoint back.
void add_functional_images(const System& system, BreakpointImages& images);

}  // namespace sincconv::internal
