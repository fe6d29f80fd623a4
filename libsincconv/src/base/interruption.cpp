#include "sincconv/internal/interruption.hpp"

#include <utility>

namespace sincconv::internal {
namespace {

thread_local Interruption* innermost = nullptr;

}  // namespace

Interruption::Interruption(std::function<void()> check) : check_(std::move(check)), outer_(innermost) {
  innermost = this;
}

Interruption::~Interruption() { innermost = outer_; }

void Interruption::allow() {
  constexpr unsigned steps_per_check = 64;
  if (innermost != nullptr && ++innermost->steps_ % steps_per_check == 0) innermost->check_();
}

}  // namespace sincconv::internal
