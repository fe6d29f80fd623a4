#include "text/unicode.hpp"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <fstream>
#include <system_error>
#include <utility>

#include "text/limits.hpp"

namespace sincconv::reader {
namespace {

using namespace std::string_view_literals;

// Bytes 0x80 to 0x9F of Windows-1252; the others are their own code points.
constexpr std::u32string_view windows_1252 = U"€?‚ƒ„…†‡ˆ‰Š‹Œ?Ž??‘’“”•–—˜™š›œ?žŸ";

struct Encoding {
  std::size_t width = 1;  // bytes in a code unit
  bool big_endian = false;
  bool legacy = false;
};

bool is_printable_ascii(char byte) { return byte >= ' ' && byte <= '~'; }

bool is_plain(char byte) { return is_printable_ascii(byte) || byte == '\t'; }

bool is_utf8(std::string_view bytes) {
  for (std::size_t at = 0; at < bytes.size();) {
    while (at + 1 < bytes.size() && is_printable_ascii(bytes[at])) ++at;
    const std::size_t before = at;
    if (next_character(bytes, at) == invalid_character && at == before + 1) return false;
  }
  return true;
}

Encoding detect(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return {4, false};
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return {4, true};
  if (bytes.starts_with("\xFF\xFE")) return {2, false};
  if (bytes.starts_with("\xFE\xFF")) return {2, true};
  // Without a mark, UTF-16 shows in the zero half of each ASCII character.
  const std::size_t sample = std::min<std::size_t>(bytes.size(), 512);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t k = 0; k < sample; ++k) zeros[k % 2] += bytes[k] == 0 ? 1 : 0;
  if (4 * std::max(zeros[0], zeros[1]) > sample) return {2, zeros[0] > zeros[1]};
  return {1, false, !bytes.starts_with("\xEF\xBB\xBF") && !is_utf8(bytes)};
}

char32_t next_unit(std::string_view bytes, std::size_t& at, Encoding encoding) {
  char32_t unit = 0;
  for (std::size_t k = 0; k < encoding.width && at < bytes.size(); ++k) {
    const char32_t byte = static_cast<unsigned char>(bytes[at++]);
    unit |= byte << (8 * (encoding.big_endian ? encoding.width - 1 - k : k));
  }
  return unit;
}

bool is_surrogate(char32_t c) { return c >= 0xD800 && c < 0xE000; }

char32_t next_decoded(std::string_view bytes, std::size_t& at, Encoding encoding) {
  if (encoding.width == 1 && !encoding.legacy) return next_character(bytes, at);
  const char32_t unit = next_unit(bytes, at, encoding);
  if (encoding.legacy) return unit >= 0x80 && unit < 0xA0 ? windows_1252[unit - 0x80] : unit;
  if (!is_surrogate(unit)) return unit > 0x10FFFF ? invalid_character : unit;
  const char32_t low = next_unit(bytes, at, encoding);
  if (unit >= 0xDC00 || low < 0xDC00 || !is_surrogate(low)) return invalid_character;
  return 0x10000 + ((unit - 0xD800) << 10U) + (low - 0xDC00);
}

bool is_wide_space(char32_t c) {
  return c == 0xA0 || (c >= 0x2000 && c <= 0x200A) || c == 0x202F || c == 0x205F || c == 0x3000;
}

// Byte-order marks, soft hyphens, zero-width and direction marks, and the end-of-file mark of DOS.
bool is_invisible(char32_t c) {
  return c == 0xFEFF || c == 0xAD || (c >= 0x200B && c <= 0x200F) || c == 0x2060 || c == 0x2061 || c == 0x1A;
}

std::string similar_file(const std::filesystem::path& path) {
  constexpr std::size_t most_files = 1000;
  std::error_code error;
  const std::filesystem::path folder = path.has_parent_path() ? path.parent_path() : ".";
  std::vector<std::string> names;
  for (std::filesystem::directory_iterator file(folder, error), end; !error && file != end && names.size() < most_files;
       file.increment(error)) {
    names.push_back(file->path().filename().string());
  }
  std::sort(names.begin(), names.end());
  return suggest(path.filename().string(), names, "check the path; tables are found relative to the problem file");
}

}  // namespace

char32_t next_character(std::string_view text, std::size_t& at) {
  const char32_t lead = static_cast<unsigned char>(text[at++]);
  if (lead < 0x80) return lead;
  const std::size_t more = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
  if (lead < 0xC2 || lead > 0xF4 || at + more > text.size()) return invalid_character;
  char32_t c = lead & (0x3FU >> more);
  for (std::size_t k = 0; k < more; ++k) {
    const char32_t byte = static_cast<unsigned char>(text[at + k]);
    if ((byte & 0xC0U) != 0x80) return invalid_character;
    c = (c << 6U) | (byte & 0x3FU);
  }
  constexpr std::array<char32_t, 4> least{0, 0x80, 0x800, 0x10000};
  if (c < least[more] || c > 0x10FFFF || is_surrogate(c)) return invalid_character;
  at += more;
  return c;
}

