// Measures how fast Newton's method contracts in a direction that its changes do not show.
//
// A Jacobian from a stiff moment damps the change of a part that is no longer stiff. The iteration
// then seems to have converged, with that part still at its first guess. So a stage is moved by a
// small vector v, and the matrix is asked to take that back. The share of v that is left is the
// contraction, which for such a part is 1. Repeating this with what is left finds the worst
// direction.
//
// The first of Newton's systems is real, so the imaginary part of its solve is free to carry v.
#ifndef CONFORMABLE_DETAIL_METHODS_RADAU_CONTRACTION_PROBE_HPP
#define CONFORMABLE_DETAIL_METHODS_RADAU_CONTRACTION_PROBE_HPP

#include <conformable/detail/equation/tau_form.hpp>
#include <conformable/detail/linear/solver.hpp>
#include <conformable/detail/methods/radau/stages.hpp>
#include <conformable/detail/state/norm.hpp>
#include <conformable/detail/state/perturbation.hpp>

#include <cstddef>

namespace conformable::detail::radau {

template <class Types>
class contraction_probe {
    using rows = layout<Types>;
    using real = typename rows::real;
    using column = complex_quad<real>;

public:
    void resize(std::size_t n) {
        v_.resize(n);
        push_.resize(n);
    }

    /// Chooses an irregular v that leads away from zero. Row i is moved by at most unit(i).
    template <class Units>
    CONFORMABLE_DETAIL_INLINE void begin(const real* y, std::size_t round, Units unit) {
        for (std::size_t i = 0; i < v_.size(); ++i)
            v_[i] = away_from_zero<real>(y[i], unit(i)) * shift_share<real>(i, round) * 2 / 3;
    }

    /// A row that is zero at every stage, with a slope of zero, has no change that could be damped.
    /// f need not be smooth there, as in an empty tank that drains like sqrt(y). An algebraic
    /// unknown comes to zero only as far as underflow.
    BOOST_NOINLINE void leave_out_idle_rows(stages<Types>& work, std::size_t count) {
        const real nothing = near_underflow<real>();
        for (std::size_t i = 0; i < v_.size(); ++i) {
            std::size_t k = 0;
            while (k < count && largest_magnitude(work.y(k)[i], work.f(k)[i]) < nothing)
                ++k;
            v_[i] = k == count ? real(0) : v_[i];
        }
    }

    /// Takes the change of f along v at stage `last`, and at every `stride`-th before it but the
    /// first. evaluate(k, state, slope) is f at the time of stage k. False if f fails there.
    template <class Evaluate>
    CONFORMABLE_DETAIL_INLINE bool push(stages<Types>& work, std::size_t last, std::size_t stride,
                                        Evaluate evaluate) {
        std::fill(push_.begin(), push_.end(), real(0));
        real* const moved = work.y(slot::probe);
        real total = 0;
        for (std::size_t k = last; k > 0; k -= stride) {
            const real* const y = work.y(k);
            for (std::size_t i = 0; i < v_.size(); ++i)
                moved[i] = y[i] + v_[i];
            work.use(slot::probe, [&](auto& state, auto& slope) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                evaluate(k, state, slope);
            });
            const real* const before = work.f(k);
            const real* const after = work.f(slot::probe);
            for (std::size_t i = 0; i < v_.size(); ++i)
                total += push_[i] += after[i] - before[i];
        }
        const std::size_t count = last / stride;
        count_ = static_cast<real>(count);
        return is_finite(total);
    }

    const real* shift() const { return v_.data(); }

    /// Puts the residual that v causes beside Newton's own. `weighed` is M v.
    CONFORMABLE_DETAIL_INLINE void add_residual(const row_scales<real>& scales, const real* weighed,
                                                column* residual) const {
        for (std::size_t i = 0; i < v_.size(); ++i)
            residual[i].im.set(0, scales.factor(i) * push_[i] -
                                      count_ * scales.shift(i)[0] * weighed[i]);
    }

    /// Takes its part out of the solution, and gives the contraction.
    template <class Units>
    CONFORMABLE_DETAIL_INLINE double take_contraction(column* change, Units unit) {
        running_max<real> left;
        for (std::size_t i = 0; i < v_.size(); ++i) {
            v_[i] = count_ * v_[i] + change[i].im[0];
            change[i].im.set(0, 0);
            left.add(abs(v_[i]) / unit(i));
        }
        const real factor = 1 / (left.result() + smallest_normal<real>());
        for (real& each : v_)
            each *= factor;
        return static_cast<double>(left.result());
    }

private:
    table<real, rows::size> v_;
    table<real, rows::size> push_;
    real count_ = 0;
};

} // namespace conformable::detail::radau

#endif
