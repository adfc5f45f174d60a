// The paper's predictor p: a running sum of its own, which follows a change that the caller makes
// to y between steps.
#ifndef CONFORMABLE_DETAIL_RUNNING_PREDICTOR_HPP
#define CONFORMABLE_DETAIL_RUNNING_PREDICTOR_HPP

#include <conformable/detail/components.hpp>
#include <conformable/detail/sizing.hpp>
#include <conformable/detail/state_space.hpp>

namespace conformable::detail {

/// One buffer holds p during a step and p - y between steps.
template <class State, class Space,
          bool Small = (is_small_v<State> && Space::template is_direct<State>)>
class running_predictor {
public:
    template <class In>
    void resize(const char* where, const In& y) {
        resize_like(where, p_, y);
    }

    /// p = y.
    template <class In>
    void restart(const Space& space, const In& y) {
        space.set_zero(p_, y);
    }

    /// Adds `increment` to p and calls use(p). If that throws, p is as it was.
    template <class In, class Term, class Use>
    CONFORMABLE_DETAIL_INLINE void advance(const Space& space, const In& y, Term increment,
                                           Use use) {
        space.combine(p_, once(p_), once(y), increment);
        try {
            use(p_);
        } catch (...) {
            space.combine(p_, once(p_), times(typename Space::value_type(-1), y),
                          times(-increment.weight, increment.state));
            throw;
        }
    }

    /// Ends the step with y = the sum of the terms.
    template <class Out, class... Terms>
    CONFORMABLE_DETAIL_INLINE void correct(const Space& space, Out& y, Terms... terms) {
        space.combine_and_subtract(y, p_, terms...);
    }

private:
    State p_{};
};

/// For a small state, storing p - y and loading it back would lengthen the chain of dependent
/// operations by half. This keeps p and the last y, so that only a predictable branch waits on it.
template <class State, class Space>
class running_predictor<State, Space, true> {
public:
    template <class In>
    void resize(const char* where, const In& y) {
        resize_like(where, p_, y);
    }

    template <class In>
    void restart(const Space& space, const In& y) {
        space.copy(y, p_);
        last_y_ = p_;
    }

    template <class In, class Term, class Use>
    CONFORMABLE_DETAIL_INLINE void advance(const Space& space, const In& y, Term increment,
                                           Use use) {
        State p{};
        space.copy(y, p);
        if (!CONFORMABLE_DETAIL_USUALLY(p == last_y_))
            follow(space, p);
        space.combine(p, once(p_), increment);
        use(p);
        space.copy(p, p_);
    }

    template <class Out, class... Terms>
    CONFORMABLE_DETAIL_INLINE void correct(const Space& space, Out& y, Terms... terms) {
        State sum{};
        space.combine(sum, terms...);
        space.copy(sum, last_y_);
        space.copy(sum, y);
    }

private:
    CONFORMABLE_DETAIL_INLINE void follow(const Space& space, const State& y) {
        space.combine(p_, once(p_), times(typename Space::value_type(-1), last_y_), once(y));
        space.copy(y, last_y_);
    }

    // The gaps stop compilers from merging the stores of an early and a late result into one, which
    // would make the early one late.
    State p_{};
    [[maybe_unused]] char gap_ = 0;
    State last_y_{};
    [[maybe_unused]] char end_gap_ = 0;
};

} // namespace conformable::detail

#endif
