// Chooses the order and the length of the next Adams step.
#ifndef CONFORMABLE_DETAIL_METHODS_ADAMS_CONTROL_HPP
#define CONFORMABLE_DETAIL_METHODS_ADAMS_CONTROL_HPP

#include <conformable/detail/methods/adams/coefficients.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>

namespace conformable::detail::adams {

/// A figure for each of the orders k - 1, k and k + 1.
template <class Real>
struct by_order {
    Real lower = 0;
    Real same = 0;
    Real higher = 0;
};

/// log2(x) to within 0.09, from the exponent and the leading bits. It is finite for 0 and ∞.
inline double rough_log2(double x) {
    std::int64_t bits = 0;
    std::memcpy(&bits, &x, sizeof x);
    return static_cast<double>(bits) * 0x1p-52 - 1023;
}

/// Errors are in units of the tolerance. They need few digits, so all is done in double.
class control {
public:
    std::size_t order() const { return order_; }

    /// How many of φ_0, φ_1, ... rest on points that exist.
    std::size_t known() const { return known_; }

    /// The error of order j is h |g_j - g_(j-1)| φ_j. Just after a cut in the step that factor is
    /// tiny, which is right only for a smooth f; so it counts as at least its value on an even
    /// grid.
    template <class Real>
    CONFORMABLE_DETAIL_INLINE by_order<double> errors(const coefficients<Real>& step,
                                                      const by_order<Real>& differences) const {
        const auto& g = step.weight();
        // Steps shrink so fast only beside a singularity, where the terms left out are not smaller.
        const double caution = shrinking_ < -0.25 ? 4 : 1;
        const auto error = [&](std::size_t j,
                               const Real& difference) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            const double factor =
                j == 0 || j > max_order ? 1 : static_cast<double>(Real(g[j - 1] - g[j]));
            return (std::max)(factor, least_factor[j]) * caution *
                   static_cast<double>(Real(abs(step.step()) * difference));
        };
        return {error(order_ - 1, differences.lower), error(order_, differences.same),
                error(order_ + 1, differences.higher)};
    }

    /// After an accepted step: sets the order, and gives the factor for the next step.
    CONFORMABLE_DETAIL_INLINE double accept(const by_order<double>& error) {
        const bool can_judge_higher = known_ > order_;
        known_ = (std::min)(known_ + 1, order_ + 2);
        double best = room(error.same, order_);
        const double lower = order_ > 1 ? room(error.lower, order_ - 1) : -1e9;
        if (order_ < max_order &&
            (can_judge_higher ? room(error.higher, order_ + 1) > (std::max)(best, lower)
                              : lower < best)) {
            if (can_judge_higher)
                best = room(error.higher, order_ + 1);
            ++order_;
        } else if (lower > best) {
            best = lower;
            --order_;
        }
        const bool recovering = rejections_ > 0;
        rejections_ = 0;
        // Towards a singularity each step must be shorter than the last, and the errors add up with
        // one sign. So a shrinking step goes on shrinking, and aims lower.
        if (shrinking_ < -0.05)
            best += 0.75 * shrinking_ - 2 * inverse_of_next[order_];
        shrinking_ = (std::max)(best, -1.0);
        // Keeping the step keeps the coefficients, and the stability of an even grid.
        if (best > -0.05 && (best < hold || recovering))
            return 1;
        // 2^x, near enough and sooner: the next step waits for it.
        const double x = std::clamp(best, -1.0, order_ < 5 ? 2.5 : 1.0);
        return 1 + x * (0.72 + 0.25 * x);
    }

    /// After a rejected step: the same. Repeated failure means that the past misleads, as at a
    /// jump.
    double reject(const by_order<double>& error) {
        double best = room(error.same, order_);
        if (++rejections_ >= 3) {
            order_ = 1;
        } else if (order_ > 1 && room(error.lower, order_ - 1) > best) {
            best = room(error.lower, --order_);
        }
        return std::exp2(std::clamp(best, -3.0, -0.3));
    }

private:
    /// log2 of the factor on the step that would bring this error to the aim.
    static double room(double error, std::size_t order) {
        return (aim - rough_log2(error)) * inverse_of_next[order];
    }

    /// Steps aim at 2^aim of the tolerance, which makes rejections rare.
    static constexpr double aim = -3;
    /// A step grows only if it can by 2^hold.
    static constexpr double hold = 0.2;

    static constexpr row_values<double> inverse_of_next = [] {
        row_values<double> inverses{};
        for (std::size_t j = 0; j < rows; ++j)
            inverses[j] = 1 / static_cast<double>(j + 1);
        return inverses;
    }();

    /// |g_j - g_(j-1)| on an even grid: the series of -x/log(1 - x), whose first term is 1.
    static constexpr row_values<double> least_factor = [] {
        row_values<double> factors{1};
        for (std::size_t j = 1; j < rows; ++j) {
            factors[j] = inverse_of_next[j];
            for (std::size_t i = 1; i < j; ++i)
                factors[j] -= factors[i] * inverse_of_next[j - i];
        }
        return factors;
    }();

    std::size_t order_ = 1;
    std::size_t known_ = 1;
    double shrinking_ = 0; ///< log2 of the last factor on the step
    int rejections_ = 0;
};

} // namespace conformable::detail::adams

#endif
