// One step of a program.
#pragma once

#include <cstdint>

#include "algebra/graph.hpp"

namespace sincconv::reader {

using Register = std::uint32_t;

struct Instruction {
  Node operation;
  Register a;
  Register b;
  Register out;
  bool at_side;  ///< it decides a switch, and so looks at Times::side instead of the times
};

}  // namespace sincconv::reader
