// The base of the library's own dense steppers, which count their work.
#ifndef CONFORMABLE_DETAIL_ODEINT_COUNTING_STEPPER_HPP
#define CONFORMABLE_DETAIL_ODEINT_COUNTING_STEPPER_HPP

#include <conformable/detail/odeint/dense_stepper.hpp>

#include <cstddef>

namespace conformable::detail {

template <class Method>
class counting_stepper : public dense_stepper<Method> {
public:
    using dense_stepper<Method>::dense_stepper;

    /// Counts since construction. The integrate functions work on a copy unless given std::ref.
    std::size_t steps() const { return run_of(*this).work().steps; }
    std::size_t rejections() const { return run_of(*this).work().rejections; }
    std::size_t evaluations() const { return run_of(*this).work().evaluations; }
};

} // namespace conformable::detail

#endif
