#pragma once
#include <cstdlib>
#define tune(name, value)                     \
  ([](double v) {                             \
    static const char* s = std::getenv(name); \
    static double x = s ? std::atof(s) : 0;   \
    return s ? x : v;                         \
  }(value))
