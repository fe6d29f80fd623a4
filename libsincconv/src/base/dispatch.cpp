#include "sincconv/internal/dispatch.hpp"

#include <cstdlib>
#include <string_view>

namespace sincconv::internal {
namespace {

InstructionSet widest_supported() {
#if defined(__x86_64__)
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi2") &&
                    __builtin_cpu_supports("aes") && __builtin_cpu_supports("pclmul");
  const bool avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
                      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
  if (avx2) return avx512 ? InstructionSet::avx512 : InstructionSet::avx2;
#endif
  return InstructionSet::portable;
}

InstructionSet detect() {
  const InstructionSet widest = widest_supported();
  const char* variable = std::getenv("SINCCONV_SIMD");
  const std::string_view limit = variable != nullptr ? variable : "";
  if (limit == "portable") return InstructionSet::portable;
  if (limit == "avx2" && widest == InstructionSet::avx512) return InstructionSet::avx2;
  return widest;
}

}  // namespace

InstructionSet instruction_set() {
  static const InstructionSet set = detect();
  return set;
}

}  // namespace sincconv::internal
