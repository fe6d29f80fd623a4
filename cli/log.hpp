// Messages on standard error.
#pragma once

#include <string_view>

namespace sincconv::cli::log {

/// Quiet keeps errors alone; verbose adds details.
void set_level(bool quiet, bool verbose);

void detail(std::string_view message);
void info(std::string_view message);
void error(std::string_view message);

}  // namespace sincconv::cli::log
