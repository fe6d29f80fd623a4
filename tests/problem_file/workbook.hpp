// Writes the smallest .xlsx workbooks, as zip archives without compression.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace support {

using Parts = std::vector<std::pair<std::string, std::string>>;

inline std::string little_endian(std::size_t value, unsigned bytes) {
  std::string text;
  for (unsigned k = 0; k < bytes; ++k) text += static_cast<char>((value >> (8 * k)) & 0xFFU);
  return text;
}

inline std::uint32_t checksum(const std::string& bytes) {
  std::uint32_t crc = UINT32_MAX;
  for (const char byte : bytes) {
    crc ^= static_cast<unsigned char>(byte);
    for (int bit = 0; bit < 8; ++bit) crc = (crc >> 1U) ^ ((crc & 1U) != 0 ? 0xEDB88320U : 0U);
  }
  return ~crc;
}

/// Each part claims to unpack to `excess` bytes more than it does.
inline std::string zip(const Parts& parts, std::size_t excess = 0) {
  const auto zeros = [](std::size_t count) { return std::string(count, '\0'); };
  std::string files;
  std::string directory;
  for (const auto& [name, bytes] : parts) {
    const std::string entry = little_endian(20, 2) + zeros(8) + little_endian(checksum(bytes), 4) +
                              little_endian(bytes.size(), 4) + little_endian(bytes.size() + excess, 4) +
                              little_endian(name.size(), 2) + zeros(2);
    directory +=
        std::string("PK\1\2") + little_endian(20, 2) + entry + zeros(10) + little_endian(files.size(), 4) + name;
    files += std::string("PK\3\4") + entry + name + bytes;
  }
  return files + directory + "PK\5\6" + zeros(4) + little_endian(parts.size(), 2) + little_endian(parts.size(), 2) +
         little_endian(directory.size(), 4) + little_endian(files.size(), 4) + zeros(2);
}

/// The sheets Notes and Data. The shared texts are "time" and "load"; style 1 is a date, 2 a duration and 3 a number.
inline Parts workbook(const std::string& notes, const std::string& data, const std::string& settings = "") {
  const auto sheet = [](const std::string& rows) {
    return "<worksheet><sheetData>" + rows + "</sheetData></worksheet>";
  };
  return {{"xl/workbook.xml", "<x:workbook>" + settings +
                                  "<x:sheet name='Old' state='hidden' r:id='c'/><x:sheet name='Notes' r:id='a'/>"
                                  "<x:sheet name='Data' r:id='b'/></x:workbook>"},
          {"xl/_rels/workbook.xml.rels",
           "<r><Relationship Id='a' Target='a.xml'/><Relationship Id='b' Target='/b.xml'/><Relationship Id='c' "
           "Target='c.xml'/></r>"},
          {"xl/sharedStrings.xml",
           "<sst><si><t>time</t></si><si><r><t>lo</t></r><r><t>ad</t></r><rPh><t>x</t></rPh></si></sst>"},
          {"xl/styles.xml",
           "<s><numFmt numFmtId='164' formatCode='[h]:mm'/><numFmt numFmtId='165' formatCode='[Red]0.0 \"days\"'/>"
           "<cellStyleXfs><xf/></cellStyleXfs>"
           "<cellXfs><xf/><xf numFmtId='22'/><xf numFmtId='164'/><xf numFmtId='165'/></cellXfs></s>"},
          {"xl/a.xml", sheet(notes)},
          {"b.xml", sheet(data)}};
}

}  // namespace support
