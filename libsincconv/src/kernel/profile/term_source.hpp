// The real part of a sum of kernel terms, as something to sample.
#pragma once

#include <optional>
#include <span>

#include "kernel/profile/resolve.hpp"
#include "sincconv/internal/kernel_terms.hpp"

namespace sincconv::internal {

/// The terms that are functions of the lag, if there are any. Throws KernelError for a table that is too short.
std::optional<KernelSource> direct_source(std::span<const KernelTerm> terms, double length);

/// The transform of the real part of the terms that are transforms, if there are any.
std::optional<Transform> real_transform(std::span<const KernelTerm> terms);

}  // namespace sincconv::internal
