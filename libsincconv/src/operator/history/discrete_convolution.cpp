#include "operator/history/discrete_convolution.hpp"

#include <algorithm>
#include <complex>
#include <unsupported/Eigen/FFT>

#include "sincconv/internal/simd.hpp"

namespace sincconv::internal {

struct DiscreteConvolution::Fourier {
  Eigen::FFT<double> fft{{}, Eigen::FFT<double>::HalfSpectrum};
  std::vector<std::complex<double>> kernel;
  std::vector<std::complex<double>> product;
};

DiscreteConvolution::DiscreteConvolution(std::span<const double> kernel, std::size_t columns)
    : kernel_(kernel), columns_(columns), fourier_(std::make_unique<Fourier>()) {}

DiscreteConvolution::DiscreteConvolution(const DiscreteConvolution& other)
    : DiscreteConvolution(other.kernel_, other.columns_) {
  sources_ = other.sources_;
  segments_ = other.segments_;
  settled_ = other.settled_;
}

DiscreteConvolution::~DiscreteConvolution() = default;

void DiscreteConvolution::deposit(std::size_t first, const Matrix& values) {
  sources_.resize(std::max(sources_.size(), (first + values.rows()) * columns_));
  for (std::size_t j = 0; j < values.rows(); ++j) {
    for (std::size_t c = 0; c < columns_; ++c) sources_[(first + j) * columns_ + c] += values(j, c);
  }
}

void DiscreteConvolution::settle(std::size_t end) {
  constexpr std::size_t shortest = 256;  // fewer sources are summed faster than transformed
  for (; settled_ + shortest <= end; settled_ += shortest) {
    Segment segment{settled_, shortest};
    for (; !segments_.empty() && segments_.back().length == segment.length; segments_.pop_back()) {
      segment = {segments_.back().begin, 2 * segment.length};
    }
    segments_.push_back(segment);
  }
  sources_.resize(std::max(sources_.size(), settled_ * columns_));
}

void DiscreteConvolution::copy_kernel(std::size_t first, std::size_t count) {
  window_.assign(count, 0);
  if (first < kernel_.size()) std::copy_n(&kernel_[first], std::min(count, kernel_.size() - first), window_.begin());
}

const Matrix& DiscreteConvolution::result(Segment& segment, std::size_t m) {
  const std::size_t n = segment.length;
  const auto [entry, is_new] = segment.results.try_emplace(m, n, columns_);
  if (!is_new) return entry->second;
  auto& [fft, kernel, product] = *fourier_;
  const auto size = static_cast<Eigen::Index>(2 * n);
  kernel.resize(n + 1);
  product.resize(n + 1);
  copy_kernel((m - 1) * n, 2 * n);
  fft.fwd(kernel.data(), window_.data(), size);
  for (std::size_t c = 0; c < columns_; ++c) {
    window_.assign(2 * n, 0);
    for (std::size_t j = 0; j < n; ++j) window_[j] = sources_[(segment.begin + j) * columns_ + c];
    fft.fwd(product.data(), window_.data(), size);
    for (std::size_t j = 0; j <= n; ++j) product[j] *= kernel[j];
    fft.inv(window_.data(), product.data(), size);
    std::copy_n(&window_[n], n, entry->second.column(c));
  }
  return entry->second;
}

// With the sources reversed, each column of the matrix is the one before it moved by one entry.
void DiscreteConvolution::add_unsettled(std::size_t first, Matrix& out) {
  const std::size_t end = sources_.size() / columns_;
  if (end == settled_) return;
  reversed_.reshape(end - settled_, columns_);
  for (std::size_t c = 0; c < columns_; ++c) {
    for (std::size_t j = 0; j < reversed_.rows(); ++j) reversed_(j, c) = sources_[(end - 1 - j) * columns_ + c];
  }
  copy_kernel(first + 1 - end, out.rows() + reversed_.rows());
  simd::multiply(out.rows(), reversed_.rows(), columns_, window_.data(), 1, reversed_.data(), reversed_.rows(),
                 out.data(), out.rows(), true);
}

void DiscreteConvolution::add(std::size_t first, Matrix& out) {
  for (Segment& segment : segments_) {
    for (std::size_t i = 0, count = 0; i < out.rows(); i += count) {
      const std::size_t index = first + i - segment.begin;
      const std::size_t row = index % segment.length;
      const Matrix& values = result(segment, index / segment.length);
      count = std::min(out.rows() - i, segment.length - row);
      for (std::size_t c = 0; c < columns_; ++c) {
        for (std::size_t k = 0; k < count; ++k) out(i + k, c) += values(row + k, c);
      }
    }
  }
  add_unsettled(first, out);
}

}  // namespace sincconv::internal
