// The input is one expression, which is tried as a forcing term, a kernel and a transform.
#include <algorithm>
#include <cstdint>
#include <string>

#include "exercise.hpp"

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  std::string expression(reinterpret_cast<const char*>(data), size);
  std::replace_if(
      expression.begin(), expression.end(), [](char c) { return c == '\n' || c == '\r'; }, ' ');
  const std::string head =
      "interval: [0, 3]\nunknowns: [y]\nparameters: {a: 0.5}\ninitial: {y: 1, y': 0}\nhistory: {y: t}\n";
  const std::string convolution = head + "equations: y'' = conv(k, y)\nkernels:\n  k:";
  exercise(head + "equations: |\n  y'' = " + expression);
  exercise(convolution + " |\n    " + expression);
  exercise(convolution + "\n    laplace: |\n      " + expression);
  return 0;
}
