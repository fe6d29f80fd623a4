#pragma once

#include <map>
#include <string>

// Outside namespace sincconv, so that a block must spell names as a reader would.
using Snippets = std::map<std::string, void (*)()>;

/// The manual's C++ blocks by their places. extract.cpp writes the definition.
Snippets snippets();
