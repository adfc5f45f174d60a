// Work space that keeps a stepper small.
#ifndef CONFORMABLE_DETAIL_SUPPORT_BOX_HPP
#define CONFORMABLE_DETAIL_SUPPORT_BOX_HPP

#include <memory>
#include <type_traits>
#include <utility>
#include <vector>

namespace conformable::detail {

/// Whether a T is light, and has no surprises in its assignment.
template <class T>
inline constexpr bool is_light_v = std::is_trivially_copyable_v<T>&& std::is_copy_assignable_v<T> &&
                                   sizeof(T) <= 1024;
template <class T>
inline constexpr bool is_light_v<std::vector<T>> = std::is_trivially_copyable_v<T>;

/// Holds a T by value. odeint's drivers put several copies of a stepper on the stack, so a large T
/// goes on the heap. So does one with an assignment of its own: that of boost::multi_array needs
/// equal shapes, and some of odeint's steppers have none.
template <class T, bool Inline = is_light_v<T>>
class box {
public:
    box() : held_(std::make_unique<T>()) {}
    explicit box(const T& value) : held_(std::make_unique<T>(value)) {}
    template <class... Arguments>
    explicit box(std::in_place_t /*tag*/, Arguments&&... arguments)
        : held_(std::make_unique<T>(std::forward<Arguments>(arguments)...)) {}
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

/// Gives `to` the value of `from`, which is left with any value of the same shape.
template <class T, bool Inline>
void hand_over(box<T, Inline>& from, box<T, Inline>& to) {
    if constexpr (Inline && std::is_trivially_copyable_v<T>)
        to = from;
    else
        std::swap(from, to);
}

/// A box with a gap after it. Compilers merge the stores to adjacent small states into one wide
/// store, and the next step then waits for it: a quarter of a step on Lorenz's system.
template <class T>
class spaced_box : public box<T> {
    [[maybe_unused]] char gap_ = 0;
};

} // namespace conformable::detail

#endif
