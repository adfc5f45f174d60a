// The Mittag-Leffler function as the inverse Laplace transform of F(s) = s^(α-β) / (s^α - z).
#ifndef CONFORMABLE_DETAIL_CALCULUS_MITTAG_LEFFLER_CONTOUR_HPP
#define CONFORMABLE_DETAIL_CALCULUS_MITTAG_LEFFLER_CONTOUR_HPP

#include <conformable/detail/calculus/complex_functions.hpp>
#include <conformable/detail/calculus/parabola_rule.hpp>
#include <conformable/detail/calculus/reciprocal_gamma.hpp>
#include <conformable/detail/support/real.hpp>

#include <algorithm>
#include <complex>

namespace conformable::detail {

enum class contour_failure { none, overflow, phase_lost };

template <class Real>
struct contour_result {
    std::complex<Real> value;
    contour_failure failure = contour_failure::none;
};

/// The roots of s^α = z, where e^s F(s) has the residues e^s s^(1-β) / α. They are found in long
/// double, because e^s magnifies the rounding of s by |s|.
template <class Real>
class transform_poles {
public:
    using wide = wider_t<Real, long double>;

    /// There are none for α = 0.
    transform_poles(Real alpha, Real beta, const std::complex<wide>& log_z)
        : alpha_(static_cast<wide>(alpha)), beta_(static_cast<wide>(beta)), log_z_(log_z) {
        if (alpha == 0)
            return;
        // A larger radius gives the same result, and |s|² might overflow.
        const wide limit = alpha_ * static_cast<wide>(log(largest_finite<Real>()) / 4);
        log_radius_ = std::clamp(log_z.real(), -limit, limit) / alpha_;
        radius_ = exp(log_radius_);
    }

    Real radius() const { return static_cast<Real>(radius_); }

    bool graze(const parabola_rule<Real>& rule) const {
        bool found = false;
        for_each([&](wide /*angle*/, const std::complex<Real>& w) { found |= rule.grazes(w); });
        return found;
    }

    /// Adds each residue times the rule's share of it on this side.
    void add_residues(const parabola_rule<Real>& rule, Real side, contour_result<Real>& sum) const {
        for_each([&](wide angle, const std::complex<Real>& w) {
            const std::complex<Real> share = rule.share(w, side);
            if (largest_part(share) == 0)
                return;
            const std::complex<wide> exponent = std::polar(radius_, angle) - log(alpha_) +
                                                (1 - beta_) * std::complex(log_radius_, angle);
            // The error of s, from the rounding of z or from that of log s.
            const wide doubt =
                radius_ * (std::max)(static_cast<wide>(epsilon<Real>()), 256 * epsilon<wide>());
            if (exponent.real() + 8 * doubt < log(smallest_normal<wide>()))
                return;
            if (exponent.real() - 8 * doubt > log(largest_finite<wide>()))
                sum.failure = contour_failure::overflow;
            else if (doubt <= 1)
                sum.value += std::complex<Real>(std::complex<wide>(share) * exp(exponent));
            else if (sum.failure == contour_failure::none)
                sum.failure = contour_failure::phase_lost;
        });
    }

private:
    /// Visits arg s and √s. A root slightly beyond the cut |arg s| = π is visited too, so that an
    /// integer α has α roots however the angles round.
    template <class Visitor>
    void for_each(const Visitor& visit) const {
        constexpr wide turn = 2 * half_turn<wide>;
        const wide first = floor(-alpha_ / 2 - log_z_.imag() / turn) + 1;
        for (int k = 0; static_cast<wide>(k) < alpha_; ++k) {
            const wide phase = log_z_.imag() + turn * (first + static_cast<wide>(k));
            if (abs(phase) < 4 * alpha_)
                visit(phase / alpha_,
                      std::polar(sqrt(radius()), static_cast<Real>(phase / alpha_) / 2));
        }
    }