void append_character(std::string& text, char32_t c) {
  const unsigned more = c < 0x80 ? 0 : c < 0x800 ? 1 : c < 0x10000 ? 2 : 3;
  constexpr std::array<char32_t, 4> lead{0, 0xC0, 0xE0, 0xF0};
  text += static_cast<char>(lead[more] | (c >> (6 * more)));
  for (unsigned k = more; k-- > 0;) text += static_cast<char>(0x80U | ((c >> (6 * k)) & 0x3FU));
}

std::string lower_case(std::string_view text) {
  std::string folded;
  for (std::size_t at = 0; at < text.size();) {
    const char32_t c = next_character(text, at);
    const bool capital = (c >= U'A' && c <= U'Z') || (c >= U'À' && c <= U'Þ' && c != U'×') || (c >= U'Α' && c <= U'Ω');
    append_character(folded, capital ? c + (U'a' - U'A') : c);
  }
  return folded;
}

Source decode(std::string name, std::string_view bytes) { return decode_in_place(std::move(name), std::string(bytes)); }

Source decode_in_place(std::string name, std::string bytes) {
  Source source{std::move(name), {}};
  if (bytes.starts_with("PK\3\4") || bytes.starts_with("\xD0\xCF\x11\xE0") || bytes.starts_with("\x1F\x8B")) {
    fail({&source}, "this is a spreadsheet or an archive, not a text file",
         "unpack it, or save it as text; a table may also be an .xlsx workbook without a password");
  }
  const Encoding encoding = detect(bytes);
  std::size_t size = 0;  // of the text, which overwrites the bytes that have been read
  std::string encoded;
  char32_t previous = 0;
  for (std::size_t at = 0; at < bytes.size();) {
    if (encoding.width == 1 && is_plain(bytes[at])) {  // nearly all of a large table
      const std::size_t begin = at;
      while (at < bytes.size() && is_plain(bytes[at])) ++at;
      if (size < begin) std::memmove(&bytes[size], &bytes[begin], at - begin);
      size += at - begin;
      previous = 0;
      continue;
    }
    char32_t c = next_decoded(bytes, at, encoding);
    if ((std::exchange(previous, c) == U'\r' && c == U'\n') || is_invisible(c)) continue;
    if (c == U'\r' || c == U'\f' || c == 0x85 || c == 0x2028 || c == 0x2029) c = U'\n';
    if (c < U' ' && c != U'\t' && c != U'\n') {
      source.text = bytes.substr(0, size);
      fail({&source, size}, "this is not a text file: it holds control character " + std::to_string(c),
           "save it as plain text, in UTF-8");
    }
    encoded.clear();
    append_character(encoded, is_wide_space(c) ? U' ' : c);
    if (size + encoded.size() > at) {  // the room grows in proportion, so that this is rare
      const std::size_t room = encoded.size() + bytes.size() / 64;
      bytes.insert(at, room, ' ');
      at += room;
    }
    size += encoded.copy(&bytes[size], encoded.size());
  }
  bytes.resize(size);
  source.text = std::move(bytes);
  return source;
}

std::vector<std::string> from_other_code_pages(std::string text) {
  std::vector<std::string> readings;
  if (std::ranges::all_of(text, is_printable_ascii)) return readings;
  for (const int page : {1250, 1251, 1253, 1254, 1255, 1256, 1257, 1258, 874, 932, 936, 949, 950}) {
    const iconv_t converter = iconv_open(("CP" + std::to_string(page)).c_str(), "UTF-8");
    if (reinterpret_cast<std::intptr_t>(converter) == -1) continue;
    std::string bytes(text.size(), '\0');  // none of these takes more than UTF-8
    char* from = text.data();
    char* to = bytes.data();
    std::size_t unread = text.size();
    std::size_t room = bytes.size();
    const bool converted = iconv(converter, &from, &unread, &to, &room) == 0;
    iconv_close(converter);
    if (!converted) continue;
    bytes.resize(bytes.size() - room);
    std::string& reading = readings.emplace_back();
    for (std::size_t at = 0; at < bytes.size();) append_character(reading, next_decoded(bytes, at, {.legacy = true}));
  }
  return readings;
}

std::string read_file(const std::filesystem::path& path, std::size_t limit, Place blame) {
  const std::string name = "'" + path.string() + "'";
  std::error_code error;
  if (std::filesystem::is_directory(path, error)) fail(blame, name + " is a folder", "name a file inside it");
  if (!std::filesystem::exists(path, error)) fail(blame, "there is no file " + name, similar_file(path));
  std::ifstream file(path, std::ios::binary);
  // Pipes have no size, so the limit is also kept while reading.
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  bool too_large = !error && size > limit;
  std::string bytes;
  if (!error && !too_large) bytes.reserve(size + size / 32);  // with room for decode_in_place
  for (std::array<char, 16384> block; file && !too_large;) {
    file.read(block.data(), block.size());
    const auto count = static_cast<std::size_t>(file.gcount());
    too_large = bytes.size() + count > limit;
    if (!too_large) bytes.append(block.data(), count);
  }
  if (too_large) {
    fail(blame, name + " is larger than the limit of " + std::to_string(limit / limits::mebibyte) + " MiB",
         "keep samples in tables, with only the rows and columns that are needed");
  }
  if (!file.eof()) fail(blame, name + " cannot be read", "check its permissions");
  return bytes;
}

}  // namespace sincconv::reader
