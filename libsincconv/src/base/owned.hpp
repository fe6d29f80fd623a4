// Value semantics for objects that are known by an interface, so that what holds them can be copied by default.
#pragma once

#include <memory>
#include <utility>

namespace sincconv::internal {

/// A unique_ptr that copies what it points to, by its clone().
template <class Interface>
class Owned {
 public:
  Owned() = default;
  Owned(std::unique_ptr<Interface> object) : object_(std::move(object)) {}
  Owned(const Owned& other) : object_(other.object_ ? other.object_->clone() : nullptr) {}
  Owned(Owned&&) noexcept = default;
  Owned& operator=(Owned other) noexcept {
    object_ = std::move(other.object_);
    return *this;
  }
  ~Owned() = default;

  explicit operator bool() const { return object_ != nullptr; }
  Interface* operator->() const { return object_.get(); }
  Interface& operator*() const { return *object_; }

 private:
  std::unique_ptr<Interface> object_;
};

}  // namespace sincconv::internal
