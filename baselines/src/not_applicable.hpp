#pragma once

#include <stdexcept>

namespace sincconv::baselines {

/// Says why a baseline cannot take a problem. solve_baseline() turns it into a status.
class NotApplicable : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace sincconv::baselines
