// The trapezoidal rule for an inverse Laplace transform, on a parabola around the negative axis.
#ifndef CONFORMABLE_DETAIL_CALCULUS_PARABOLA_RULE_HPP
#define CONFORMABLE_DETAIL_CALCULUS_PARABOLA_RULE_HPP

#include <conformable/detail/calculus/complex_functions.hpp>
#include <conformable/detail/support/real.hpp>

#include <complex>

namespace conformable::detail {

/// Sums (1/2πi) ∫ e^s F(s) ds. With s = w², the parabola is the line Re w = c, and the nodes are
/// w = c ± i(k + 1/2)h. A pole of F may lie on either side, and adds a share of its residue.
template <class Real>
class parabola_rule {
public:
    using complex = std::complex<Real>;

    /// The parabola crosses the real axis at s = vertex. F grows at most as s^-order towards 0.
    parabola_rule(Real vertex, Real order) : c_(sqrt(vertex)) {
        // Within the strip |Re w - c| < d the integrand grows by e^growth, and the error of the
        // rule is e^(growth - 2πd/h).
        const Real digits = 2 - log(epsilon<Real>());
        strip_ = (std::min)(c_ * 4 / 5, sqrt(digits / 8));
        const Real growth = strip_ * (strip_ - 2 * c_) - 2 * order * log1p(-strip_ / c_);
        h_ = 2 * half_turn<Real> * strip_ / (digits + (std::max)(growth, Real(0)));
    }

    /// Whether a pole at w could be so close to a node that its share and the sum would cancel.
    bool grazes(const complex& w) const { return abs(w.real() - c_) < h_ / 8; }

    void move_right() { c_ += h_ / 3; }

    /// The share of the residue at w that the sum lacks: 0 far left of the line and 1 far right of
    /// it. With side = -1 it is the remainder, which the sum includes.
    complex share(const complex& w, Real side) const {
        const Real distance = w.real() - c_;
        if (distance < -strip_ || distance > 2 * strip_)
            return side * distance > 0 ? Real(1) : Real(0);
        return scaled_inverse(Real(1) + exp(-side * 2 * half_turn<Real> / h_ * (w - c_)));
    }

    /// The integrand maps s and log s to e^s F(s), and must fall beyond |s| = summit. If it is
    /// symmetric, F(conj s) = conj F(s), half of the nodes suffice.
    template <class Integrand>
    complex sum(const Integrand& integrand, Real summit, bool symmetric) const {
        using std::atan2;
        complex total;
        Real peak = 0;
        for (int k = 0;; ++k) {
            const complex w(c_, h_ * static_cast<Real>(2 * k + 1) / 2);
            const complex s = w * w;
            const complex log_s(log(norm(w)), 2 * atan2(w.imag(), c_));
            const complex upper = w * integrand(s, log_s);
            const complex lower =
                symmetric ? conj(upper) : conj(w) * integrand(conj(s), conj(log_s));
            total += upper + lower;
            const Real size = largest_part(upper) + largest_part(lower);
            peak = (std::max)(peak, size);
            if (!is_finite(size) || (norm(w) > summit && size <= epsilon<Real>() / 8 * peak))
                return h_ / half_turn<Real> * total;
        }
    }

private:
    Real c_;
    Real strip_ = 0;
    Real h_ = 0;
};

} // namespace conformable::detail

#endif
