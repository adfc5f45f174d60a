// Notices when implicit steps damp a disturbance that should grow.
//
// While that is below the tolerance it does not limit the steps, and a long one damps every mode.
// All runs would so stay on an equilibrium that has lost its stability, and would agree.
#ifndef CONFORMABLE_DETAIL_CHECK_GROWTH_WATCH_HPP
#define CONFORMABLE_DETAIL_CHECK_GROWTH_WATCH_HPP

#include <conformable/detail/linear/eigenvalues.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

namespace conformable::detail {

/// Adds up a rate of growth that is sampled now and then.
class growth_sum {
public:
    /// Whether an error would have grown enough to show.
    bool matters() const { return logarithm_ > most_logarithm; }

    /// After a step h, in a run of this length. Gives whether a sample is due.
    bool pass(double h, double length) {
        const bool is_due = is_due_after(h, length);
        unseen_ += h;
        ++steps_;
        return is_due;
    }

    bool is_due_after(double h, double length) const {
        return steps_ + 1 >= most_unseen_steps || fewest_samples * (unseen_ + h) >= length;
    }

    /// The rate stands for the time since the last sample, unless the steps have shrunk to h.
    void add(double rate, double h) {
        logarithm_ += rate * (std::min)(std::exchange(unseen_, 0), most_unseen_steps * h);
        steps_ = 0;
    }

private:
    static constexpr int most_unseen_steps = 32;
    static constexpr int fewest_samples = 24;
    /// Its exponential is 20.
    static constexpr double most_logarithm = 3;

    double logarithm_ = 0;
    double unseen_ = 0;
    int steps_ = 0;
};

class growth_watch {
public:
    bool pass(double h, double length) { return sum_.pass(std::abs(h), length); }
    bool is_due_after(double h, double length) const {
        return sum_.is_due_after(std::abs(h), length);
    }

    /// After a step h that was `dt` long in t. `jacobian` is empty, or has the n² entries of a step
    /// that damps. Rows that `is_idle` carry no disturbance.
    void sample(std::vector<double> jacobian, const std::vector<char>& is_idle, double h,
                double dt) {
        const auto n = static_cast<std::size_t>(std::lround(std::sqrt(jacobian.size())));
        for (std::size_t k = 0; k < jacobian.size(); ++k)
            jacobian[k] *= is_idle[k / n * is_idle.size() / n] != 0 ? 0 : h;
        double rate = 0;
        for (const std::complex<double>& each : growing_modes(jacobian, n)) {
            if (std::abs(each) > 2 * followed) {
                rate = (std::max)(rate, each.real() / std::abs(h));
                shortest_dt_ = (std::min)(shortest_dt_, dt * followed / std::abs(each));
            }
        }
        sum_.add(rate, std::abs(h));
    }

    /// The steps in t that would have followed such growth. Infinite if there was none.
    double needed_dt() const { return sum_.matters() ? shortest_dt_ : infinity<double>(); }

private:
    /// A step follows a mode whose eigenvalue times the step is no larger, at any order of Radau's.
    static constexpr double followed = 1.5;

    growth_sum sum_;
    double shortest_dt_ = infinity<double>();
};

} // namespace conformable::detail

#endif
