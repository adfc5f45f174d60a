// Work space that keeps a stepper small.
#ifndef CONFORMABLE_DETAIL_BOX_HPP
#define CONFORMABLE_DETAIL_BOX_HPP

#include <memory>
#include <type_traits>
#include <utility>

namespace conformable::detail {

/// Holds a T by value. odeint's drivers put several copies of a stepper on the stack, so a large T
/// goes on the heap. So does one with an assignment of its own: that of boost::multi_array needs
/// equal shapes, and some of odeint's steppers have none.
template <class T, bool Inline = std::is_trivially_copyable_v<T>&& std::is_copy_assignable_v<T> &&
                                 sizeof(T) <= 1024>
class box {
public:
    box() : held_(std::make_unique<T>()) {}
    explicit box(const T& value) : held_(std::make_unique<T>(value)) {}
    box(const box& other) : box(*other) {}
    box(box&&) noexcept = default;
    box& operator=(const box& other) { return *this = box(other); }
    box& operator=(box&&) noexcept = default;

    T& operator*() { return *held_; }
    const T& operator*() const { return *held_; }
    T* operator->() { return held_.get(); }
    const T* operator->() const { return held_.get(); }

private:
    std::unique_ptr<T> held_;
};

template <class T>
class box<T, true> {
public:
    box() = default;
    explicit box(const T& value) : held_(value) {}

    T& operator*() { return held_; }
    const T& operator*() const { return held_; }
    T* operator->() { return &held_; }
    const T* operator->() const { return &held_; }

private:
    T held_{};
};

} // namespace conformable::detail

#endif
