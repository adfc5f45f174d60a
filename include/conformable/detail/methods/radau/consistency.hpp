// Solves for the unknowns that have no derivative of their own, where a run starts or restarts.
//
// Newton's matrix for that is K = M - weight J. With a mass matrix its rows are those of M, and
// those of the Jacobian of the constraints. The index is 1 if and only if it is regular (Hairer and
// Wanner, Solving Ordinary Differential Equations II, VI.1).
#ifndef CONFORMABLE_DETAIL_METHODS_RADAU_CONSISTENCY_HPP
#define CONFORMABLE_DETAIL_METHODS_RADAU_CONSISTENCY_HPP

#include <conformable/detail/linear/mass.hpp>
#include <conformable/detail/state/norm.hpp>
#include <conformable/detail/state/perturbation.hpp>
#include <conformable/detail/support/errors.hpp>

#include <algorithm>
#include <cstddef>
#include <numeric>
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
        : mass_(left), tools_(tools), terms_(std::move(terms)), n_(left.matrix.size()),
          before_(y, y + n_), y_(before_), sizes_(n_) {
        tools_.blurs.resize(n_);
        terms_.offsets.resize(n_);
        for (std::size_t i = terms_.weights.size(); i < n_; ++i)
            terms_.weights.push_back(left.is_constraint(i) ? 1 : 0);
    }

    /// Of several solutions it takes the one that Newton's path leads to, which is where a steep
    /// ramp in place of a jump would lead. If that path ends, any will do.
    bool make_consistent(Real* y) {
        const numbers guess = guess_after_action();
        for (const bool keeps_to_path : {true, false}) {
            y_ = keeps_to_path ? guess : before_;
            if (const std::optional<bool> has_moved = search(y, keeps_to_path))
                return *has_moved;
        }
        stop_method(
            "no state near this one is consistent. The equations for the unknowns that "
            "have no derivative of their own have no solution here, or need a better guess. If no "
            "action or stop has led here, the index becomes higher");
    }

    void find_rate(const Real& ahead, Real* rate) {
        linearise();
        require_index_one();
        numbers right = slope_at(y_, 0);
        const numbers later = ahead != 0 && mass_.has_constraints ? slope_at(y_, ahead) : right;
        for (std::size_t i = 0; i < n_; ++i) {
            if (mass_.is_constraint(i))
                right[i] = ahead != 0 && is_finite(later[i]) ? Real((later[i] - right[i]) / ahead)
                                                             : Real(0);
        }
        const numbers found = solved(right);
        std::copy(found.begin(), found.end(), rate);
    }

