// A second opinion on the error of a step.
//
// The estimate is one number for each row, and on a step over a sudden change in f it can vanish by
// chance. Such a step has a high term far above what the step before foretold, or
// comes after one that failed. Then the polynomial is also compared with f, between each two nodes.
//
// A constraint can have a second solution that goes on smoothly where the first one bends, beyond a
// pole at or near zero: 0 = h - x - K / h. So it is tested where its unknown changes sign.
#ifndef CONFORMABLE_DETAIL_METHODS_RADAU_INNER_CHECK_HPP
#define CONFORMABLE_DETAIL_METHODS_RADAU_INNER_CHECK_HPP

#include <conformable/detail/methods/radau/collocation.hpp>

#include <array>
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

/// Places in a step, from -1 at its start to 0.
template <class Real>
struct inner_points {
    std::array<Real, most_stages> places{};
    std::size_t count = 0;
    /// Unless it is null, only its constraints are tested, and a row is zero at each place.
    const mass<Real>* constraints = nullptr;
    std::array<std::size_t, most_stages> zero_rows{};
};

template <class Real>
inner_points<Real> between_nodes(const tableau<Real>& table) {
    inner_points<Real> points;
    for (std::size_t gap = 0; gap < table.stages; ++gap)
        points.places[points.count++] =
            ((gap == 0 ? Real(0) : table.nodes[gap - 1]) + table.nodes[gap]) / 2 - 1;
    return points;
}

/// They are fewer than the stages, so that a test of them leaves the last stage as it is.
template <class Types, class Derivative, class Real>
inner_points<Real> algebraic_zeros(collocation<Types, Derivative>& step, const tableau<Real>& table,
                                   const mass<Real>& left) {
    inner_points<Real> points;
    points.constraints = &left;
    const Real* const last = step.work().y(table.stages - 1);
    for (std::size_t i = 0; i < step.size() && points.count + 1 < table.stages; ++i) {
        const bool starts_below = step.y()[i] < 0;
        if (!left.is_constraint(i) || !(starts_below ? last[i] > 0 : last[i] < 0))
            continue;
        // Newton's method, within a bracket.
        Real before = -1;
        Real after = 0;
        Real s = last[i] / (step.y()[i] - last[i]);
        for (int round = 0; round < 8; ++round) {
            const auto [change, slope] = step.trial_at(i, s);
            ((last[i] + change < 0) == starts_below ? before : after) = s;
            const Real next = s - (last[i] + change) / slope;
            s = next >= before && next <= after ? next : Real((before + after) / 2);
        }
        points.zero_rows[points.count] = i;
        points.places[points.count++] = s;
    }
    return points;
}

/// In tolerances, for the step from τ. It spoils what `estimate_error` has left for `accept`.
template <class Types, class Derivative, class Equation, class Real, class Time>
BOOST_NOINLINE double inner_error(collocation<Types, Derivative>& step,
                                  const Derivative& derivative, jacobian<Types>& factored,
                                  const tableau<Real>& table, const Equation& f, const Time& tau,
                                  const Time& length, const inner_points<Real>& points) {
    const auto h = static_cast<Real>(length);
    stages<Types>& work = step.work();
    const Real* const last = work.y(table.stages - 1);
    for (std::size_t k = 0; k < points.count; ++k) {
        const Real& s = points.places[k];
        for (std::size_t i = 0; i < step.size(); ++i)
            work.y(k)[i] = last[i] + step.trial_at(i, s).change;
        // A harmless sin(z) / z must not see the zero itself.
        if (const std::size_t i = points.zero_rows[k]; points.constraints && work.y(k)[i] == 0)
            work.y(k)[i] = epsilon<Real>() * last[i];
        work.use(k, [&](auto& y, auto& slope) {
            f(y, slope, Time(tau + static_cast<Time>(Real(1 + s)) * length));
        });
        Real* const own = work.y(slot::probe);
        for (std::size_t i = 0; i < step.size(); ++i)
            own[i] = step.trial_at(i, s).slope / h;
        const Real* const left = step.times_mass(own);
        for (std::size_t i = 0; i < step.size(); ++i) {
            const bool is_tested = !points.constraints || points.constraints->is_constraint(i);
            work.f(k)[i] = is_tested ? Real(work.f(k)[i] - left[i]) : Real(0);
        }
    }
    running_max<Real> defect;
    for (std::size_t k = 0; k < points.count; ++k) {
        step.answer_to(derivative, factored, work.f(k));
        defect.add(step.norm(work.f(k)));
    }
    work.clear_slopes(0, table.stages);
    return static_cast<double>(defect.result());
}

} // namespace conformable::detail::radau

#endif
