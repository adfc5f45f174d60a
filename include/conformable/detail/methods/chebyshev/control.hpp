// Chooses the length of the next Chebyshev step, and how far below the tolerance it must stay.
#ifndef CONFORMABLE_DETAIL_METHODS_CHEBYSHEV_CONTROL_HPP
#define CONFORMABLE_DETAIL_METHODS_CHEBYSHEV_CONTROL_HPP

#include <conformable/detail/methods/chebyshev/recurrence.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

namespace conformable::detail::chebyshev {

/// At order 2, steps that each meet the tolerance add up to an error like its power 2/3. So each
/// must be stricter, the more tolerances the solution is large. All is done in double.
class control {
public:
    /// `precision` is the epsilon of the state.
    explicit control(double precision) : precision_(precision) {}

    /// The solution is so many tolerances large.
    void set_size(double size) { size_ = (std::max)(size, 1.0); }
    double size() const { return size_; }

    /// Whether rounding lets the steps be nearly as strict as they should.
    bool reaches_tolerance() const { return needed() < 100 * possible(); }

    /// About the error that the steps have added up to, in tolerances.
    double drift() const { return drift_; }

    /// By how much of itself the solution can change in a step.
    double change_per_step() const {
        return std::cbrt(aim / error_constant / (size_ * strictness()));
    }

    /// The rounding in a step grows with the square of its stages.
    double most_stages() const {
        return std::clamp(std::floor(std::sqrt(4 * possible() / strictness())), 10.0, 2000.0);
    }

    /// What an estimate, in tolerances, is in units of the error allowed in one step.
    double strictness() const {
        const double excess = drift_ / usual_drift;
        const double extra = excess < 1 ? 1 : (std::min)(std::pow(excess, 4.5), most_extra);
        return (std::max)(1.0, (std::min)(needed() * extra, possible()));
    }

    void forget_trend() { last_step_ = 0; }

    /// Both give the factor for the next step.
    double reject(double error) {
        last_step_ = 0;
        is_recovering_ = true;
        return std::clamp(std::cbrt(aim / error), 0.1, 0.8);
    }

    double accept(double error, double step) {
        // Errors fade as the run grows older, unless new ones keep coming.
        drift_ = drift_ * (age_ / (age_ + step)) + error / strictness();
        age_ += step;
        error = (std::max)(error, 1e-4);
        const double trend =
            last_step_ > 0 && error > 0.01 ? step / last_step_ * std::cbrt(last_error_ / error) : 1;
        last_step_ = step;
        last_error_ = (std::max)(error, 0.01);
        return std::clamp(std::cbrt(aim / error) * (std::min)(trend, 1.0), 0.2,
                          std::exchange(is_recovering_, false) ? 1.0 : 5.0);
    }

private:
    /// The errors then add up to about half a tolerance while the solution changes by itself.
    double needed() const { return (std::max)(1.0, 0.8 * std::sqrt(size_)); }
    double possible() const { return 1 / (16 * precision_ * size_); }

    static constexpr double aim = 0.5;
    /// A step is off by about this times the cube of its change per step.
    static constexpr double error_constant = 0.2;
    /// Beyond this, as over many periods of an oscillation, the steps get stricter still, at up to
    /// ten times the work.
    static constexpr double usual_drift = 4;
    static constexpr double most_extra = 1000;

    double precision_;
    double size_ = 1;
    double drift_ = 0;
    double age_ = 0;
    double last_step_ = 0;
    double last_error_ = 0;
    bool is_recovering_ = false;
};

} // namespace conformable::detail::chebyshev

#endif
