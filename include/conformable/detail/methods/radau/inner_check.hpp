// A second opinion on the error of a step.
//
// The estimate is one number for each row, and on a step over a sudden change in f it can vanish by
// chance. Such a step has a high term far above what the step before foretold, or
// comes after one that failed. Then the polynomial is also compared with f, between each two nodes.
#ifndef CONFORMABLE_DETAIL_METHODS_RADAU_INNER_CHECK_HPP
#define CONFORMABLE_DETAIL_METHODS_RADAU_INNER_CHECK_HPP

#include <conformable/detail/methods/radau/collocation.hpp>

#include <cstddef>

namespace conformable::detail::radau {

/// For a step whose error has been estimated, and that is `ratio` times as long as the last one.
template <class Types, class Derivative, class Real>
bool has_sudden_term(const collocation<Types, Derivative>& step, std::size_t stages,
                     const Real& ratio) {
    // `harmless` is in tolerances. A term c s^k is within c / 2^(2 k - 1) of a polynomial of lower
    // degree.
    const auto is_sudden = [&](std::size_t power, const Real& size, Real foretold,
                               double harmless) {
        if (size <= static_cast<Real>(harmless * static_cast<double>(1U << (2 * power - 1))))
            return false;
        for (std::size_t k = 0; k < power; ++k)
            foretold *= abs(ratio);
        return size > 2 * foretold;
    };
    // The last term vanishes near where the estimate does, and the one before it then does not.
    // That one often grows fast in a smooth solution too, so it must be far above its forecast.
    const auto [before_last, last] = step.trial_term_sizes(stages);
    const Real old_last = step.term_size(stages);
    const Real old_before_last =
        step.term_size(stages - 1) + static_cast<Real>(stages) * abs(ratio) * old_last;
    return is_sudden(stages, last, old_last, 2) ||
           is_sudden(stages - 1, before_last, 16 * old_before_last, 0.5);
}

/// In tolerances, for the step from τ. It spoils what `estimate_error` has left for `accept`.
template <class Types, class Derivative, class Equation, class Real, class Time>
BOOST_NOINLINE double inner_error(collocation<Types, Derivative>& step,
                                  const Derivative& derivative, jacobian<Types>& factored,
                                  const tableau<Real>& table, const Equation& f, const Time& tau,
                                  const Time& length) {
    const auto h = static_cast<Real>(length);
    stages<Types>& work = step.work();
    for (std::size_t gap = 0; gap < table.stages; ++gap) {
        const Real node = ((gap == 0 ? Real(0) : table.nodes[gap - 1]) + table.nodes[gap]) / 2;
        for (std::size_t i = 0; i < step.size(); ++i)
            work.y(gap)[i] = work.y(table.stages - 1)[i] + step.trial_at(i, node - 1).change;
        work.use(gap, [&](auto& y, auto& slope) {
            f(y, slope, Time(tau + static_cast<Time>(node) * length));
        });
        Real* const own = work.y(slot::probe);
        for (std::size_t i = 0; i < step.size(); ++i)
            own[i] = step.trial_at(i, node - 1).slope / h;
        const Real* const left = step.times_mass(own);
        for (std::size_t i = 0; i < step.size(); ++i)
            work.f(gap)[i] -= left[i];
    }
    running_max<Real> defect;
    for (std::size_t gap = 0; gap < table.stages; ++gap) {
        step.filter(derivative, factored, work.f(gap));
        defect.add(step.norm(work.f(gap)));
    }
    work.clear_slopes(0, table.stages);
    return static_cast<double>(Real(abs(h) * defect.result() / table.gamma[0]));
}

} // namespace conformable::detail::radau

#endif
