// The steps of the central differences that give a Jacobian along a trajectory.
//
// A step must be short beside the distance over which f bends. That is usually the size of the
// component, but a phase grows without bound while f repeats every turn. So the bending is
// measured, from the second differences that come with the first ones for free.
#ifndef CONFORMABLE_DETAIL_LYAPUNOV_DIFFERENCE_STEPS_HPP
#define CONFORMABLE_DETAIL_LYAPUNOV_DIFFERENCE_STEPS_HPP

#include <conformable/detail/support/real.hpp>

#include <algorithm>
#include <cstddef>
#include <vector>

namespace conformable::detail {

template <class Real>
class difference_steps {
public:
    difference_steps(std::size_t n, const Real& roundoff)
        : roundoff_(roundoff), usual_(pow(roundoff, static_cast<Real>(0.38))), columns_(n),
          hidden_bends_(n, infinity<Real>()) {}

    /// The distance over which f bends along component j; infinite if it has not been seen to.
    Real bend_length(std::size_t j) const {
        return (std::min)(columns_[j].bend_length, hidden_bends_[j]);
    }

    /// For component j at this size. It balances the bending against the rounding of y.
    Real step(std::size_t j, const Real& size) const {
        const Real ratio = bend_length(j) / size;
        if (!(ratio < 1))
            return usual_ * size;
        const Real balanced = pow(Real(roundoff_ * ratio * ratio), Real(1) / 3);
        return size * std::clamp<Real>(balanced,
                                       std::min<Real>(least_roundings * roundoff_, usual_), usual_);
    }

    /// Takes in the sizes of a column's first and second difference. They count by the time that
    /// they stand for, since evaluations crowd at a kink of f.
    void note(std::size_t j, const Real& step, const Real& first, const Real& second,
              const Real& duration) {
        column& own = columns_[j];
        own.first += duration * first;
        own.second += duration * second;
        own.longest_step = (std::max)(own.longest_step, step);
    }

    /// Updates column j from what was noted. False if its step was far too long, and can be
    /// shorter.
    bool review(std::size_t j, const Real& size) {
        column& own = columns_[j];
        const column seen = own;
        own = {};
        if (seen.second > 0)
            own.bend_length = seen.longest_step * (seen.first + seen.second) / (2 * seen.second);
        return seen.longest_step <= longest_share * own.bend_length ||
               seen.longest_step <= 4 * step(j, size);
    }

    /// Second differences miss a bend that is odd about the point, as that of tanh at 0. So for a
    /// component that has shrunk to `recent`, the step is shortened by degrees: change(s) is the
    /// relative change in the column from step s to s / rung. Bending makes that fall like s²,
    /// and rounding makes it rise. Gives whether the step was too long.
    template <class Change>
    bool find_hidden_bend(std::size_t j, const Real& size, const Real& recent, Change change) {
        if (recent > 1024 * hidden_bends_[j])
            hidden_bends_[j] = infinity<Real>();
        if (!(rung * recent < size) || (is_finite(hidden_bends_[j]) && size <= hidden_bends_[j]))
            return false;
        const Real usual = step(j, size);
        Real last = 0;
        int falls = 0;
        for (Real s = usual; s > size * roundoff_; s /= rung) {
            const Real now = change(s);
            falls = abs(last - rung * rung * now) < last / 4 ? falls + 1 : 0;
            if (falls == 2) {
                const Real length = s / sqrt(now);
                if (usual <= longest_share * length)
                    return false;
                hidden_bends_[j] = length;
                return true;
            }
            last = now;
        }
        return false;
    }

    static constexpr int rung = 8;

private:
    struct column {
        Real bend_length = infinity<Real>();
        Real first = 0;
        Real second = 0;
        Real longest_step = 0;
    };

    /// A shorter step would leave the Jacobian under three digits.
    static constexpr int least_roundings = 1024;
    /// Of the bend length. The difference is then off by 2e-5.
    static inline const Real longest_share = static_cast<Real>(0.01);

    Real roundoff_;
    Real usual_;
    std::vector<column> columns_;
    std::vector<Real> hidden_bends_;
};

} // namespace conformable::detail

#endif
