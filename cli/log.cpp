#include "log.hpp"

#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_sinks.h>

#include "text.hpp"

namespace sincconv::cli::log {
namespace {

spdlog::logger& logger() {
  static spdlog::logger instance = [] {
    spdlog::logger made("sincconv", std::make_shared<spdlog::sinks::stderr_sink_mt>());
    // No prefix: editors find an input error by the FILE:LINE:COLUMN: that starts it.
    made.set_pattern("%v");
    return made;
  }();
  return instance;
}

void write(spdlog::level::level_enum level, std::string_view message) {
  while (message.ends_with('\n')) message.remove_suffix(1);
  const std::string text = printable(message);
  logger().log(level, spdlog::string_view_t(text.data(), text.size()));
}

}  // namespace

void set_level(bool quiet, bool verbose) {
  logger().set_level(quiet ? spdlog::level::warn : verbose ? spdlog::level::debug : spdlog::level::info);
}

void detail(std::string_view message) { write(spdlog::level::debug, message); }
void info(std::string_view message) { write(spdlog::level::info, message); }
void warning(std::string_view message) { write(spdlog::level::warn, message); }
void error(std::string_view message) { write(spdlog::level::err, message); }

}  // namespace sincconv::cli::log