    wide alpha_;
    wide beta_;
    std::complex<wide> log_z_;
    wide log_radius_ = 0;
    wide radius_ = 0;
};

/// e^s s^p / (s^α - z).
template <class Real>
struct plain_integrand {
    using complex = std::complex<Real>;

    complex operator()(const complex& s, const complex& log_s) const {
        // For a tiny α, both s^α and z may be close to 1.
        const complex gap =
            4 * alpha < 1 ? complex_expm1(alpha * log_s) - z_minus_one : exp(alpha * log_s) - z;
        return exp(s + p * log_s) * scaled_inverse(gap);
    }

    Real alpha;
    Real p;
    complex z;
    complex z_minus_one = z - Real(1);
};

/// e^s [s^p / (s^α - z) - s^n / (s^m - z)] without cancellation, where n and m are the integers
/// nearest to p and α.
template <class Real>
struct difference_integrand {
    using complex = std::complex<Real>;

    complex operator()(const complex& s, const complex& log_s) const {
        complex power(1);
        for (int k = 0; k < alpha.whole; ++k)
            power *= s;
        const complex gap = power - z;
        const complex change = power * complex_expm1(alpha.rest * log_s);
        return exp(s + static_cast<Real>(p.whole) * log_s) * scaled_inverse(gap + change) *
               (complex_expm1(p.rest * log_s) - change * scaled_inverse(gap));
    }

    split_number<Real> alpha;
    split_number<Real> p;
    complex z;
};

/// E_(α,β)(z) for |z| ≥ 1/2. Where it is much smaller than its integrand, a part with a known
/// integral is taken out first.
template <class Real>
contour_result<Real> mittag_leffler_contour(Real alpha, Real beta, const std::complex<Real>& z) {
    using complex = std::complex<Real>;
    using wide = typename transform_poles<Real>::wide;
    const std::complex<wide> log_z = log(std::complex<wide>(z));
    const transform_poles<Real> poles(alpha, beta, log_z);
    const split_number<Real> a(alpha);
    const split_number<Real> b(beta);

    // The leading term for a large z, -1/(z Γ(β - α)), may vanish. It is taken out by
    // F(s) = [s^(2α-β) / (s^α - z) - s^(α-β)] / z, which keeps the residues.
    const split_number<Real> leading = b.plus(-1, a);
    const bool takes_leading =
        leading.whole <= 0 && largest_part(z) > 4 && poles.radius() > 2 * alpha - beta;
    const split_number<Real> p = split_number<Real>(0).plus(-1, b).plus(takes_leading ? 2 : 1, a);

    // If α and β are close to integers, every algebraic term may almost vanish. The transform at
    // those integers is taken out: it is rational, so its integral is the sum of its residues. For
    // α close to 0 it is s^n / (1 - z), and helps only away from z = 1.
    const bool takes_rational = 16 * largest_magnitude(a.rest, b.rest) < 1 && p.whole >= 0 &&
                                (a.whole > 0 || largest_part(z - Real(1)) > 4 * alpha);
    const transform_poles<Real> rational_poles(static_cast<Real>(takes_rational ? a.whole : 0),
                                               static_cast<Real>(b.whole), log_z);

    // The integrand cancels least on a parabola through its saddle point.
    const Real saddle = std::clamp(poles.radius(), beta - alpha, beta);
    parabola_rule<Real> rule((std::max)(saddle, Real(1)), beta);
    while (poles.graze(rule) || rational_poles.graze(rule))
        rule.move_right();

    const bool symmetric = z.imag() == 0;
    complex integral =
        takes_rational ? rule.sum(difference_integrand<Real>{a, p, z}, p.value(), symmetric)
                       : rule.sum(plain_integrand<Real>{alpha, p.value(), z}, p.value(), symmetric);
    if (takes_leading)
        integral = (integral - reciprocal_gamma<Real>(leading).value) * scaled_inverse(z);

    contour_result<Real> result{integral};
    poles.add_residues(rule, 1, result);
    rational_poles.add_residues(rule, -1, result);
    return result;
}

} // namespace conformable::detail

#endif
