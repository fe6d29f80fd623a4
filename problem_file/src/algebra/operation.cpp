#include "algebra/operation.hpp"

#include <complex>

#include "special/inverse_transform.hpp"
#include "special/special.hpp"

namespace sincconv::reader {
namespace {

constexpr double largest_product_power = 16;  // beyond it, pow is more accurate than repeated squaring

template <class Scalar>
Scalar whole_power(Scalar x, int exponent) {
  Scalar result = 1;
  for (int rest = std::abs(exponent); rest > 0; rest /= 2) {
    if (rest % 2 == 1) result *= x;
    if (rest > 1) x *= x;
  }
  return exponent < 0 ? Scalar(1) / result : result;
}

bool is_small_whole(double exponent) {
  return std::abs(exponent) <= largest_product_power && exponent == std::floor(exponent);
}

// The comparison that chooses must not swallow a NaN.
template <class Scalar>
Scalar choose(bool first, Scalar a, Scalar b) {
  return first || std::isnan(std::real(a)) ? a : b;
}

double find_row(const Table& table, double t) {
  const auto times = table.times();
  // The ends of an interval and of its table may differ by rounding.
  const double slack = 4 * time_resolution * std::max(std::abs(times.front()), std::abs(times.back()));
  if (!(t >= times.front() - slack && t <= times.back() + slack)) return not_a_number;
  return static_cast<double>(std::upper_bound(times.begin() + 1, times.end() - 1, t) - times.begin() - 1);
}

double piece_value(const Operation& operation, double row, double x) {
  if (std::isnan(row)) return row;
  auto c = operation.table->piece(static_cast<std::size_t>(row));
  for (std::uint32_t k = 0; k < operation.index; ++k) c = {c[1], 2 * c[2], 3 * c[3], 0};
  return c[0] + x * (c[1] + x * (c[2] + x * c[3]));
}

template <class Scalar>
struct Columns {
  const Scalar* __restrict a;
  const Scalar* __restrict b;
  Scalar* __restrict out;
  std::size_t count;

  template <class Function>
  void unary(Function f) const {
    for (std::size_t k = 0; k < count; ++k) out[k] = f(a[k]);
  }

