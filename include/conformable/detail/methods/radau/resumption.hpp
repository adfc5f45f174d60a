// How radau goes on after a stop or an action, with the step that it had.
#ifndef CONFORMABLE_DETAIL_METHODS_RADAU_RESUMPTION_HPP
#define CONFORMABLE_DETAIL_METHODS_RADAU_RESUMPTION_HPP

#include <conformable/detail/methods/radau/collocation.hpp>

#include <algorithm>
#include <cstddef>
#include <functional>
#include <utility>

namespace conformable::detail::radau {

template <class Time>
class resumed_step {
public:
    /// The leg ends at τ. Steps that events cut short must not grow from leg to leg: far from its
    /// end, the polynomial of a step loses digits.
    void end_leg(const Time& tau) {
        longest_ = std::max<Time>(4 * abs(tau - leg_start_), longest_ / 2);
    }

    /// `step` is the one from before, or 0. Gives whether there is one to resume.
    bool begin_leg(const Time& tau, const Time& step) {
        leg_start_ = tau;
        step_ = (std::min)(longest_, step);
        return step_ != 0;
    }

    /// Its length, once; then 0.
    Time take() { return std::exchange(step_, 0); }

private:
    Time step_ = 0;
    Time longest_ = 0;
    Time leg_start_ = 0;
};

enum class resumed_slope { unfit, own, borrowed };

/// Sets the slope for a resumed step h, given that of f, and says whether the step serves.
///
/// In a stiff row, f magnifies the small error of y into a slope that the solution leaves at once.
/// To follow that would take a dozen short steps, so the slope is then borrowed from before, and
/// the first step is expected to absorb the error.
template <class Types, class Derivative, class Real>
resumed_slope resume_slope(collocation<Types, Derivative>& step, Derivative& derivative,
                           jacobian<Types>& factored, const tableau<Real>& table, const Real& h,
                           const Real* slope) {
    const std::size_t n = step.size();
    Real* const change = step.work().y(slot::change);
    Real* const stiff_part = step.work().y(slot::stiff_part);
    std::transform(slope, slope + n, step.slope(), change, std::minus<Real>());
    step.filter(derivative, factored, change);
    std::copy_n(change, n, stiff_part);
    step.filter(derivative, factored, stiff_part);
    std::transform(change, change + n, stiff_part, stiff_part, std::minus<Real>());
    // The change moves y by about h / γ times itself.
    if (!(abs(h) * step.norm(change) <= 4 * table.gamma[0])) {
        std::copy_n(slope, n, step.slope());
        return 2 * step.norm(stiff_part) <= step.norm(change) ? resumed_slope::own
                                                              : resumed_slope::unfit;
    }
    const Real absorbing = table.slope_of_jump / table.gamma[0];
    for (std::size_t i = 0; i < n; ++i)
        step.slope()[i] += change[i] + absorbing * stiff_part[i];
    return resumed_slope::borrowed;
}

} // namespace conformable::detail::radau

#endif
