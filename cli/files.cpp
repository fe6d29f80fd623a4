#include "files.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <limits>
#include <optional>
#include <system_error>

#include "interrupt.hpp"
#include "log.hpp"
#include "sincconv/internal/plain_number.hpp"
#include "sincconv/outcome.hpp"

namespace sincconv::cli {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail(const std::string& path, int code = errno) {
  const std::string target = path.empty() ? "to standard output" : path;
  throw WriteError("cannot write " + target + ": " + std::generic_category().message(code));
}

/// After a failed read or write: whether to try again. A pipe that another program made non-blocking is waited for.
bool may_retry(int descriptor, short readiness) {
  if (errno != EAGAIN) return errno == EINTR;
  pollfd request{descriptor, readiness, 0};
  return poll(&request, 1, -1) >= 0 || errno == EINTR;
}

void write_all(int descriptor, std::span<const std::string> pieces, const std::string& path) {
  for (std::string_view rest : pieces) {
    while (!rest.empty()) {
      const ssize_t written = write(descriptor, rest.data(), rest.size());
      if (written < 0 && !may_retry(descriptor, POLLOUT)) fail(path);
      if (written > 0) rest.remove_prefix(written);
    }
  }
}

/// N, for /dev/fd/N or another name of it.
std::optional<int> descriptor_named(const fs::path& path) {
  std::error_code ignored;
  const auto number = internal::whole_number(path.filename().string(), 0, std::numeric_limits<int>::max());
  if (!number || fs::weakly_canonical(path.parent_path(), ignored) != fs::canonical("/dev/fd", ignored)) return {};
  return static_cast<int>(*number);
}

/// Where `path` leads, even through a link to a file that does not exist yet. Renaming onto a link would replace it.
fs::path resolved(const std::string& path) {
  constexpr int max_links = 40;  // as in Linux
  std::error_code ignored;
  fs::path target = fs::absolute(path, ignored);
  for (int links = 0; fs::is_symlink(target, ignored) && !descriptor_named(target); ++links) {
    if (links == max_links) fail(path, ELOOP);
    target = target.parent_path() / fs::read_symlink(target, ignored);
  }
  return target;
}

bool same_file(const std::string& a, const std::string& b) {
  if (a.empty() || b.empty()) return false;
  std::error_code ignored;
  return fs::equivalent(a, b, ignored) || resolved(a).lexically_normal() == resolved(b).lexically_normal();
}

/// The open descriptor that `path` stands for. Opened anew it would have a position of its own, and two writers would
/// overwrite each other; a socket could not be opened at all.
std::optional<int> open_descriptor(const std::string& path) {
  if (path.empty()) return STDOUT_FILENO;
  if (const auto number = descriptor_named(resolved(path))) return number;
  struct stat file {};
  if (stat(path.c_str(), &file) != 0) return {};
  for (const int number : {STDOUT_FILENO, STDERR_FILENO}) {
    struct stat stream {};
    if (fstat(number, &stream) == 0 && stream.st_dev == file.st_dev && stream.st_ino == file.st_ino) return number;
  }
  return {};
}

/// Devices, pipes and open descriptors cannot be replaced, only written to.
bool is_stream(const std::string& path) {
  std::error_code ignored;
  return open_descriptor(path) || fs::is_other(path, ignored);
}

class Descriptor {
 public:
  Descriptor(int number, const std::string& path) : number_(number) {
    if (number < 0) fail(path);
  }
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() { close(number_); }

  [[nodiscard]] int number() const { return number_; }

 private:
  int number_;
};

/// A hidden file beside its target, which is deleted unless it takes the target's place.
class Draft {
 public:
  explicit Draft(const std::string& path)
      : path_(path),
        target_(resolved(path)),
        name_(target_.parent_path() / ".sincconv-XXXXXX"),
        file_(mkstemp(name_.data()), path) {
    delete_on_interrupt(name_.c_str());
  }
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft() {
    if (!published_) unlink(name_.c_str());
    delete_on_interrupt(nullptr);
  }

