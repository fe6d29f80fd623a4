// UTF-8, and the other encodings in which files are saved.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "text/source.hpp"

namespace sincconv::reader {

constexpr char32_t invalid_character = 0xFFFD;

/// The character at byte `at`, which moves past it. A malformed byte gives invalid_character.
char32_t next_character(std::string_view text, std::size_t& at);
void append_character(std::string& text, char32_t c);

/// Folds the case of Latin and Greek letters, under any locale.
std::string lower_case(std::string_view text);

inline bool is_digit(char32_t c) { return c >= U'0' && c <= U'9'; }

/// Reads UTF-8, UTF-16, UTF-32 or, failing those, Windows-1252. Line ends become line feeds, and typographic spaces
/// plain ones. Throws InputError if the bytes are not text.
Source decode(std::string name, std::string_view bytes);

/// The same, without a second copy of a large file.
Source decode_in_place(std::string name, std::string bytes);

/// What `decode` makes of this text if it was saved in another of Windows' code pages, for each that can hold it.
std::vector<std::string> from_other_code_pages(std::string text);

/// The bytes of a file. Errors point at `blame`.
std::string read_file(const std::filesystem::path& path, std::size_t limit, Place blame);

}  // namespace sincconv::reader
