#include "files.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <system_error>

#include "interrupt.hpp"
#include "sincconv/outcome.hpp"

namespace sincconv::cli {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail(const std::string& path, int code = errno) {
  const std::string target = path.empty() ? "to standard output" : path;
  throw WriteError("cannot write " + target + ": " + std::generic_category().message(code));
}

void write_all(int descriptor, std::span<const std::string> pieces, const std::string& path) {
  for (std::string_view rest : pieces) {
    while (!rest.empty()) {
      const ssize_t written = write(descriptor, rest.data(), rest.size());
      if (written < 0 && errno != EINTR) fail(path);
      if (written > 0) rest.remove_prefix(written);
    }
  }
}

/// Where `path` leads, even through a link to a file that does not exist yet. Renaming onto a link would replace it.
fs::path resolved(const std::string& path) {
  constexpr int max_links = 40;  // as in Linux
  std::error_code ignored;
  fs::path target = fs::absolute(path, ignored);
  for (int links = 0; fs::is_symlink(target, ignored); ++links) {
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

/// Devices, pipes and /dev/stdout cannot be replaced, only written to.
bool is_stream(const std::string& path) {
  struct stat file {};
  struct stat out {};
  if (stat(path.c_str(), &file) != 0) return false;
  if (!S_ISREG(file.st_mode)) return true;
  return fstat(STDOUT_FILENO, &out) == 0 && out.st_dev == file.st_dev && out.st_ino == file.st_ino;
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
    fchmod(file_.number(), permissions());  // some file systems have no permissions to set
    // Network and copy-on-write file systems report a full disk only here.
    if (fsync(file_.number()) != 0 && errno != EINVAL) fail(path_);
    if (interrupted()) throw Cancelled();
    if (rename(name_.c_str(), target_.c_str()) != 0) fail(path_);
    published_ = true;
  }

 private:
  [[nodiscard]] mode_t permissions() const {
    struct stat old {};
    if (stat(target_.c_str(), &old) == 0) return old.st_mode & 0777U;
    const mode_t mask = umask(0);
    umask(mask);
    return 0666U & ~mask;
  }

  std::string path_;
  fs::path target_;
  std::string name_;
  Descriptor file_;
  bool published_ = false;
};

void check_writable(const std::string& path) {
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
  check_spared(arguments, arguments.file, "the problem file");
  for (const std::string& path : {arguments.output, arguments.plot}) {
    if (!path.empty()) check_writable(path);
  }
}

void write_text(const std::string& path, std::span<const std::string> pieces) {
  if (path.empty()) {
    write_all(STDOUT_FILENO, pieces, path);
  } else if (is_stream(path)) {
    write_all(Descriptor(open(path.c_str(), O_WRONLY | O_APPEND), path).number(), pieces, path);
  } else {
    Draft(path).publish(pieces);
  }
}

void write_text(const std::string& path, const std::string& text) { write_text(path, std::span(&text, 1)); }

}  // namespace sincconv::cli
