#include "tables/archive.hpp"

#include <expat.h>
#include <unzip.h>

#include <exception>
#include <memory>
#include <new>
#include <vector>

#include "text/limits.hpp"

namespace sincconv::reader {
namespace {

// Expat keeps each open element, and a tag until it ends. Those of a workbook are shallow and short.
constexpr int deepest = 64;
constexpr std::size_t longest_tag = limits::mebibyte;
constexpr std::size_t block_size = std::size_t{1} << 16U;

std::string_view local_name(std::string_view name) { return name.substr(name.find(':') + 1); }

// Lets minizip read from memory.
zlib_filefunc64_def functions_for(Archive::Stream& stream) {
  using Stream = Archive::Stream;
  zlib_filefunc64_def functions{};
  functions.opaque = &stream;
  functions.zopen64_file = [](voidpf opaque, const void*, int) { return opaque; };
  functions.zread_file = [](voidpf opaque, voidpf, void* out, uLong size) -> uLong {
    Stream& in = *static_cast<Stream*>(opaque);
    const std::size_t count = in.bytes.copy(static_cast<char*>(out), size, in.at);
    in.at += count;
    return count;
  };
  functions.ztell64_file = [](voidpf opaque, voidpf) -> ZPOS64_T { return static_cast<Stream*>(opaque)->at; };
  functions.zseek64_file = [](voidpf opaque, voidpf, ZPOS64_T offset, int origin) -> long {
    Stream& in = *static_cast<Stream*>(opaque);
    const std::size_t from = origin == ZLIB_FILEFUNC_SEEK_SET   ? 0
                             : origin == ZLIB_FILEFUNC_SEEK_CUR ? in.at
                                                                : in.bytes.size();
    if (offset > in.bytes.size() - from) return -1;
    in.at = from + offset;
    return 0;
  };
  functions.zclose_file = [](voidpf, voidpf) { return 0; };
  functions.zerror_file = [](voidpf, voidpf) { return 0; };
  return functions;
}

class XmlParser {
 public:
  explicit XmlParser(const XmlHandlers& handlers) : handlers_(handlers) {
    if (!parser_) throw std::bad_alloc();
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(
        parser_.get(),
        [](void* data, const char* name, const char** attributes) {
          guarded(data, [&](XmlParser& self) {
            if (++self.depth_ > deepest) throw BrokenArchive("its XML is nested too deeply");
            self.handlers_.start({local_name(name), attributes});
          });
        },
        [](void* data, const char* name) {
          guarded(data, [&](XmlParser& self) {
            --self.depth_;
            if (self.handlers_.end) self.handlers_.end(local_name(name));
          });
        });
    XML_SetCharacterDataHandler(parser_.get(), [](void* data, const char* text, int size) {
      guarded(data, [&](XmlParser& self) {
        if (self.handlers_.text) self.handlers_.text({text, static_cast<std::size_t>(size)});
      });
    });
    // Entities, which can expand without end, are declared only there.
    XML_SetStartDoctypeDeclHandler(parser_.get(), [](void* data, const char*, const char*, const char*, int) {
      guarded(data, [](XmlParser&) { throw BrokenArchive("its XML declares a document type"); });
    });
  }

  // An empty block is the last.
  void feed(const char* block, int size) {
    const bool parsed = XML_Parse(parser_.get(), block, size, size == 0 ? 1 : 0) == XML_STATUS_OK;
    if (failure_) std::rethrow_exception(failure_);
    if (!parsed)
      throw BrokenArchive(std::string("its XML is damaged (") + XML_ErrorString(XML_GetErrorCode(parser_.get())) + ")");
    unparsed_ += static_cast<std::size_t>(size);
    if (unparsed_ > longest_tag) throw BrokenArchive("a tag of its XML does not end");
  }

 private:
  // No exception may pass through Expat.
  template <class Action>
  static void guarded(void* data, const Action& action) {
    XmlParser& self = *static_cast<XmlParser*>(data);
    self.unparsed_ = 0;
    if (self.failure_) return;
    try {
      action(self);
    } catch (...) {
      self.failure_ = std::current_exception();
      XML_StopParser(self.parser_.get(), XML_FALSE);
    }
  }

  const XmlHandlers& handlers_;
  std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser_{XML_ParserCreate(nullptr), XML_ParserFree};
  std::exception_ptr failure_;
  std::size_t unparsed_ = 0;
  int depth_ = 0;
};

}  // namespace

std::string_view XmlElement::operator[](std::string_view attribute) const {
  for (const char** pair = attributes; *pair != nullptr; pair += 2) {
    if (local_name(*pair) == attribute) return pair[1];
  }
  return {};
}

Archive::Archive(std::string_view bytes, std::size_t limit) : stream_{bytes}, limit_(limit) {
  zlib_filefunc64_def functions = functions_for(stream_);
  // Some versions of minizip salvage what they can of an archive whose directory is lost, and say nothing.
  constexpr std::string_view end_of_directory = "PK\x05\x06";
  zip_ = bytes.rfind(end_of_directory) == std::string_view::npos ? nullptr : unzOpen2_64("", &functions);
  if (!zip_) throw BrokenArchive("it is damaged or cut short");
}

Archive::~Archive() { unzClose(zip_); }

bool Archive::parse(const std::string& part, const XmlHandlers& handlers) {
  if (unzLocateFile(zip_, part.c_str(), 0) != UNZ_OK) return false;
  const std::string too_large =
      "it unpacks to more than the limit of " + std::to_string(limit_ / limits::mebibyte) + " MiB";
  unz_file_info64 entry{};
  if (unzGetCurrentFileInfo64(zip_, &entry, nullptr, 0, nullptr, 0, nullptr, 0) != UNZ_OK ||
      unzOpenCurrentFile(zip_) != UNZ_OK) {
    throw BrokenArchive("it is damaged, or packed in an unknown way");
  }
  if (entry.uncompressed_size > limit_ - unpacked_) throw BrokenArchive(too_large);
  XmlParser parser(handlers);
  std::vector<char> block(block_size);
  for (int size = 1; size > 0;) {
    size = unzReadCurrentFile(zip_, block.data(), block_size);
    if (size < 0) throw BrokenArchive("it is damaged or cut short");
    unpacked_ += static_cast<std::size_t>(size);
    if (unpacked_ > limit_) throw BrokenArchive(too_large);  // the size may be false
    parser.feed(block.data(), size);
  }
  if (unzCloseCurrentFile(zip_) != UNZ_OK) throw BrokenArchive("its checksum is wrong");
  return true;
}

}  // namespace sincconv::reader
