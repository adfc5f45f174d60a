// Integrals over [0, 1], on Boost.Math's rules.
#ifndef CONFORMABLE_DETAIL_CALCULUS_QUADRATURE_HPP
#define CONFORMABLE_DETAIL_CALCULUS_QUADRATURE_HPP

#include <conformable/detail/support/real.hpp>

#include <boost/math/quadrature/gauss_kronrod.hpp>
#include <boost/math/quadrature/tanh_sinh.hpp>

#include <algorithm>
#include <vector>

namespace conformable::detail {

template <class Real>
struct quadrature {
    Real value = 0;
    Real error = 0;
    Real magnitude = 0; ///< the integral of |f|
};

/// For a kink or a jump: halves the piece with the largest error. Boost's own adaptive routine has
/// a limit on depth but none on work, and a jump needs a great depth.
template <class Real, class Function>
quadrature<Real> mean_by_bisection(const Function& f, const Real& precision) {
    struct piece : quadrature<Real> {
        Real centre;
        Real radius;
    };
    const auto measure = [&f](const Real& centre, const Real& radius) {
        piece part{{}, centre, radius};
        part.value = boost::math::quadrature::gauss_kronrod<Real, 31>::integrate(
            [&](Real x) -> Real { return radius * f(centre + radius * x); }, Real(-1), Real(1), 0,
            Real(0), &part.error, &part.magnitude);
        return part;
    };
    constexpr std::size_t most_pieces = 4000;
    std::vector<piece> pieces{measure(Real(1) / 2, Real(1) / 2)};
    for (;;) {
        quadrature<Real> total;
        for (const piece& part : pieces)
            total = {total.value + part.value, total.error + part.error,
                     total.magnitude + part.magnitude};
        if (total.error <= precision * total.magnitude || pieces.size() == most_pieces)
            return total;
        piece& worst =
            *std::max_element(pieces.begin(), pieces.end(),
                              [](const piece& a, const piece& b) { return a.error < b.error; });
        const Real radius = worst.radius / 2;
        const piece upper = measure(worst.centre + radius, radius);
        worst = measure(worst.centre - radius, radius);
        pieces.push_back(upper);
    }
}

/// The integral of f over [0, 1]. The tanh-sinh rule copes with any power of x at 0.
template <class Real, class Function>
quadrature<Real> mean_value(const Function& f) {
    // A smooth f needs few levels, and a rough one gains little from more.
    constexpr std::size_t levels = 10;
    thread_local boost::math::quadrature::tanh_sinh<Real> rule(levels);
    const Real precision = pow(epsilon<Real>(), Real(Real(2) / 3));

    // The rule's own interval is [-1, 1]; its second argument is the distance from the nearer end.
    quadrature<Real> smooth;
    smooth.value = rule.integrate(
        [&f](Real x, Real to_end) -> Real {
            return f(x < 0 ? Real(abs(to_end) / 2) : Real((1 + x) / 2)) / 2;
        },
        precision, &smooth.error, &smooth.magnitude);
    if (smooth.error <= precision * smooth.magnitude)
        return smooth;
    const quadrature<Real> rough = mean_by_bisection(f, precision);
    return rough.error < smooth.error ? rough : smooth;
}

} // namespace conformable::detail

#endif
