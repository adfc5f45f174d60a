// Solves for the unknowns that have no derivative of their own, where a run starts or restarts.
#ifndef CONFORMABLE_DETAIL_METHODS_RADAU_CONSISTENCY_HPP
#define CONFORMABLE_DETAIL_METHODS_RADAU_CONSISTENCY_HPP

#include <conformable/detail/methods/radau/ramp.hpp>
#include <conformable/detail/support/errors.hpp>

#include <algorithm>
#include <cstddef>
#include <functional>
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
        equations_.linearise(y);
        require_index_one();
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

    /// Newton's method from y, damped until the next change is the smaller (Deuflhard, Newton
    /// Methods for Nonlinear Problems, 3.3). Gives whether the given state had to change, or
    /// nothing if it fails. It throws if that state itself shows why.
    std::optional<bool> search(numbers y, Real* found) {
        const bool is_given = y == equations_.given();
        numbers residual = equations_.residual_at(y);
        if (is_given && !is_finite(largest_in(residual)))
            stop_method("the state or the system's value there is NaN or infinite");
        for (std::size_t round = 0; round < equations_.most_rounds(); ++round) {
            const bool is_first = is_given && round == 0;
            if (!equations_.linearise(y)) {
                if (is_first)
                    refuse_index();
                break;
            }
            const numbers change = equations_.solved(residual);
            const Real size = equations_.norm(change, y);
            if (size <= static_cast<Real>(goal)) {
                require_index_one();
                // A state that a user has made consistent stays as it is.
                if (is_first &&
                    size <= static_cast<Real>(equations_.left().has_constraints ? goal * goal * goal
                                                                                : 0))
                    return false;
                std::transform(y.begin(), y.end(), change.begin(), found, std::plus<Real>());
                return true;
            }
            if (is_finite(size) && take_part_of(change, size, y, residual))
                continue;
            // Rounding can make a singular matrix look regular, and the change is then wild.
            if (is_first)
                require_index_one();
            break;
        }
        return std::nullopt;
    }

    [[noreturn]] static void refuse_index() {
        stop_method("the equations do not fix the unknowns that have no derivative of their own: "
                    "the index is above 1 here. Differentiate each constraint until it holds such "
                    "an unknown, and use that in its place. If they do hold them, abs_tol may be "
                    "far above the scale on which they bend");
    }

    void require_index_one() const {
        if (!equations_.is_confirmed())
            refuse_index();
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
