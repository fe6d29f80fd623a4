#include "sincconv/solution.hpp"
