// The derivative of an expanded expression along one parameter, between the jumps of its switches.
#pragma once

#include <map>
#include <string>

#include "derive/draft.hpp"

namespace sincconv::reader {

/// It knows arithmetic, functions, tables and transforms. What has memory is left to a derived class.
class ChainRule {
 public:
  using Term = formulas::Term;

  /// If `by_time`, it differentiates by t instead, and the parameter is only named in messages.
  ChainRule(Draft& draft, std::size_t parameter, bool by_time = false)
      : draft_(draft), parameter_(parameter), by_time_(by_time) {}
  virtual ~ChainRule() = default;

  /// Throws InputError where the derivative does not exist, or where there is no rule for it.
  Term of(const Syntax& expanded);

  /// Whether the expression changes with the parameter, if only in the times of its jumps.
  bool depends(const Syntax& expanded);

  /// The derivative of a real constant.
  double rate(const Syntax& constant);

  /// "dy/da" for "y".
  [[nodiscard]] std::string name_for(const std::string& quantity) const;

  [[noreturn]] void does_not_exist(Place place, const std::string& reason) const;
  [[noreturn]] void unsupported(Place place, const std::string& what, const std::string& hint = "") const;

 protected:
  /// Of an unknown, a sample in a condition, or a call that has memory.
  virtual Term of_memory(const Syntax& syntax) = 0;

  [[nodiscard]] std::size_t parameter() const { return parameter_; }

  Draft& draft_;
  std::size_t moving_switches_ = 0;  ///< met so far
  bool in_condition_ = false;

 private:
  Term of_product(const Syntax& product);
  Term of_power(const Syntax& power);
  Term of_name(const Syntax& name);
  Term of_definition(const Syntax& name);
  Term of_function(const Syntax& function);
  Term of_switch(const Syntax& function);
  Term of_extremum(const Syntax& function);
  Term of_special(const Syntax& function);
  Term by_transform(const Syntax& function);
  Syntax slope_of(const Syntax& function);

  std::size_t parameter_;
  bool by_time_;
  std::map<std::size_t, Term> known_;  // of definitions
};

}  // namespace sincconv::reader
