// How far each row is moved for the differences of a Jacobian.
#ifndef CONFORMABLE_DETAIL_METHODS_RADAU_DIFFERENCE_STEPS_HPP
#define CONFORMABLE_DETAIL_METHODS_RADAU_DIFFERENCE_STEPS_HPP

#include <conformable/detail/methods/radau/stages.hpp>
#include <conformable/detail/state/perturbation.hpp>
#include <conformable/detail/support/table.hpp>

#include <algorithm>
#include <cstddef>

namespace conformable::detail::radau {

template <class Types>
class difference_steps {
    using rows = layout<Types>;
    using real = typename rows::real;

public:
    /// What a row of this size counts as, if its absolute tolerance is `abs_tol`.
    static real size_for(const real& size, const real& abs_tol) {
        const real own = std::max<real>(size, std::min<real>(1 / (1024 * root()), 1024) * abs_tol);
        return own > sqrt(smallest_normal<real>()) ? own : real(sqrt(epsilon<real>()));
    }

    void resize(std::size_t n) {
        driven_.resize(n);
        sides_.resize(n);
    }
    void forget() {
        std::fill(driven_.begin(), driven_.end(), real(0));
        std::fill(sides_.begin(), sides_.end(), 0);
        variations_ = 0;
    }

    /// Beside a kink, the side of a difference decides. What Newton's method is slow to settle lies
    /// across the kink, so its signs are the sides of one slope, and their opposites those of the
    /// other. This takes the ones that are new for its largest row. Once both have been tried, it
    /// also changes between the usual length and a far shorter one, which stays clear of the kink.
    /// A side leads across zero, where f may not be defined, only as the `last_resort`.
    template <class Change>
    void vary(const real* y, Change change, bool last_resort) {
        ++variations_;
        clearance_ = last_resort ? 0 : far_from_zero;
        std::size_t largest = 0;
        for (std::size_t j = 0; j < sides_.size(); ++j)
            largest = abs(change(j)) > abs(change(largest)) ? j : largest;
        const int side = sides_[largest] != 0 ? sides_[largest] : away_from_zero(y[largest], 1);
        const real unit = -side * change(largest); // so that row's share is -side
        for (std::size_t j = 0; j < sides_.size(); ++j) {
            if (const real share = change(j) / unit; abs(share) > static_cast<real>(least_share))
                sides_[j] = away_from_zero(share, 1);
        }
    }

    /// Sets the increments: as a rule size(j) times the root of the precision. Near zero they lead
    /// away from it. They are exactly what the state will hold.
    template <class Sizes>
    void set(stages<Types>& work, const real* y, Sizes size) const {
        real* const steps = work.y(slot::increments);
        const real share = share_of_size();
        for (std::size_t j = 0; j < driven_.size(); ++j) {
            const real length = share * std::max<real>(size(j), driven_[j]);
            const real step = sides_[j] != 0 && abs(y[j]) >= clearance_ * length
                                  ? real(sides_[j] * length)
                                  : away_from_zero(y[j], length);
            steps[j] = static_cast<typename rows::part>(real(y[j] + step)) - y[j];
        }
    }

    /// A row that large terms hold near zero, as at the node of a wave, needs a step that outweighs
    /// their rounding. This takes those terms from a Jacobian, and gives whether one of its steps
    /// was far too short.
    template <class Pattern, class Stiffness>
    bool revise(const Pattern& shape, const real* entries, stages<Types>& work, const real* y,
                Stiffness stiffness) {
        real* const damping = work.y(slot::sums);
        std::fill(driven_.begin(), driven_.end(), real(0));
        for (std::size_t j = 0; j < driven_.size(); ++j) {
            shape.for_column(j, [&](std::size_t i, std::size_t place) {
                driven_[i] += abs(entries[place] * y[j]);
                if (i == j)
                    damping[j] = abs(entries[place]) + stiffness(j);
            });
        }
        const real* const steps = work.y(slot::increments);
        const real share = share_of_size();
        // Short of the usual step for that size, since the row itself may be far smaller.
        const real caution = sqrt(real(sqrt(root())));
        bool was_short = false;
        for (std::size_t j = 0; j < driven_.size(); ++j) {
            const real size = caution * driven_[j] / damping[j];
            driven_[j] = is_finite(size) ? size : real(0);
            was_short = was_short || share * driven_[j] > 64 * abs(steps[j]);
        }
        return was_short;
    }

private:
    /// In increments. The search for a structure goes half as far.
    static constexpr int far_from_zero = 128;
    /// A smaller part of a change may be what is left of the other directions.
    static constexpr double least_share = 1.0 / 64;

    static real root() { return sqrt(state_epsilon<typename Types::state_type, real>()); }
    /// A short difference still has a quarter of the digits.
    real share_of_size() const {
        return variations_ / 2 % 2 == 0 ? root() : real(root() * sqrt(root()));
    }

    table<real, rows::size> driven_; ///< the least size of each row
    table<int, rows::size> sides_;   ///< 0 for none in particular
    unsigned variations_ = 0;
    int clearance_ = far_from_zero;
};

} // namespace conformable::detail::radau

#endif
