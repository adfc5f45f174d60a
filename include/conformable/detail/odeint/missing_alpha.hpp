// The refusal of a stepper that is made with no arguments, as odeint's can be.
#ifndef CONFORMABLE_DETAIL_ODEINT_MISSING_ALPHA_HPP
#define CONFORMABLE_DETAIL_ODEINT_MISSING_ALPHA_HPP

#include <exception>
#include <type_traits>

namespace conformable::detail {

/// What a default constructor delegates to. That constructor is a template with the parameter
/// `Never`, so that only a call of it fails.
template <class Stepper, class Never>
Stepper missing_alpha() {
    static_assert(!std::is_void_v<Never>,
                  "conformable: a stepper has no default alpha. Give it to the constructor, and "
                  "pass that stepper on: make_controlled(abs_tol, rel_tol, heun<State>(alpha)), or "
                  "rescaled(odeint's stepper, alpha)");
    std::terminate();
}

} // namespace conformable::detail

#endif
