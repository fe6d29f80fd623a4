// Finds the convolutions in an integrand of two times.
#pragma once

#include <vector>

#include "lower/two_times.hpp"

namespace sincconv::reader {

/// outer(t) · kernel(t − s) · inner(s).
struct Product {
  Id outer;
  Id kernel;
  Id inner;
};

struct Separated {
  std::vector<Product> products;  ///< as few as were found, with the constant factors in `outer`
  Id rest;                        ///< the terms that are no such products
};

/// The integrand has its lags in place. Both of its times lie in the interval.
Separated separate(TwoTimes& times, Id integrand, Interval interval);

}  // namespace sincconv::reader