private:
    /// In tolerances. The change that is this small is still made.
    static constexpr double goal = 0.125;
    /// Each makes the steps of the differences 1e4 times as long.
    static constexpr int most_attempts = 7;

    /// A diode's exponential is left at one thermal voltage in each round.
    std::size_t most_rounds() const { return n_ < 1000 ? 400 : 40; }

    /// An action can carry a solution past another one. Unless it has set a guess of its own, the
    /// path therefore starts at the state from before it.
    numbers guess_after_action() {
        numbers guess = before_;
        bool has_acted = false;
        for (std::size_t j = 0; j < terms_.last.size(); ++j) {
            const bool has_moved = abs(terms_.last[j] - before_[j]) > unit(j);
            if (has_moved && mass_.is_algebraic[j] != 0)
                return guess;
            has_acted = has_acted || has_moved;
        }
        if (!has_acted)
            return guess;
        numbers found = y_ = terms_.last;
        try {
            search(found.data(), true);
        } catch (const method_stopped&) {
            // The action may have changed f too, so that the old state no longer suits it.
            return guess;
        }
        for (std::size_t j = 0; j < n_; ++j) {
            if (mass_.is_algebraic[j] != 0 && abs(found[j] - guess[j]) > unit_at(j, guess[j]))
                guess[j] = found[j];
        }
        return guess;
    }

    /// Newton's method, damped until the next change is the smaller (Deuflhard, Newton Methods for
    /// Nonlinear Problems, 3.3). Gives whether y had to change, or nothing if it fails.
    std::optional<bool> search(Real* y, bool keeps_to_path) {
        numbers residual = residual_at(y_);
        if (!is_finite(largest_in(residual)))
            stop_method("the state or the system's value there is NaN or infinite");
        for (std::size_t round = 0; round < most_rounds(); ++round) {
            if (!linearise() && round == 0)
                refuse_index();
            const numbers change = is_regular_ ? solved(residual) : numbers();
            const Real size = is_regular_ ? norm(change) : infinity<Real>();
            if (size <= static_cast<Real>(goal)) {
                require_index_one();
                // A state that a user has made consistent stays as it is.
                if (y_ == before_ &&
                    size <= static_cast<Real>(mass_.has_constraints ? goal * goal * goal : 0))
                    return false;
                std::transform(y_.begin(), y_.end(), change.begin(), y, std::plus<Real>());
                return true;
            }
            // Rounding can make a singular matrix look regular, and the change is then wild.
            const bool is_sound = round > 0 || is_confirmed();
            if (is_finite(size) && take_part_of(change, size, residual, keeps_to_path))
                continue;
            if (!is_sound && !keeps_to_path)
                refuse_index();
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

    void require_index_one() {
        if (!is_confirmed())
            refuse_index();
    }

    static Real largest_in(const numbers& x) {
        running_max<Real> most;
        for (const Real& each : x)
            most.add(abs(each));
        return most.result();
    }

    Real unit(std::size_t i) const { return unit_at(i, y_[i]); }
    Real unit_at(std::size_t i, const Real& value) const {
        return tools_.abs_tols[i] + tools_.relative * abs(value) +
               blur_in_tolerance * tools_.precision * tools_.blurs[i];
    }

    Real norm(const numbers& x) const {
        running_max<Real> most;
        for (std::size_t i = 0; i < n_; ++i)
            most.add(abs(x[i]) / unit(i));
        return most.result();
    }

    numbers slope_at(const numbers& y, const Real& ahead) const {
        const Real* const slope = tools_.evaluate(y.data(), ahead);
        return numbers(slope, slope + n_);
    }

    numbers residual_at(const numbers& y) const {
        numbers moved(n_);
        std::transform(y.begin(), y.end(), before_.begin(), moved.begin(), std::minus<Real>());
        numbers residual(n_);
        mass_.matrix.multiply(moved.data(), residual.data());
        const numbers slope = slope_at(y, 0);
        for (std::size_t i = 0; i < n_; ++i)
            residual[i] = terms_.weights[i] * (slope[i] - terms_.offsets[i]) - residual[i];
        return residual;
    }

    numbers solved(const numbers& right) const {
        std::vector<complex_quad<Real>> all(n_);
        for (std::size_t i = 0; i < n_; ++i)
            all[i].re.set(0, right[i]);
        tools_.solve(all.data());
        numbers x(n_);
        for (std::size_t i = 0; i < n_; ++i)
            x[i] = all[i][0];
        return x;
    }

    /// What y does if each row is off by an irregular share of its terms, for rows of these sizes.
    numbers response_to(const numbers& sizes, std::size_t pattern) const {
        numbers terms(n_);
        tools_.add_up(sizes.data(), terms.data());
        for (std::size_t i = 0; i < n_; ++i)
            terms[i] *= terms_.weights[i] * signed_shift_share<Real>(i, pattern);
        return solved(terms);
    }

    bool factor() const {
        numbers units(n_);
        std::vector<std::size_t> kinds(n_);
        std::iota(kinds.begin(), kinds.end(), std::size_t(0));
        for (std::size_t i = 0; i < n_; ++i)
            units[i] = unit(i);
        const std::vector<complex_quad<Real>> ones(n_, {quad<Real>(Real(1)), {}});
        return tools_.factor({ones.data(), terms_.weights.data(), kinds.data(), units.data()});
    }

    /// Factors K. An unknown that is zero beside larger terms, as in 0 = x + z - 1, needs a step
    /// that outweighs their rounding. Its size is known only once some step has.
    bool linearise() {
        Real growth = 1;
        for (int attempt = 0; attempt < most_attempts; ++attempt) {
            for (std::size_t j = 0; j < n_; ++j)
                sizes_[j] = size_for(j, growth);
            is_regular_ = tools_.differentiate(y_.data(), sizes_.data()) && factor();
            growth = is_regular_ ? Real(1) : Real(10'000 * growth);
            if (is_regular_ && measure_blurs())
                break;
        }
        return is_regular_;
    }

    Real size_for(std::size_t j, const Real& growth) const {
        const Real& abs_tol = tools_.abs_tols[j];
        const Real least = abs_tol > sqrt(smallest_normal<Real>()) ? abs_tol : tools_.precision;
        return largest_magnitude(y_[j], Real(1024 * growth * least),
                                 Real(tools_.blurs[j] / blurs_in_size));
    }

    /// Gives whether the steps of the differences were about right for them.
    bool measure_blurs() {
        numbers magnitudes(n_);
        for (std::size_t j = 0; j < n_; ++j)
            magnitudes[j] = abs(y_[j]);
        const numbers first = response_to(magnitudes, 0);
        const numbers second = response_to(magnitudes, 1);
        bool were_right = true;
        for (std::size_t j = 0; j < n_; ++j) {
            const Real blur = largest_magnitude(first[j], second[j]);
            tools_.blurs[j] = is_finite(blur) ? blur : Real(0);
            const Real ratio = size_for(j, 1) / sizes_[j];
            were_right = were_right && ratio <= 64 && 64 * ratio >= 1;
        }
        return were_right;
    }

    /// Whether K is truly regular, and not only by the errors of its differences. It must take back
    /// a longer step in the direction that it knows least well.
    bool is_confirmed() const {
        if (!is_regular_)
            return false;
        numbers shift = response_to(sizes_, 2);
        const auto length_of = [&](numbers x) {
            std::transform(x.begin(), x.end(), sizes_.begin(), x.begin(), std::divides<Real>());
            return largest_in(x);
        };
        const Real length = length_of(shift);
        if (length == 0)
            return true;
        const numbers here = residual_at(y_);
        for (const int side : {1, -1}) {
            numbers y = y_;
            const Real scale = static_cast<Real>(side * 7.3) * sqrt(tools_.precision) / length;
            for (std::size_t j = 0; j < n_; ++j)
                y[j] += scale * shift[j];
            numbers change = residual_at(y);
            std::transform(change.begin(), change.end(), here.begin(), change.begin(),
                           std::minus<Real>());
            change = solved(change);
            for (std::size_t j = 0; j < n_; ++j)
                change[j] += y[j] - y_[j];
            // The other side is for a step that leaves the domain of f.
            if (const Real left = length_of(change); is_finite(left))
                return 2 * left < abs(scale) * length;
        }
        return is_finite(length);
    }

    numbers moved_by(const numbers& change, const Real& share) const {
        numbers y = y_;
        for (std::size_t j = 0; j < n_; ++j)
            y[j] += share * change[j];
        return y;
    }

    /// Whether what is left of the change falls all the way, in each unknown that moves much. It
    /// rises again beyond a fold or a pole. A narrow pole is seen only where an unknown is zero.
    bool is_on_path(const numbers& change, const Real& size, const Real& share) const {
        constexpr std::size_t most_looks = 12;
        numbers looks{share / 4, share / 2, 3 * share / 4, share};
        std::vector<std::size_t> movers;
        for (std::size_t j = 0; j < n_; ++j) {
            if (8 * abs(change[j]) < (std::min)(Real(abs(y_[j]) + unit(j)), Real(size * unit(j))))
                continue;
            movers.push_back(j);
            if (const Real zero = -y_[j] / change[j];
                zero > 0 && zero < share && looks.size() < most_looks)
                looks.push_back(zero);
        }
        std::sort(looks.begin(), looks.end());
        numbers y = y_;
        numbers before = y_;
        const auto falls = [&](const numbers& from, const numbers& to) {
            return std::all_of(movers.begin(), movers.end(), [&](std::size_t j) {
                return (change[j] < 0 ? from[j] - to[j] : to[j] - from[j]) <=
                       (std::min)(unit_at(j, before[j]), unit_at(j, y[j]));
            });
        };
        numbers left = change;
        for (const Real& look : looks) {
            before = std::exchange(y, moved_by(change, look));
            const numbers last = std::exchange(left, solved(residual_at(y)));
            if (!falls(last, left))
                return false;
        }
        // Around the end it must fall in the algebraic unknowns alone, or K changes its sign.
        const auto beside = [&](int side) {
            numbers x = y;
            for (std::size_t j = 0; j < n_; ++j) {
                if (!mass_.has_constraints || mass_.is_algebraic[j] != 0)
                    x[j] += side * share / 64 * change[j];
            }
            return solved(residual_at(x));
        };
        return falls(beside(-1), left) && falls(left, beside(1));
    }

    /// Moves y by the longest part of the change that brings it nearer, if there is one.
    bool take_part_of(const numbers& change, const Real& size, numbers& residual,
                      bool keeps_to_path) {
        for (Real share = 1; share * size > static_cast<Real>(goal * goal); share /= 2) {
            numbers y = moved_by(change, share);
            numbers next = residual_at(y);
            if (const Real left = norm(solved(next));
                left < size && left <= (1 - share / 4) * size &&
                (!keeps_to_path || is_on_path(change, size, share))) {
                residual = std::move(next);
                y_ = std::move(y);
                return true;
            }
        }
        return false;
    }

    const mass<Real>& mass_;
    const newton_tools<Real>& tools_;
    restart_terms<Real> terms_;
    std::size_t n_;
    numbers before_;
    numbers y_;
    numbers sizes_; ///< by which the last differences were taken
    bool is_regular_ = false;
};

} // namespace conformable::detail::radau

#endif
