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
  end_by_interrupt();
}

}  // namespace

void watch_for_interrupts() {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    // nohup ignores SIGHUP on purpose, and a script does the same with SIGINT for its jobs in the background.
    struct sigaction inherited {};
    if (sigaction(signal, nullptr, &inherited) == 0 && inherited.sa_handler != SIG_IGN) std::signal(signal, on_signal);
  }
  std::signal(SIGALRM, on_signal);
  // A file that grows past its limit then fails to write, like a full disk, instead of killing the program.
  std::signal(SIGXFSZ, SIG_IGN);
}

bool interrupted() { return received.load(std::memory_order_relaxed) != 0; }

void end_by_interrupt() {
  const int signal = received.load();
  std::signal(signal, SIG_DFL);
  sigset_t blocked;  // as it is inside its own handler
  sigemptyset(&blocked);
  sigaddset(&blocked, signal);
  pthread_sigmask(SIG_UNBLOCK, &blocked, nullptr);
  raise(signal);
  _exit(128 + signal);  // the first process of a container survives that
}

void delete_on_interrupt(const char* path) { unfinished_file.store(path); }

}  // namespace sincconv::cli
