// The coefficients of the Runge-Kutta-Chebyshev method of order 2. See Sommeijer, Shampine and
// Verwer, Journal of Computational and Applied Mathematics 88 (1998), 315-326.
#ifndef CONFORMABLE_DETAIL_METHODS_CHEBYSHEV_RECURRENCE_HPP
#define CONFORMABLE_DETAIL_METHODS_CHEBYSHEV_RECURRENCE_HPP

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>

namespace conformable::detail::chebyshev {

/// With s stages a step h is stable for eigenvalues from 0 down to -stability_bound(s) / h.
inline double stability_bound(double stages) {
    return 0.65 * (stages * stages - 1);
}

inline double stages_for(double h_lambda) {
    return (std::max)(2.0, std::ceil(std::sqrt(h_lambda / 0.65 + 1)));
}

/// Chebyshev's T_j at one point, and its first two derivatives.
template <class Real>
struct polynomial {
    Real value;
    Real slope;
    Real bend;

    /// T_(j+1) = 2 x T_j - T_(j-1).
    polynomial next(const Real& x, const polynomial& before) const {
        return {2 * x * value - before.value, 2 * (value + x * slope) - before.slope,
                2 * (2 * slope + x * bend) - before.bend};
    }
};

/// With Z_j = Y_j - y, stage j is
///
///     Z_j = last Z_(j-1) + second_last Z_(j-2) + h (slope f(Y_(j-1)) + first_slope f(y)).
template <class Real>
struct stage_weights {
    Real last;
    Real second_last;
    Real slope;
    Real first_slope;
};

/// Gives the stages one after another, so that no table grows with their number.
template <class Real>
class recurrence {
public:
    /// It begins at stage 1, which is y + node() h f(y). Its w_0 damps every stiff mode.
    explicit recurrence(std::size_t stages)
        : w0_(1 + 2 / (13 * static_cast<Real>(stages * stages))), now_{w0_, 1, 0},
          b_(1 / (4 * w0_ * w0_)), last_b_(b_) {
        polynomial<Real> before = before_;
        polynomial<Real> end = now_;
        for (std::size_t j = 1; j < stages; ++j)
            before = std::exchange(end, end.next(w0_, before));
        w1_ = end.slope / end.bend;
    }

    /// The time of the present stage, as a share of the step.
    Real node() const { return w1_ * b_ * now_.slope; }

    stage_weights<Real> advance() {
        const Real a = 1 - b_ * now_.value;
        before_ = std::exchange(now_, now_.next(w0_, before_));
        const Real b = now_.bend / (now_.slope * now_.slope);
        const Real growth = 2 * b / b_;
        const Real second_last = -b / std::exchange(last_b_, std::exchange(b_, b));
        return {growth * w0_, second_last, growth * w1_, -a * growth * w1_};
    }

private:
    Real w0_;
    Real w1_ = 0;
    polynomial<Real> before_{1, 0, 0};
    polynomial<Real> now_;
    Real b_;
    Real last_b_;
};

} // namespace conformable::detail::chebyshev

#endif
