// Chooses at run time between the copies that Highway compiles of a function. Include it before any Highway header.
//
// Highway's own dispatcher lives in libhwy.so, which calibrates a timer while it loads. That takes longer than most
// solves, so the project uses Highway's headers alone and asks the processor itself.
#pragma once

#include "sincconv/export.hpp"

#if defined(__x86_64__)
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SSE4 | HWY_AVX3_DL)
#else
#define HWY_COMPILE_ONLY_STATIC  // NEON is part of every ARM64 processor
// Our loops keep vectors in arrays and need their width at compile time, which scalable vectors do not have.
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#endif

namespace sincconv::internal {

enum class InstructionSet { portable, avx2, avx512 };

/// The widest set that this processor runs. The environment variable SINCCONV_SIMD (portable, avx2) can narrow it.
SINCCONV_API InstructionSet instruction_set();

template <class Function>
Function* choose(InstructionSet set, Function* portable, Function* avx2, Function* avx512) {
  if (set == InstructionSet::avx512 && avx512 != nullptr) return avx512;
  if (set != InstructionSet::portable && avx2 != nullptr) return avx2;
  return portable;
}

}  // namespace sincconv::internal

/// The copy of `function` for an instruction set. Use it under `#if HWY_ONCE`, in the function's own namespace.
#define SINCCONV_DISPATCH_TO(set, function)                              \
  ::sincconv::internal::choose<decltype(HWY_STATIC_DISPATCH(function))>( \
      set, &HWY_STATIC_DISPATCH(function), HWY_CHOOSE_AVX2(function), HWY_CHOOSE_AVX3(function))
#define SINCCONV_DISPATCH(function) SINCCONV_DISPATCH_TO(::sincconv::internal::instruction_set(), function)
