#ifndef CONFORMABLE_STURM_LIOUVILLE_HPP
#define CONFORMABLE_STURM_LIOUVILLE_HPP

#include <conformable/detail/boundary/spectrum.hpp>
#include <conformable/solution.hpp>
#ifdef CONFORMABLE_SEPARATE_COMPILATION
#include <conformable/detail/compiled/boundary.hpp>
#include <conformable/detail/compiled/solving.hpp>
#endif

#include <boost/mp11/utility.hpp>

#include <array>
#include <cstddef>
#include <functional>
#include <stdexcept>
#include <type_traits>
#include <utility>

namespace conformable {

/// The eigenvalue problem -T_α (p T_α y) + q y = λ w y between t0 and t1, with y = 0 at both ends
/// unless you set other conditions.
///
///     sturm_liouville problem(0.8, 1, [](double t) { return t * t; }, 1, 0.0, 1.0);
///     double lambda = problem.eigenvalue(3);
///
/// It computes in double, unless you name another Real. Each of p, q and w is a number or a
/// function of t. None is called at an end. p and w must be positive inside the interval; otherwise
/// it throws std::invalid_argument. See docs/boundary-values.md.
template <class Real = double>
class sturm_liouville {
    static_assert(detail::is_real_v<Real>, "conformable: Real must be a real floating-point type");

public:
    /// y and p T_α y.
    using state_type = std::array<Real, 2>;

    template <class Alpha, class P, class Q, class W>
    sturm_liouville(const Alpha& alpha, P p, Q q, W w, const boost::mp11::mp_identity_t<Real>& t0,
                    const boost::mp11::mp_identity_t<Real>& t1)
        : problem_{fractional_order<Real>(detail::single_order<Real>(name, alpha).orders()[0])
                       .with_terminal(detail::terminal_of<Real>(alpha)),
                   function_of(std::move(p)),
                   function_of(std::move(q)),
                   function_of(std::move(w)),
                   t0,
                   t1} {
        const detail::boundary::domain<Real> where(name, problem_.alpha, t0, t1);
        for (const Real& tau : where.even_mesh(first_look)) {
            if (tau != where.walls().front().tau && tau != where.walls().back().tau)
                detail::boundary::coefficients<Real>::at(problem_, where.time_at(tau, 0));
        }
    }

    /// Sets the condition a y + b p T_α y = 0 at t0.
    sturm_liouville& left(const Real& a, const Real& b) {
        problem_.left = condition_of(a, b);
        return *this;
    }

    /// The same at t1.
    sturm_liouville& right(const Real& a, const Real& b) {
        problem_.right = condition_of(a, b);
        return *this;
    }

    /// The one whose eigenfunction has `index` zeros inside the interval, to about ten digits.
    /// Throws std::runtime_error if it cannot be found.
    Real eigenvalue(std::size_t index) const {
#ifdef CONFORMABLE_SEPARATE_COMPILATION
        if constexpr (std::is_same_v<Real, double>)
            return detail::compiled::eigenvalue(problem_, index);
        else
#endif
            return detail::boundary::mode_finder<Real>(problem_, index).eigenvalue();
    }

    /// It is positive beside t0, and the integral of w y² (t - a)^(α-1) dt is 1.
    solution<state_type, Real> eigenfunction(std::size_t index) const {
#ifdef CONFORMABLE_SEPARATE_COMPILATION
        if constexpr (std::is_same_v<Real, double>)
            return solution<state_type, Real>(detail::compiled::record_as<state_type>(
                detail::compiled::eigenfunction(problem_, index)));
        else
#endif
            return solution<state_type, Real>(
                detail::boundary::mode_finder<Real>(problem_, index).eigenfunction(state_type{}));
    }

private:
    static constexpr const char* name = detail::boundary::spectral_name;
    /// The coefficients are tested at so many places at once, and later wherever they are used.
    static constexpr std::size_t first_look = 240;

    template <class Coefficient>
    static std::function<Real(Real)> function_of(Coefficient given) {
        static_assert(std::is_invocable_r_v<Real, Coefficient&, Real> ||
                          std::is_convertible_v<Coefficient, Real>,
                      "conformable: each of p, q and w must be a number, or a function of t that "
                      "returns one");
        if constexpr (std::is_invocable_v<Coefficient&, Real>)
            return given;
        else
            return [value = static_cast<Real>(given)](Real /*t*/) { return value; };
    }

    static typename detail::spectral_problem<Real>::condition condition_of(const Real& a,
                                                                           const Real& b) {
        if (!detail::is_finite(a) || !detail::is_finite(b) || (a == 0 && b == 0))
            detail::throw_error<std::invalid_argument>(
                name, "a and b must be finite, and not both zero, got ", a, " and ", b);
        const Real size = detail::largest_magnitude(a, b);
        return {a / size, b / size};
    }

    detail::spectral_problem<Real> problem_;
};

} // namespace conformable

#endif
