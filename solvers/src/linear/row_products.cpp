#include "linear/row_products.hpp"

#include "sincconv/internal/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "linear/row_products.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace sincconv::internal::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// A last, partial vector is moved back so that it ends with the nodes, and fewer nodes than lanes take a narrower one.
template <std::size_t Lanes>
void row_products_with(const RowProducts& p, std::size_t first, std::size_t end, double* out) {
  if constexpr (Lanes > 1) {
    if (p.nodes < Lanes) return row_products_with<Lanes / 2>(p, first, end, out);
  }
  const hn::CappedTag<double, Lanes> tag;
  const std::size_t n = p.nodes;
  const std::size_t tail = n - Lanes;
  for (std::size_t r = first; r < end; ++r, out += n) {
    auto last = hn::LoadU(tag, out + tail);
    for (const auto [entry, column] : p.layout->row(r)) {
      const double* const slope = p.slopes + entry * n;
      const double* const x = p.change + column * n;
      last = hn::MulAdd(hn::LoadU(tag, slope + tail), hn::LoadU(tag, x + tail), last);
      for (std::size_t i = 0; i < tail; i += Lanes) {
        hn::StoreU(hn::MulAdd(hn::LoadU(tag, slope + i), hn::LoadU(tag, x + i), hn::LoadU(tag, out + i)), tag, out + i);
      }
    }
    hn::StoreU(last, tag, out + tail);
  }
}

}  // namespace

void row_products(const RowProducts& products, std::size_t first, std::size_t end, double* out) {
  row_products_with<hn::MaxLanes(hn::CappedTag<double, 8>())>(products, first, end, out);
}

}  // namespace sincconv::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sincconv::internal {

void add_row_products(const RowProducts& products, std::size_t first, std::size_t end, double* out) {
  static const auto chosen = SINCCONV_DISPATCH(row_products);
  chosen(products, first, end, out);
}

}  // namespace sincconv::internal
#endif
