#pragma once

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <string>
#include <thread>

#include "arguments.hpp"
#include "sincconv/outcome.hpp"

namespace sincconv::cli {

/// A bar on standard error, if that is a terminal and the work lasts over a second. It is wiped when destroyed.
/// A thread of its own draws it, so that updates cost the solver next to nothing and may come from any thread.
class ProgressBar {
 public:
  ProgressBar(std::string activity, const Arguments& arguments);
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar();

  void update(double fraction, int pass = 1);

  /// For a study: it updates this bar, and cancels on an interrupt.
  [[nodiscard]] Monitor monitor();

 private:
  void draw_until_finished();

  std::string activity_;
  std::atomic<double> fraction_{0};
  std::atomic<int> pass_{1};
  std::mutex mutex_;
  std::condition_variable wake_;
  bool finished_ = false;
  std::thread drawer_;
};

}  // namespace sincconv::cli
