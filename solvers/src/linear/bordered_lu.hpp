// A band with a few full rows and columns, as a mean field or a periodic boundary makes it.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "linear/sparse_lu.hpp"

namespace sincconv::internal {

/// Eliminates the band first, which leaves a small dense matrix for the border. Without a border it is a BandLu.
class BorderedLu final : public SparseLu {
 public:
  /// The pattern must outlive this object.
  BorderedLu(std::size_t size, std::span<const Entry> pattern);
  BorderedLu(const BorderedLu&) = delete;
  BorderedLu& operator=(const BorderedLu&) = delete;

  /// Rows are not exchanged between the band and the border. Where that loses the solution, it fails.
  bool factor(std::span<const Complex> values) override;
  void solve(std::span<Complex> b) override;
  [[nodiscard]] bool pivots_freely() const override { return border() == 0; }

  [[nodiscard]] BandLu::Signs negative_pivots() const;
  [[nodiscard]] std::size_t border() const { return size_ - inner_size_; }

  /// The numbers that the factors hold for each row.
  [[nodiscard]] std::size_t width() const { return band_->width() + border(); }

 private:
  [[nodiscard]] bool is_stable(std::span<const Complex> values);

  std::size_t size_;
  std::size_t inner_size_;
  std::span<const Entry> pattern_;
  std::vector<std::size_t> place_;  ///< of each unknown, with the border last
  std::vector<Entry> inner_pattern_;
  std::vector<Entry> corner_pattern_;
  std::optional<BandLu> band_;
  std::optional<BandLu> corner_;

  struct Coupling {
    Entry at;
    Complex value;
  };
  std::vector<Coupling> last_rows_;
  std::vector<Complex> last_columns_;  ///< after the band's inverse
  std::vector<Complex> work_;
};

}  // namespace sincconv::internal