  template <class Function>
  void binary(Function f) const {
    for (std::size_t k = 0; k < count; ++k) out[k] = f(a[k], b[k]);
  }
};

void raise(const Columns<double>& c, double p) {
  if (p == 2) return c.unary([](double x) { return x * x; });
  if (p == 3) return c.unary([](double x) { return x * x * x; });
  if (p == 4) return c.unary([](double x) { return (x * x) * (x * x); });
  if (p == 0.5) return c.unary([](double x) { return std::sqrt(x); });
  if (p == 1.5) return c.unary([](double x) { return x * std::sqrt(x); });
  if (p == -0.5) return c.unary([](double x) { return 1 / std::sqrt(x); });
  if (is_small_whole(p)) return c.unary([p](double x) { return whole_power(x, static_cast<int>(p)); });
  c.unary([p](double x) { return std::pow(x, p); });
}

// Those operations that read the same for real and complex values. Returns false for the others.
template <class Scalar>
bool arithmetic(Op op, const Columns<Scalar>& c) {
  using S = Scalar;
  switch (op) {
    case Op::add:
      c.binary([](S x, S y) { return x + y; });
      break;
    case Op::subtract:
      c.binary([](S x, S y) { return x - y; });
      break;
    case Op::multiply:
      c.binary([](S x, S y) { return x * y; });
      break;
    case Op::divide:
      c.binary([](S x, S y) { return x / y; });
      break;
    case Op::gate:
      c.binary([](S x, S y) { return x == 0.0 ? x : x * y; });
      break;
    case Op::min:
      c.binary([](S x, S y) { return choose(std::real(x) <= std::real(y), x, y); });
      break;
    case Op::max:
      c.binary([](S x, S y) { return choose(std::real(x) >= std::real(y), x, y); });
      break;
    case Op::abs:
      c.unary([](S x) { return std::abs(x); });
      break;
    case Op::re:
      c.unary([](S x) { return std::real(x); });
      break;
    case Op::im:
      c.unary([](S x) { return std::imag(x); });
      break;
    default:
      return false;
  }
  return true;
}

template <class Scalar>
bool analytic(const Operation& operation, const Columns<Scalar>& c) {
  using S = Scalar;
  const double order = operation.value.real();
  switch (operation.op) {
    case Op::power:
      c.binary([](S x, S y) { return std::pow(x, y); });
      break;
    case Op::exp:
      c.unary([](S x) { return std::exp(x); });
      break;
    case Op::expm1:
      c.unary([](S x) { return special::expm1(x); });
      break;
    case Op::log:
      if (c.b) {
        c.binary([](S x, S excess) { return std::abs(excess) < 0.5 ? special::log1p(excess) : std::log(x); });
      } else {
        c.unary([](S x) { return std::log(x); });
      }
      break;
    case Op::sin:
      c.unary([](S x) { return std::sin(x); });
      break;
    case Op::cos:
      c.unary([](S x) { return std::cos(x); });
      break;
    case Op::tan:
      c.unary([](S x) { return std::tan(x); });
      break;
    case Op::asin:
      c.unary([](S x) { return std::asin(x); });
      break;
    case Op::acos:
      c.unary([](S x) { return std::acos(x); });
      break;
    case Op::atan:
      c.unary([](S x) { return std::atan(x); });
      break;
    case Op::sinh:
      c.unary([](S x) { return std::sinh(x); });
      break;
    case Op::cosh:
      c.unary([](S x) { return std::cosh(x); });
      break;
    case Op::tanh:
      c.unary([](S x) { return std::tanh(x); });
      break;
    case Op::gamma:
      c.unary([](S x) { return special::gamma(x); });
      break;
    case Op::digamma:
      c.unary([](S x) { return special::digamma(x); });
      break;
    case Op::erf:
      c.unary([](S x) { return special::erf(x); });
      break;
    case Op::erfc:
      c.unary([](S x) { return special::erfc(x); });
      break;
    case Op::erfcx:
      c.unary([](S x) { return special::erfcx(x); });
      break;
    case Op::besselj:
      c.unary([order](S x) { return special::besselj(order, x); });
      break;
    case Op::besseli:
      c.unary([order](S x) { return special::besseli(order, x); });
      break;
    case Op::mittag_leffler:
      c.unary([&](S x) { return (*operation.function)(x); });
      break;
    default:
      return false;
  }
  return true;
}

Complex complex_power(Complex z, double p) {
  if (p == 0.5) return std::sqrt(z);
  if (is_small_whole(p)) return whole_power(z, static_cast<int>(p));
  const double angle = p * std::arg(z);
  return std::pow(std::abs(z), p) * Complex(std::cos(angle), std::sin(angle));
}

// Half the time of std::pow goes to the last digits of log |z| near 1, which the exponential does not need.
Complex complex_power(Complex z, Complex p) {
  const double square = z.real() * z.real() + z.imag() * z.imag();
  return std::isnormal(square) ? std::exp(p * Complex(std::log(square) / 2, std::arg(z))) : std::pow(z, p);
}

// Real arguments take the real function where it has a value, which is faster and leaves no imaginary rounding.
Complex complex_value(const Operation& operation, Complex a, const Complex* b) {
  if (operation.op == Op::conj) return std::conj(a);
  const bool on_real_parts = is_switch(operation.op) || operation.table != nullptr || operation.inverse != nullptr;
  if (on_real_parts || (a.imag() == 0 && (!b || b->imag() == 0))) {
    const double x = a.real();
    const double y = b ? b->real() : 0;
    double value = 0;
    apply(operation, &x, b ? &y : nullptr, &value, 1);
    if (on_real_parts || !std::isnan(value)) return value;
    a.imag(0);  // not −0: a branch cut belongs to its upper side
  }
  if (operation.op == Op::raise) return complex_power(a, operation.value.real());
  if (operation.op == Op::power && b != nullptr) return complex_power(a, *b);
  Complex value = not_a_number;
  analytic<Complex>(operation, {&a, b, &value, 1});
  return value;
}

}  // namespace

void apply(const Operation& operation, const double* a, const double* b, double* out, std::size_t count) {
  const Columns<double> c{a, b, out, count};
  if (arithmetic(operation.op, c)) return;
  switch (operation.op) {
    case Op::raise:
      return raise(c, operation.value.real());
    case Op::sign:
      return c.unary([](double x) { return x > 0 ? 1 : x < 0 ? -1 : x; });
    case Op::step:
      return c.unary([](double x) { return x >= 0 ? 1 : x < 0 ? 0 : x; });
    case Op::floor:
      return c.unary([](double x) { return std::floor(x); });
    case Op::conj:
      return c.unary([](double x) { return x; });
    case Op::inverse_transform:
      return c.unary([&](double t) { return (*operation.inverse)(t); });
    case Op::table_row:
      return c.unary([&](double t) { return find_row(*operation.table, t); });
    case Op::table_time:
      return c.unary([times = operation.table->times()](double row) {
        return std::isnan(row) ? row : times[static_cast<std::size_t>(row)];
      });
    case Op::table_value:
      return c.binary([&](double row, double x) { return piece_value(operation, row, x); });
    default:
      if (!analytic(operation, c)) std::fill_n(out, count, not_a_number);
  }
}

void apply(const Operation& operation, const Complex* a, const Complex* b, Complex* out, std::size_t count) {
  const Columns<Complex> c{a, b, out, count};
  if (arithmetic(operation.op, c)) return;
  if (operation.op == Op::raise && operation.value == 2.0) return c.unary([](Complex z) { return z * z; });
  for (std::size_t k = 0; k < count; ++k) out[k] = complex_value(operation, a[k], b ? b + k : nullptr);
}

}  // namespace sincconv::reader
