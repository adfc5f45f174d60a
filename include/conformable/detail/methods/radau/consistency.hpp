// Solves for the unknowns that have no derivative of their own, where a run starts or restarts.
#ifndef CONFORMABLE_DETAIL_METHODS_RADAU_CONSISTENCY_HPP
#define CONFORMABLE_DETAIL_METHODS_RADAU_CONSISTENCY_HPP

#include <conformable/detail/methods/radau/ramp.hpp>
#include <conformable/detail/support/errors.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

namespace conformable::detail::radau {

template <class Real>
class consistency {
    using numbers = std::vector<Real>;

public:
    consistency(const mass<Real>& left, const newton_tools<Real>& tools, restart_terms<Real> terms,
                const Real* y)
        : equations_(left, tools, std::move(terms), y) {}

    /// Of several solutions it takes the one that a steep ramp leads to. If the ramp finds none,
    /// any will do.
    bool make_consistent(Real* y) {
        const numbers guess = ramp<Real>(equations_).guess();
        std::optional<bool> has_moved;
        if (guess != equations_.given())
            has_moved = search(guess, y);
        if (!has_moved)
            has_moved = search(equations_.given(), y);
        if (!has_moved)
            stop_method(
                "no state near this one is consistent. The equations for the unknowns that "
                "have no derivative of their own have no solution here, or need a better guess. If "
                "no action or stop has led here, the index becomes higher");
        return *has_moved;
    }

    void find_rate(const Real& ahead, Real* rate) {
        const numbers& y = equations_.given();
        if (!equations_.linearise(y) || !(equations_.is_confirmed() || change_at_kink(y)))
            refuse_index();
        numbers right = equations_.slope_at(y, 0);
        const numbers later =
            ahead != 0 && equations_.left().has_constraints ? equations_.slope_at(y, ahead) : right;
        for (std::size_t i = 0; i < y.size(); ++i) {
            if (equations_.left().is_constraint(i))
                right[i] = ahead != 0 && is_finite(later[i]) ? Real((later[i] - right[i]) / ahead)
                                                             : Real(0);
        }
        const numbers found = equations_.solved(right);
        std::copy(found.begin(), found.end(), rate);
    }

private:
    /// In tolerances. The change that is this small is still made.
    static constexpr double goal = 0.125;
    /// Of one search. A jump in a constraint that leaves no solution would be met for ever.
    static constexpr int most_kinks = 16;

    /// Newton's method from y, damped until the next change is the smaller (Deuflhard, Newton
    /// Methods for Nonlinear Problems, 3.3). Gives whether the given state had to change, or
    /// nothing if it fails. It throws if that state itself shows why.
    std::optional<bool> search(numbers y, Real* found) {
        const bool is_given = y == equations_.given();
        numbers residual = equations_.residual_at(y);
        if (is_given && !is_finite(largest_in(residual)))
            stop_method("the state or the system's value there is NaN or infinite");
        int kinks = 0;
        for (std::size_t round = 0; round < equations_.most_rounds(); ++round) {
            const bool is_first = is_given && round == 0;
            if (!equations_.linearise(y)) {
                if (is_first)
                    refuse_index();
                break;
            }
            numbers change = equations_.solved(residual);
            Real size = equations_.norm(change, y);
            const auto is_small = [&] { return size <= static_cast<Real>(goal); };
            if (!is_small() && is_finite(size) && take_part_of(change, size, y, residual))
                continue;
            // Rounding can make a singular matrix look regular, and the change is then wild.
            const bool is_confirmed = equations_.is_confirmed();
            const bool is_plain = is_small() && is_confirmed && equations_.is_confirmed(-1);
            if (const auto better = is_plain ? std::nullopt : change_at_kink(y)) {
                change = *better;
                size = equations_.norm(change, y);
            } else if (!is_confirmed && (is_first || is_small())) {
                refuse_index();
            } else if (!is_small()) {
                break;
            }
            y = moved_by(std::move(y), change, Real(1));
            if (is_small()) {
                std::copy(y.begin(), y.end(), found);
                return !is_first || size > negligible();
            }
            if (++kinks > most_kinks)
                break;
            residual = equations_.residual_at(y);
        }
        return std::nullopt;
    }

    /// At a kink in a constraint, K holds on one side or on neither. This gives Newton's change of
    /// y by the K of the side that does better. K must be regular on both, and keep its sign.
    std::optional<numbers> change_at_kink(const numbers& y) {
        constexpr double drift_of_fold = 1.5; // at least 2 from one side, and below 1 at a kink
        const std::array<numbers, 2> sides = equations_.sides();
        std::array<numbers, 2> answers;
        for (std::size_t k = 0; k < 2; ++k) {
            if (!is_finite(largest_in(sides[k])) || !equations_.linearise(sides[k]) ||
                !equations_.is_confirmed() ||
                !(equations_.drift_at(sides[1 - k]) < static_cast<Real>(drift_of_fold)))
                return std::nullopt;
            answers[k] = moved_by(sides[k], newton_change(sides[k]), Real(1));
        }
        // The steeper K hides a miss, so each judges both.
        std::array<running_max<Real>, 2> misses;
        for (const numbers& side : {sides[1], sides[0]}) {
            if (!equations_.linearise(side))
                return std::nullopt;
            for (std::size_t k = 0; k < 2; ++k)
                misses[k].add(equations_.norm(newton_change(answers[k]), y));
        }
        const bool is_second =
            !is_finite(misses[0].result()) || misses[1].result() < misses[0].result();
        return moved_by(answers[is_second ? 1 : 0], y, Real(-1));
    }

    /// In tolerances. A state that a user has made consistent need not change.
    Real negligible() const {
        return static_cast<Real>(equations_.left().has_constraints ? goal * goal * goal : 0);
    }

    numbers newton_change(const numbers& y) const {
        return equations_.solved(equations_.residual_at(y));
    }

    [[noreturn]] static void refuse_index() {
        stop_method("the equations do not fix the unknowns that have no derivative of their own: "
                    "the index is above 1 here. Differentiate each constraint until it holds such "
                    "an unknown, and use that in its place. If they do hold them, abs_tol may be "
                    "far above the scale on which they bend");
    }

    /// Moves y by the longest part of the change that brings it nearer, if there is one.
    bool take_part_of(const numbers& change, const Real& size, numbers& y,
                      numbers& residual) const {
        for (Real share = 1; share * size > static_cast<Real>(goal * goal); share /= 2) {
            numbers moved = moved_by(y, change, share);
            numbers next = equations_.residual_at(moved);
            if (const Real left = equations_.norm(equations_.solved(next), y);
                left < size && left <= (1 - share / 4) * size) {
                residual = std::move(next);
                y = std::move(moved);
                return true;
            }
        }
        return false;
    }

    restart_equations<Real> equations_;
};

} // namespace conformable::detail::radau

#endif
