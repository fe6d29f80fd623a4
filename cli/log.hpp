// Messages on standard error, without control characters.
#pragma once

#include <string_view>

namespace sincconv::cli::log {

/// Quiet keeps errors and warnings; verbose adds details.
void set_level(bool quiet, bool verbose);

void detail(std::string_view message);
void info(std::string_view message);
void warning(std::string_view message);
void error(std::string_view message);

}  // namespace sincconv::cli::log
