#pragma once

#include <cstddef>
#include <memory>

#include "sincconv/export.hpp"
#include "sincconv/internal/panel.hpp"

namespace sincconv::internal {

constexpr std::size_t max_radau_nodes = 24;

/// Polynomial interpolation on the n Radau points that include the right end, which makes collocation stiffly stable.
/// The rules are constants that live as long as the program.
SINCCONV_API const Rule& radau_rule(std::size_t n);

/// A new one, with up to max_graded_nodes. Beyond max_radau_nodes it only interpolates.
std::shared_ptr<const Rule> make_radau_rule(std::size_t n);

}  // namespace sincconv::internal