  void publish(std::span<const std::string> pieces) {
    write_all(file_.number(), pieces, path_);
    inherit_access();
    // Network and copy-on-write file systems report a full disk only here.
    if (fsync(file_.number()) != 0 && errno != EINVAL) fail(path_);
    if (interrupted()) throw Cancelled();
    if (rename(name_.c_str(), target_.c_str()) != 0) fail(path_);
    published_ = true;
    // The new name outlasts a crash only once its folder is on the disk. Not every folder can be read, or synced.
    if (const int folder = open(target_.parent_path().c_str(), O_RDONLY | O_DIRECTORY); folder >= 0) {
      if (fsync(Descriptor(folder, path_).number()) != 0 && (errno == EIO || errno == ENOSPC)) fail(path_);
    }
  }

 private:
  /// As far as it is allowed: only root may give a file away, and some file systems have no owners or permissions.
  void inherit_access() const {
    struct stat old {};
    if (stat(target_.c_str(), &old) != 0) {
      const mode_t mask = umask(0);
      umask(mask);
      old.st_mode = 0666U & ~mask;
    } else if (fchown(file_.number(), old.st_uid, old.st_gid) != 0) {
      [[maybe_unused]] const int group_kept = fchown(file_.number(), static_cast<uid_t>(-1), old.st_gid);
    }
    fchmod(file_.number(), old.st_mode & 0777U);
  }

  std::string path_;
  fs::path target_;
  std::string name_;
  Descriptor file_;
  bool published_ = false;
};

void check_writable(const std::string& path) {
  if (const auto number = open_descriptor(path)) {
    const int flags = fcntl(*number, F_GETFL);
    if (flags < 0 || (flags & O_ACCMODE) == O_RDONLY) fail(path, EBADF);
    return;
  }
  std::error_code ignored;
  if (fs::is_directory(path, ignored)) fail(path, EISDIR);
  if (access(path.c_str(), W_OK) != 0 && errno != ENOENT) fail(path);
  if (!is_stream(path) && access(resolved(path).parent_path().c_str(), W_OK) != 0) fail(path);
}

}  // namespace

void check_spared(const Arguments& arguments, const std::string& input, const std::string& what) {
  for (const std::string& path : {arguments.output, arguments.plot}) {
    if (!is_stream(path) && same_file(path, input)) {
      throw UsageError("the results would replace " + what + " " + path + "; name another file");
    }
  }
}

void check_destinations(const Arguments& arguments) {
  if (same_file(arguments.output, arguments.plot)) throw UsageError("--output and --plot name the same file");
  check_spared(arguments, arguments.file == "-" ? "/dev/stdin" : arguments.file, "the problem file");
  check_spared(arguments, arguments.members == "-" ? "/dev/stdin" : arguments.members, "the table of members");
  for (const std::string& path : {arguments.output, arguments.plot}) {
    if (!path.empty()) check_writable(path);
  }
}

bool keeps_older_file(const std::string& path) {
  std::error_code ignored;
  if (is_stream(path) || !fs::exists(path, ignored)) return false;
  log::error("nothing was computed for " + path + ", so it is left as it was");
  return true;
}

std::string read_standard_input() {
  constexpr std::size_t most_bytes = 64 << 20;  // far more than the reader takes, but an end to `yes | sincconv`
  std::string text;
  std::array<char, 1 << 16> buffer{};
  while (text.size() <= most_bytes) {
    const ssize_t count = read(STDIN_FILENO, buffer.data(), buffer.size());
    if (interrupted()) throw Cancelled();
    if (count == 0) return text;
    if (count > 0) {
      text.append(buffer.data(), count);
    } else if (!may_retry(STDIN_FILENO, POLLIN)) {
      throw UsageError("cannot read standard input: " + std::generic_category().message(errno));
    }
  }
  throw UsageError("standard input is too long for a problem file");
}

void write_text(const std::string& path, std::span<const std::string> pieces) {
  if (const auto number = open_descriptor(path)) {
    write_all(*number, pieces, path);
  } else if (is_stream(path)) {
    write_all(Descriptor(open(path.c_str(), O_WRONLY | O_APPEND), path).number(), pieces, path);
  } else {
    Draft(path).publish(pieces);
  }
}

void write_text(const std::string& path, const std::string& text) { write_text(path, std::span(&text, 1)); }

}  // namespace sincconv::cli
