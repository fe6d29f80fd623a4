// Output files, terminals and signals.
#include <doctest/doctest.h>
#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <csignal>
#include <cstdlib>

#include "problems.hpp"
#include "program/program.hpp"

using namespace sincconv::testing;
namespace fs = std::filesystem;

namespace {

/// A pseudo-terminal for the binary to write to.
class Terminal {
 public:
  Terminal() : screen_(posix_openpt(O_RDWR | O_NOCTTY)) {
    REQUIRE((screen_ >= 0 && grantpt(screen_) == 0 && unlockpt(screen_) == 0));
    name_ = ptsname(screen_);
    keep_open_ = open(name_.c_str(), O_RDWR | O_NOCTTY);
  }
  Terminal(const Terminal&) = delete;
  Terminal& operator=(const Terminal&) = delete;
  ~Terminal() {
    close(keep_open_);
    close(screen_);
  }

  [[nodiscard]] const std::string& name() const { return name_; }

  /// Everything shown until `text` appears, or for half a minute.
  std::string until(const std::string& text) {
    std::array<char, 256> buffer{};
    pollfd request{screen_, POLLIN, 0};
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(30);
    while (!contains(shown_, text) && std::chrono::steady_clock::now() < deadline && poll(&request, 1, 30'000) > 0) {
      const ssize_t count = read(screen_, buffer.data(), buffer.size());
      if (count <= 0) break;
      shown_.append(buffer.data(), count);
    }
    return shown_;
  }

 private:
  int screen_;
  int keep_open_ = -1;
  std::string name_;
  std::string shown_;
};

}  // namespace

TEST_CASE("an output file is replaced through its link, and keeps its permissions") {
  const Scratch scratch;
  scratch.write("y.csv", "old");
  REQUIRE(scratch.run("chmod 640 y.csv; ln -s y.csv link.csv; " + solve_relaxation + "-o link.csv").code == 0);
  CHECK(Csv(scratch.read("y.csv")).rows.size() == 201);
  CHECK(fs::is_symlink(scratch.path("link.csv")));
  CHECK(fs::status(scratch.path("y.csv")).permissions() == fs::perms(0640));
  CHECK(scratch.files() == std::set<std::string>{"link.csv", "y.csv"});

  REQUIRE(scratch.run("umask 022; " + solve_relaxation + "-o new.csv").code == 0);
  CHECK(fs::status(scratch.path("new.csv")).permissions() == fs::perms(0644));
}

TEST_CASE("a write that fails half way leaves the old file, and is an error") {
  const Scratch scratch;
  scratch.write("y.csv", "old");
  const Finished done = scratch.run("ulimit -f 2; " + solve_relaxation + "--output y.csv");
  CHECK(done.code == 1);
  CHECK(contains(done.err, "cannot write y.csv"));
  CHECK(scratch.read("y.csv") == "old");
  CHECK(scratch.files() == std::set<std::string>{"y.csv"});
}

TEST_CASE("a full disk is an error on standard output too") {
  for (const std::string& call : {solve_relaxation, std::string("sincconv check problems/creep.yaml")}) {
    const Finished done = Scratch().run(call + " >/dev/full");
    CHECK(done.code == 1);
    CHECK(contains(done.err, "No space left"));
  }
}

TEST_CASE("a pipe is written to, not replaced") {
  const Scratch scratch;
  const Finished done = scratch.run("mkfifo pipe; timeout 30 cat pipe & " + solve_relaxation + "--output pipe; wait");
  CHECK(Csv(done.out).rows.size() == 201);
  CHECK(fs::is_fifo(scratch.path("pipe")));
}

TEST_CASE("a destination that cannot be written is refused before the solve") {
  const Scratch scratch;
  scratch.write("p.yaml", endless);
  for (const std::string flags : {"--output absent/y.csv", "--plot absent/y.svg", "--output problems"}) {
    const Finished done = scratch.run("sincconv solve p.yaml " + flags);
    CHECK(done.code == 1);
    CHECK(done.err.starts_with("sincconv: cannot write "));
  }
}

TEST_CASE("a terminal gets a table, and no bar for short work") {
  Terminal terminal;
  CHECK(Scratch().run(solve_relaxation + "--times 0 &>" + terminal.name()).code == 0);
  CHECK(terminal.until("converged").starts_with("t  y\r\n0  1\r\nconverged"));
}

TEST_CASE("long work shows a bar, and Ctrl-C stops every thread and leaves the old file") {
  for (const std::string command : {"solve p.yaml", "sweep p.yaml --set k=1,2,3 --jobs 2"}) {
    const Scratch scratch;
    Terminal terminal;
    scratch.write("p.yaml", endless);
    scratch.write("y.csv", "old");
    const pid_t process = scratch.start("exec sincconv " + command + " --max-panels 1e9 -o y.csv 2>" + terminal.name());
    CHECK(contains(terminal.until(" 1 s"), "...] "));
    kill(process, SIGINT);
    CHECK(scratch.wait(process).signal == SIGINT);
    CHECK(contains(terminal.until("\n"), "\rsincconv: interrupted"));
    CHECK(scratch.read("y.csv") == "old");
    CHECK(scratch.files() == std::set<std::string>{"p.yaml", "y.csv"});
  }
}

TEST_CASE("an interrupt that the caller ignores stays ignored") {
  const Scratch scratch;
  Terminal terminal;
  scratch.write("p.yaml", endless);
  const pid_t process = scratch.start("trap '' INT; exec sincconv solve p.yaml --max-panels 1e9 2>" + terminal.name());
  terminal.until(" 1 s");
  kill(process, SIGINT);
  kill(process, SIGTERM);
  CHECK(scratch.wait(process).signal == SIGTERM);
}

TEST_CASE("results for an open descriptor take their turn in it") {
  const Scratch scratch;
  const std::string solve = solve_relaxation + "-q --times 0 -o ";
  for (const std::string& script : {"{ echo before; " + solve + "/dev/stdout; echo after; } >log",
                                    "{ echo before; " + solve + "log; echo after; } >log",
                                    "{ echo before >&2; " + solve + "/dev/stderr; echo after >&2; } 2>log",
                                    "echo before >log; { " + solve + "/dev/fd/7; echo after >&7; } 7>>log"}) {
    CAPTURE(script);
    CHECK(scratch.run(script).code == 0);
    CHECK(scratch.read("log") == "before\nt,y\n0,1\nafter\n");
  }
  CHECK(contains(scratch.run(solve + "/dev/fd/7 7<log").err, "cannot write /dev/fd/7"));
}

TEST_CASE("a non-blocking pipe gets every row") {
  std::array<int, 2> ends{};
  REQUIRE(pipe(ends.data()) == 0);
  fcntl(ends[1], F_SETFL, O_NONBLOCK);
  const Scratch scratch;
  const pid_t process = scratch.start(solve_relaxation + "--points 20000 >&" + std::to_string(ends[1]));
  close(ends[1]);
  std::string text;
  std::array<char, 16> sip{};  // so that the pipe is full when the program comes back to it
  for (ssize_t count = 0; (count = read(ends[0], sip.data(), sip.size())) > 0;) text.append(sip.data(), count);
  close(ends[0]);
  CHECK(scratch.wait(process).code == 0);
  CHECK(Csv(text).rows.size() == 20000);
}

TEST_CASE("a replaced file keeps its owner" * doctest::skip(geteuid() != 0)) {
  const Scratch scratch;
  scratch.write("y.csv", "old");
  REQUIRE(scratch.run("chown 123:456 y.csv && " + solve_relaxation + "-o y.csv").code == 0);
  CHECK(scratch.run("stat -c %u:%g y.csv").out == "123:456\n");
}

TEST_CASE("work that computed nothing leaves older results alone") {
  const Scratch scratch;
  scratch.write("p.yaml", "interval: [0, 1]\nunknowns: [y]\nparameters: {k: 1}\nequations: [y^2 = -k]\n");
  for (const std::string command : {"solve p.yaml", "sweep p.yaml --set k=1,2"}) {
    scratch.write("y.csv", "old");
    scratch.write("y.svg", "old");
    const Finished done = scratch.run("sincconv " + command + " -o y.csv --plot y.svg");
    CHECK(done.code == 1);
    CHECK(contains(done.err, "y.csv, so it is left as it was"));
    CHECK(scratch.read("y.csv") + scratch.read("y.svg") == "oldold");
  }
  CHECK(scratch.run("sincconv solve p.yaml -o new.json").code == 1);
  CHECK(contains(scratch.read("new.json"), "\"status\""));
}

TEST_CASE("users' text reaches the terminal without control characters") {
  const Scratch scratch;
  scratch.write("p.yaml", "name: \"a\\e[2Jb\\u009bc\\u202e θ\"\n" + blow_up);
  for (const std::string call : {"check p.yaml", "solve $'\\e[2J.yaml'", "solve p.yaml --times $'\\e[2J\\r'"}) {
    const std::string shown = scratch.run("sincconv " + call + " 2>&1").out;
    CHECK(contains(shown, "[2J"));
    for (const char* control : {"\x1b", "\r", "\xC2\x9B", "\xE2\x80\xAE"}) CHECK_FALSE(contains(shown, control));
  }
}
