// Chooses among several consistent states, by going to one along a ramp in place of a jump.
//
// The residual at the start is scaled down to zero, while the solution is followed (Deuflhard,
// Newton Methods for Nonlinear Problems, 5). From the state before an action, that moves M y along
// a straight line and keeps the constraints. K never changes its sign on such a path, so no step
// may change it much.
#ifndef CONFORMABLE_DETAIL_METHODS_RADAU_RAMP_HPP
#define CONFORMABLE_DETAIL_METHODS_RADAU_RAMP_HPP

#include <conformable/detail/methods/radau/restart_equations.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

namespace conformable::detail::radau {

template <class Real>
class ramp {
    using numbers = std::vector<Real>;

public:
    explicit ramp(restart_equations<Real>& equations) : equations_(equations) {}

    /// A state near the solution to which the ramp leads, or the given one if the ramp ends before.
    numbers guess() {
        const numbers& given = equations_.given();
        const numbers& last = equations_.last();
        if (last.empty())
            return end_from(given).value_or(given);
        std::optional<numbers> end = end_from(on_old_side(last));
        if (!end)
            return given;
        if (!equations_.left().has_constraints)
            return equations_.norm(moved_by(*end, given, Real(-1)), given) <= 1 ? given : *end;
        std::vector<char> is_held(given.size());
        for (const std::size_t j : equations_.left().matrix.columns.items)
            is_held[j] = 1;
        for (std::size_t j = 0; j < given.size(); ++j) {
            const auto has_moved = [&](const numbers& y) {
                return abs(y[j] - last[j]) > equations_.unit(j, last[j]);
            };
            // What an action has set without changing M y is a guess of its own.
            if (equations_.left().is_algebraic[j] == 0 || !has_moved(*end) ||
                (is_held[j] == 0 && has_moved(given)))
                (*end)[j] = given[j];
        }
        return *end;
    }

private:
    /// A long first step could land on another solution with the same K, as beside a sine.
    static constexpr double first_share = 1.0 / 256;
    static constexpr double most_drift = 0.6;
    static constexpr double drift_for_growth = 0.3;
    /// With less, the factors are kept.
    static constexpr double drift_for_factors = 0.02;
    static constexpr std::size_t most_zeros = 8;

    /// A jump in f can leave y beyond a fold, where K has the other sign than the run has had. The
    /// run's own K then leads back over it.
    numbers on_old_side(const numbers& start) {
        Real drift = equations_.recall(start) ? equations_.drift_at(start) : Real(0);
        if (!(drift > 1))
            return start;
        const auto change_at = [&](const numbers& y) {
            return equations_.solved(equations_.residual_at(y, start));
        };
        numbers change = change_at(start);
        // A switch may only have changed the sign of a constraint. The way then leads nowhere, or
        // often over zero to a solution that has no meaning.
        const Real farthest = 1024 * (1 + largest_in(start) + largest_in(change));
        numbers y = start;
        numbers step = moved_by(numbers(y.size()), change, Real(1 / drift));
        for (std::size_t round = 0; round < equations_.most_rounds(); ++round) {
            y = moved_by(y, step, Real(1));
            if (!(largest_in(y) < farthest) ||
                !std::equal(y.begin(), y.end(), start.begin(),
                            [](const Real& a, const Real& b) { return (a < 0) == (b < 0); }))
                break;
            if (drift = equations_.drift_at(y); drift < 1)
                return y;
            // On the way to the fold the residual grows.
            const numbers before = std::exchange(change, change_at(y));
            for (std::size_t j = 0; j < y.size(); ++j)
                step[j] = before[j] != 0 && change[j] / before[j] >= 1 ? Real(2 * step[j])
                                                                       : Real(change[j] / drift);
        }
        return start;
    }

    std::optional<numbers> end_from(numbers y) {
        const numbers first = equations_.residual_at(y);
        if (!is_finite(largest_in(first)) || !equations_.linearise(y))
            return std::nullopt;
        if (equations_.norm(equations_.solved(first), y) <= 1)
            return y;
        numbers residual = first;
        Real left = 1;
        auto share = static_cast<Real>(first_share);
        for (std::size_t round = 0; left > 0 && round < 3 * equations_.most_rounds(); ++round) {
            share = (std::min)(share, left);
            const auto change_for = [&](const numbers& whole) {
                return equations_.solved(moved_by(whole, first, Real(share - left)));
            };
            if (residual.empty())
                residual = equations_.residual_at(y);
            numbers next = moved_by(y, change_for(residual), Real(1));
            const numbers first_fix = change_for(equations_.residual_at(next));
            const numbers fixed = moved_by(next, first_fix, Real(1));
            const numbers second_fix = change_for(equations_.residual_at(fixed));
            Real drift = equations_.norm(second_fix, next) /
                         std::max<Real>(equations_.norm(first_fix, next), 4);
            if (drift <= static_cast<Real>(most_drift))
                drift = largest_magnitude(drift, drift_over(y, next, first_fix));
            if (drift <= static_cast<Real>(most_drift)) {
                next = moved_by(fixed, second_fix, Real(1));
            } else if (!(share * equations_.norm(equations_.solved(first), y) <= 1)) {
                // A step below the tolerance is always taken, since K jumps at a kink.
                share /= 2;
                continue;
            }
            y = std::move(next);
            residual.clear();
            left -= share;
            share *= drift <= static_cast<Real>(drift_for_growth) ? 2 : 1;
            if (left > 0 && !(drift <= static_cast<Real>(drift_for_factors)) &&
                !equations_.linearise(y))
                return std::nullopt;
        }
        return left > 0 ? std::nullopt : std::optional(y);
    }

    /// The largest at the end of a step, and well beyond its correction. A narrow pole is seen only
    /// where an unknown is zero.
    Real drift_over(const numbers& from, const numbers& to, const numbers& correction) const {
        const numbers beyond = moved_by(to, correction, Real(2));
        std::vector<numbers> looks{to, beyond};
        const numbers way = moved_by(beyond, from, Real(-1));
        for (std::size_t j = 0; j < from.size() && looks.size() < 2 + most_zeros; ++j) {
            if (const Real zero = -from[j] / way[j]; zero > 0 && zero < Real(1))
                looks.push_back(moved_by(from, way, zero));
        }
        running_max<Real> most;
        for (std::size_t k = 0; k < looks.size() && most.result() <= static_cast<Real>(most_drift);
             ++k)
            most.add(abs(equations_.drift_at(looks[k])));
        return most.result();
    }

    restart_equations<Real>& equations_;
};

} // namespace conformable::detail::radau

#endif
