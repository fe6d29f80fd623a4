#include "batches.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "sincconv/internal/system.hpp"

namespace sincconv::python {
namespace {

using internal::Evaluator;
using internal::System;
using internal::Times;

class BatchedEvaluator final : public Evaluator {
 public:
  BatchedEvaluator(std::unique_ptr<Evaluator> inner, Batches& batches) : inner_(std::move(inner)), batches_(batches) {}

  void equations(const Times& times, const double* state, double* out) override {
    batches_.evaluate([&] { inner_->equations(times, state, out); });
  }
  void jacobian(const Times& times, const double* state, double* out) override {
    batches_.evaluate([&] { inner_->jacobian(times, state, out); });
  }
  void outputs(const Times& times, const double* state, double* out) override {
    batches_.evaluate([&] { inner_->outputs(times, state, out); });
  }

 private:
  std::unique_ptr<Evaluator> inner_;
  Batches& batches_;
};

class BatchedSystem final : public System {
 public:
  BatchedSystem(const Problem& inner, Batches& batches) : System(inner.system()), inner_(inner), batches_(batches) {}

  [[nodiscard]] std::unique_ptr<Evaluator> evaluator() const override {
    return std::make_unique<BatchedEvaluator>(inner_.system().evaluator(), batches_);
  }

 private:
  Problem inner_;
  Batches& batches_;
};

}  // namespace

std::size_t Batches::add(nb::handle function) {
  batches_.push_back({function});
  return batches_.size() - 1;
}

Problem Batches::batched(const Problem& problem) { return Problem(std::make_shared<BatchedSystem>(problem, *this)); }

void Batches::evaluate(const std::function<void()>& evaluation) {
  phase_ = Phase::noting;
  evaluation();
  phase_ = Phase::reading;
  if (std::ranges::any_of(batches_, [](const Batch& batch) { return !batch.times.empty(); })) {
    for (Batch& batch : batches_) answer(batch);
    evaluation();
  }
  phase_ = Phase::direct;
}

void Batches::call_real(Batch& batch, double t, std::span<const double> in, std::span<double> out) {
  if (phase_ != Phase::reading) {
    batch.times.push_back(t);
    batch.arguments.insert(batch.arguments.end(), in.begin(), in.end());
    batch.outputs = out.size();
    if (phase_ == Phase::noting) return;
    answer(batch);
  }
  if (batch.read + out.size() > batch.results.size()) throw std::logic_error("a call was not noted in its batch");
  std::copy_n(batch.results.data() + batch.read, out.size(), out.begin());
  batch.read += out.size();
}

void Batches::answer(Batch& batch) {
  const std::size_t count = batch.times.size();
  batch.read = 0;
  batch.results.clear();
  if (count == 0) return;
  const std::size_t inputs = batch.arguments.size() / count;
  const nb::gil_scoped_acquire locked;
  const auto results = nb::cast<Array<>>(batch.function(to_numpy(std::exchange(batch.times, {})),
                                                        to_numpy(std::exchange(batch.arguments, {}), {count, inputs})));
  if (results.size() != count * batch.outputs) throw std::logic_error("a batch has the wrong number of results");
  batch.results.assign(results.data(), results.data() + results.size());
}

}  // namespace sincconv::python
