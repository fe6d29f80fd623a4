// The one place where a kernel's terms are read for what a solver wants to know of them.
#include "sincconv/internal/memory_operator.hpp"

#include <algorithm>
#include <cmath>
#include <variant>

#include "base/owned.hpp"
#include "operator/convolution.hpp"
#include "sincconv/internal/kernel_profile.hpp"
#include "sincconv/internal/log_power.hpp"
#include "sincconv/internal/store.hpp"

namespace sincconv::internal {
namespace {

template <class Given>
const Given* given(const KernelTerm& term) {
  const auto* shape = std::get_if<std::shared_ptr<const Given>>(&term.shape);
  return shape != nullptr ? shape->get() : nullptr;
}

/// Of the whole kernel, not of its real part.
Complex transform_of(std::span<const KernelTerm> terms, Complex s) {
  Complex sum = 0;
  for (const KernelTerm& term : terms) {
    Complex shape = std::holds_alternative<ImpulseShape>(term.shape) ? 1 : NAN;
    if (const auto* power = std::get_if<PowerShape>(&term.shape)) {
      shape = power->order == 1 ? 1.0 / (s + power->rate) : std::pow(s + power->rate, -power->order);
    } else if (const auto* transform = given<Transform>(term)) {
      transform->evaluate({&s, 1}, {&shape, 1});
    }
    sum += term.factor * shape * (term.delay > 0 ? std::exp(-term.delay * s) : 1);
  }
  return sum;
}

class KernelOperator final : public MemoryOperator {
 public:
  KernelOperator(const Kernel& kernel, std::vector<double>& initial, const Approximation& approximation, Store& store)
      : kernel_(kernel),
        real_(kernel.is_real()),
        length_(approximation.length),
        traits_(traits_of(kernel)),
        parts_(make_convolution(terms(), initial, approximation, store)) {
    parts_->add_narrow_lags(0, narrow_);
    traits_.delayed = traits_.delayed || !narrow_.empty();
  }

  [[nodiscard]] std::unique_ptr<MemoryOperator> clone() const override {
    return std::make_unique<KernelOperator>(*this);
  }

  void prepare(const Panel& panel, Matrix& weights, Matrix& past) override { parts_->prepare(panel, weights, past); }
  void append(const Panel& panel, const Matrix& integrands) override { parts_->append(panel, integrands); }
  void add_inner_errors(const Panel& panel, const Matrix& integrands, std::span<double> errors) override {
    parts_->add_inner_errors(panel, integrands, errors);
  }

  bool shift(std::size_t column, double amount) override { return parts_->shift(column, amount); }

  [[nodiscard]] const MemoryTraits& traits() const override { return traits_; }
  [[nodiscard]] std::size_t size() const override { return parts_->size(); }
  [[nodiscard]] bool prefers_even_panels() const override { return parts_->prefers_even_panels(); }
  [[nodiscard]] double singular_exponent() const override { return parts_->singular_exponent(); }
  [[nodiscard]] double mass(double lag) const override { return parts_->mass(lag); }
  [[nodiscard]] double transform(double s) const override { return parts_->transform(s); }

  [[nodiscard]] BreakpointImages images() const override {
    BreakpointImages images;
    images.narrow = narrow_;
    for (const KernelTerm& term : terms()) {
      images.sharp.push_back(term.delay);
      if (const auto* function = given<LagFunction>(term)) {
        for (const double lag : function->breakpoints) images.sharp.push_back(term.delay + lag);
        for (const double lag : function->waypoints) images.narrow.push_back(term.delay + lag);
      } else if (const auto* table = given<Table>(term)) {
        for (const double lag : table->times()) images.rows.push_back(term.delay + lag);
      }
    }
    return images;
  }

  [[nodiscard]] Complex transform(Complex s) const override {
    const Complex whole = transform_of(terms(), s);
    return real_ ? whole : (whole + std::conj(transform_of(terms(), std::conj(s)))) / 2.0;
  }

  [[nodiscard]] double transform_bound(double radius) const override {
    double sum = 0;
    for (const KernelTerm& term : terms()) {
      const auto* power = std::get_if<PowerShape>(&term.shape);
      // Lags beyond 1/|s| mostly cancel; doubling allows for what does not.
      if (power == nullptr) return 2 * mass(std::min(term.delay + 1 / radius, length_));
      const double resonance = std::abs(power->rate.imag()) + std::max(0.0, -power->rate.real());
      const double distance = std::max({radius - resonance, power->rate.real(), 1 / length_});
      sum += (std::abs(term.factor.real()) + std::abs(term.factor.imag())) * std::pow(distance, -power->order);
    }
    return sum;
  }

 private:
  [[nodiscard]] std::span<const KernelTerm> terms() const { return KernelAccess::terms(kernel_); }

  Kernel kernel_;
  bool real_;
  double length_;
  MemoryTraits traits_;
  Owned<Convolution> parts_;
  std::vector<double> narrow_;
};

}  // namespace

Kernel with_impulses_split(const Kernel& kernel, double length, Store& store) {
  const auto terms = KernelAccess::terms(kernel);
  const auto may_hide = [](const KernelTerm& term) {
    return given<Transform>(term) != nullptr && !log_power_order(term.shape);
  };
  if (std::ranges::none_of(terms, may_hide)) return kernel;
  return *store.get<Kernel>({Store::Piece::split_kernel, {length}, {}, kernel}, [&] {
    return std::make_shared<Kernel>(KernelAccess::make(split_impulses(terms, length)));
  });
}

MemoryTraits traits_of(const Kernel& kernel) {
  const auto terms = KernelAccess::terms(kernel);
  MemoryTraits traits;
  for (const KernelTerm& term : terms) {
    const auto* power = std::get_if<PowerShape>(&term.shape);
    const bool undelayed_power = power != nullptr && term.delay == 0;
    const bool impulse = std::holds_alternative<ImpulseShape>(term.shape);
    const bool delayed = term.delay > 0 && !impulse;
    const bool cut_off = delayed && terms.size() > 1;
    if (impulse) traits.impulses.push_back({term.factor.real(), term.delay});
    const bool logarithm = term.delay == 0 && log_power_order(term.shape);
    traits.power = traits.power && (logarithm || (undelayed_power && power->rate == 0.0));
    traits.logarithm = traits.logarithm || logarithm;
    traits.fades = terms.size() == 1 && undelayed_power && power->order <= 1 && power->rate.imag() == 0;
    traits.cancels = traits.cancels || cut_off || (power != nullptr ? power->order != 1 : !impulse);
    traits.delayed = traits.delayed || term.delay > 0;
    traits.cut_off = traits.cut_off || cut_off;
    traits.has_spectrum =
        traits.has_spectrum && term.delay == 0 && given<LagFunction>(term) == nullptr && given<Table>(term) == nullptr;
  }
  traits.only_impulses = !terms.empty() && traits.impulses.size() == terms.size();
  return traits;
}

std::unique_ptr<MemoryOperator> convolution_with(const Kernel& kernel, std::vector<double>& initial,
                                                 const Approximation& approximation, Store& store) {
  return std::make_unique<KernelOperator>(kernel, initial, approximation, store);
}

}  // namespace sincconv::internal
