#include "interrupt.hpp"

#include <unistd.h>

#include <atomic>
#include <csignal>
#include <initializer_list>
#include <string_view>

namespace sincconv::cli {
namespace {

constexpr unsigned grace_seconds = 2;

std::atomic<int> received{0};
std::atomic<const char*> unfinished_file{nullptr};

void on_signal(int signal) {
  int none = 0;
  if (received.compare_exchange_strong(none, signal)) {
    alarm(grace_seconds);
    return;
  }
  // `timeout` and some terminals send one request twice, so only Ctrl-C counts as impatience.
  if (signal != SIGINT && signal != SIGALRM) return;
  if (const char* path = unfinished_file.load()) unlink(path);
  constexpr std::string_view message = "\nsincconv: interrupted\n";
  [[maybe_unused]] const auto written = write(STDERR_FILENO, message.data(), message.size());
  _exit(interrupt_exit_code());
}

}  // namespace

void watch_for_interrupts() {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGALRM}) {
    // nohup ignores SIGHUP on purpose.
    if (std::signal(signal, on_signal) == SIG_IGN && signal == SIGHUP) std::signal(signal, SIG_IGN);
  }
  // A file that grows past its limit then fails to write, like a full disk, instead of killing the program.
  std::signal(SIGXFSZ, SIG_IGN);
}

bool interrupted() { return received.load(std::memory_order_relaxed) != 0; }

int interrupt_exit_code() { return 128 + received.load(); }

void delete_on_interrupt(const char* path) { unfinished_file.store(path); }

}  // namespace sincconv::cli
