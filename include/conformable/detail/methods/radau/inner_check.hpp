// A second opinion on the error of a step.
//
// The estimate is one number for each row, and on a step over a sudden change in f it can vanish by
// chance. Such a step has a last term far above what the step before foretold. Then the polynomial
// is also compared with f, halfway between two nodes.
#ifndef CONFORMABLE_DETAIL_METHODS_RADAU_INNER_CHECK_HPP
#define CONFORMABLE_DETAIL_METHODS_RADAU_INNER_CHECK_HPP

#include <conformable/detail/methods/radau/collocation.hpp>

#include <cstddef>

namespace conformable::detail::radau {

/// For a step whose error has been estimated, and that is `ratio` times as long as the last one.
template <class Types, class Derivative, class Real>
bool wants_inner_check(const collocation<Types, Derivative>& step, std::size_t stages,
                       const Real& ratio) {
    // In tolerances. A term c s^k is within c / 2^(2 k - 1) of a polynomial of lower degree.
    constexpr std::size_t harmless = 8;
    const Real last = step.trial_term_size(stages);
    if (last <= static_cast<Real>(harmless << (2 * stages - 1)))
        return false;
    Real foretold = step.term_size(stages);
    for (std::size_t k = 0; k < stages; ++k)
        foretold *= abs(ratio);
    return last > 2 * foretold;
}

/// In tolerances, for the step from τ. It spoils what `estimate_error` has left for `accept`.
template <class Types, class Derivative, class Equation, class Real, class Time>
BOOST_NOINLINE double inner_error(collocation<Types, Derivative>& step,
                                  const Derivative& derivative, jacobian<Types>& factored,
                                  const tableau<Real>& table, const Equation& f, const Time& tau,
                                  const Time& length) {
    const Real node = (table.nodes[table.stages / 2 - 1] + table.nodes[table.stages / 2]) / 2;
    const auto h = static_cast<Real>(length);
    stages<Types>& work = step.work();
    Real* const defect = work.y(1);
    for (std::size_t i = 0; i < step.size(); ++i) {
        Real y = 0;
        Real slope = 0;
        for (std::size_t k = table.stages; k > 0; --k) {
            y = y * (node - 1) + step.trial_coefficient(i, k);
            slope = slope * (node - 1) + static_cast<Real>(k) * step.trial_coefficient(i, k);
        }
        work.y(0)[i] = work.y(table.stages - 1)[i] + y * (node - 1);
        defect[i] = slope / h;
    }
    work.use(0, [&](auto& y, auto& slope) {
        f(y, slope, Time(tau + static_cast<Time>(node) * length));
    });
    for (std::size_t i = 0; i < step.size(); ++i)
        defect[i] -= work.f(0)[i];
    step.damp(derivative, factored, defect);
    return static_cast<double>(Real(abs(h) * step.norm(defect) / table.gamma[0]));
}

} // namespace conformable::detail::radau

#endif
