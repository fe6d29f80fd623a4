#include "progress.hpp"

#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cstdio>

#include "interrupt.hpp"

namespace sincconv::cli {
namespace {

constexpr std::chrono::milliseconds patience{1000};
constexpr std::chrono::milliseconds refresh{100};
constexpr std::size_t bar_width = 30;

std::string bar_line(const std::string& activity, double fraction, int pass, long seconds) {
  std::string bar(static_cast<std::size_t>(fraction * bar_width), '#');
  bar.resize(bar_width, '.');
  std::string line = activity + " [" + bar + "] " + std::to_string(static_cast<int>(100 * fraction)) + "%";
  if (pass > 1) line += " of pass " + std::to_string(pass);
  return line + ", " + std::to_string(seconds) + " s";
}

}  // namespace

ProgressBar::ProgressBar(std::string activity, const Arguments& arguments) : activity_(std::move(activity)) {
  const bool wanted = !arguments.quiet && arguments.verbosity < 2;  // a trace of panels would run into it
  if (wanted && isatty(STDERR_FILENO) != 0) drawer_ = std::thread([this] { draw_until_finished(); });
}

ProgressBar::~ProgressBar() {
  if (!drawer_.joinable()) return;
  {
    const std::lock_guard lock(mutex_);
    finished_ = true;
  }
  wake_.notify_one();
  drawer_.join();
}

void ProgressBar::update(double fraction, int pass) {
  fraction_.store(fraction > 0 ? std::min(fraction, 1.0) : 0, std::memory_order_relaxed);
  pass_.store(pass, std::memory_order_relaxed);
}

Monitor ProgressBar::monitor() {
  return [this](double fraction) {
    update(fraction);
    return !interrupted();
  };
}

void ProgressBar::draw_until_finished() {
  const auto start = std::chrono::steady_clock::now();
  std::unique_lock lock(mutex_);
  // Spaces wipe the line on any terminal; the margin covers the ^C that the terminal echoes.
  int width = 0;
  for (auto wait = patience; !wake_.wait_for(lock, wait, [this] { return finished_; }); wait = refresh) {
    const auto elapsed = std::chrono::duration_cast<std::chrono::seconds>(std::chrono::steady_clock::now() - start);
    const std::string line = bar_line(activity_, fraction_, pass_, elapsed.count());
    width = std::max(width, static_cast<int>(line.size()));
    std::fprintf(stderr, "\r%-*s", width, line.c_str());
  }
  if (width > 0) std::fprintf(stderr, "\r%*s\r", width + 2, "");
}

}  // namespace sincconv::cli
