// The equations, differentiated by one parameter. The rules stand in three files: memory_rules, delay_rules and
// event_rules.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "derive/expand.hpp"
#include "derive/jumps.hpp"
#include "derive/reach.hpp"

namespace sincconv::reader {

/// What all parameters share.
struct Model {
  std::vector<Syntax> equations;  ///< expanded, as are the columns
  std::vector<Syntax> columns;
  std::vector<std::optional<Syntax>> slopes;  ///< of unknowns whose order is not whole, once they are needed
  std::optional<Syntax> in_event;             ///< an unknown that is 1 while events happen, once it is needed
};

class Variation final : public ChainRule {
 public:
  Variation(Draft& draft, Model& model, std::size_t parameter);

  /// Adds the companions with their equations, and returns the derivatives of the columns.
  std::vector<Term> run();

 private:
  struct Highest {
    Order order;
    double rate = 0;  // of the order
    Place place{};
  };

  /// An unknown that gains −c′·[quantity] at each event, whose time is c.
  struct Ledger {
    Syntax account;
    Syntax quantity;
  };

  void find_highest(const Syntax& syntax);
  void add_companion(std::size_t k);
  void find_jumps();
  Term of_sample(const Syntax& sample);
  Term of_memory(const Syntax& syntax) override;

  double order_rate(const Derivative& derivative);
  void check_whole_order(std::size_t unknown, const Order& order, Place place);
  Term responses(const Syntax& integrand, const Syntax& kernel);
  Term of_derivative(const Syntax& syntax, const Derivative& derivative);
  Term of_differentiated(const Syntax& syntax);
  Term of_varying_order(const Syntax& syntax);
  Term of_integral(const Syntax& integral);
  Term of_convolution(const Syntax& convolution);
  Term of_definite_integral(const Syntax& integral);

  Syntax slope_of(const Syntax& delayed);
  Term of_delayed(const Syntax& delayed);
  Term of_reading(const Syntax& reading);
  Syntax read_at(Syntax value, const Syntax& reading);

  void survey_events();
  double rate_at(const EventEntry& event, double time);
  Syntax timing(const EventEntry& event, const Syntax& outside);
  void vary_events();
  void add_ledgers();

  /// Throws if events move and are accounted for by ledgers, which know only plain integrals.
  void refuse_ledgers(const Syntax& syntax);

  Model& model_;
  Reach reach_;
  std::vector<Highest> highest_;
  std::vector<Term> companions_;
  std::vector<Jumps> jumps_;
  Doses doses_;
  bool events_move_ = false;
  bool by_ledgers_ = false;  // whether they move and every order is whole; otherwise jumps_ has their times
  std::vector<Ledger> ledgers_;
};

/// The derivative by t of an expanded expression. Those of the unknowns are multiplied by `factor`.
formulas::Term time_slope(Draft& draft, std::size_t parameter, const Syntax& expanded, const Syntax& factor);

}  // namespace sincconv::reader
