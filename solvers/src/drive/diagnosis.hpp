// What a pass amounts to: its status, the words for it, and the part that can be trusted.
#pragma once

#include "drive/pass.hpp"
#include "model/context.hpp"

namespace sincconv::internal {

/// Infinite unless the pass finished with an estimate.
double final_error(const Pass& pass);

/// How many panels of a failed pass still have digits that can be trusted.
std::size_t panels_worth_keeping(const Pass& pass, const Options& options);

Result conclude(Pass pass, const Context& context);

}  // namespace sincconv::internal
