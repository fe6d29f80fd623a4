// The XML parts of a zip archive, unpacked and parsed as a stream, so that none is held in memory.
#pragma once

#include <cstddef>
#include <functional>
#include <stdexcept>
#include <string>
#include <string_view>

namespace sincconv::reader {

/// what() completes the sentence "this spreadsheet cannot be read: ...".
class BrokenArchive : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Names are without their namespace's prefix.
struct XmlElement {
  std::string_view name;
  const char** attributes;

  /// Empty if it is absent.
  std::string_view operator[](std::string_view attribute) const;
};

struct XmlHandlers {
  std::function<void(const XmlElement&)> start;
  std::function<void(std::string_view name)> end{};
  std::function<void(std::string_view)> text{};
};

class Archive {
 public:
  /// `bytes` must outlive it. All that is parsed may unpack to `limit` bytes. Throws BrokenArchive.
  Archive(std::string_view bytes, std::size_t limit);
  Archive(const Archive&) = delete;
  Archive& operator=(const Archive&) = delete;
  ~Archive();

  /// Returns false if there is no such part. Throws BrokenArchive, and whatever the handlers throw.
  bool parse(const std::string& part, const XmlHandlers& handlers);

  struct Stream {
    std::string_view bytes;
    std::size_t at = 0;
  };

 private:
  Stream stream_;
  void* zip_ = nullptr;
  std::size_t limit_;
  std::size_t unpacked_ = 0;
};

}  // namespace sincconv::reader
