// A power of numbers that change little from one call to the next, with few calls of pow.
#ifndef CONFORMABLE_DETAIL_SUPPORT_NEARBY_POWER_HPP
#define CONFORMABLE_DETAIL_SUPPORT_NEARBY_POWER_HPP

#include <conformable/detail/support/real.hpp>
#include <conformable/detail/support/unroll.hpp>

#include <array>
#include <cstddef>

namespace conformable::detail {

/// g(x) = C x^p near an anchor, as g(anchor) times the binomial series of (x / anchor)^p.
template <std::size_t Terms>
class nearby_power {
    static_assert(Terms % 2 == 0);

public:
    nearby_power() = default;

    /// The series must be exact to rounding while |x / anchor - 1| < reach.
    nearby_power(double p, double reach) : reach_(reach) {
        for (std::size_t k = 0; k < Terms; ++k)
            c_[k] = (k == 0 ? 1 : c_[k - 1]) * (p - static_cast<double>(k)) /
                    static_cast<double>(k + 1);
    }

    /// For x >= 0. `exact` is g, which is called where the anchor is too far.
    template <class Exact>
    CONFORMABLE_DETAIL_INLINE double operator()(double x, Exact exact) {
        const double z = (x - anchor_) * per_anchor_;
        if (!(abs(z) < reach_))
            return move_anchor(x, exact);
        const double square = z * z;
        std::array<double, 2> sums{c_[Terms - 2], c_[Terms - 1]};
        unroll<Terms - 2>([&](std::size_t j) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            const std::size_t k = Terms - 3 - j;
            sums[k % 2] = sums[k % 2] * square + c_[k];
        });
        return value_ + value_ * z * (sums[0] + z * sums[1]);
    }

    /// So that a new run gets the values that a new object would give it.
    void forget() { anchor_ = per_anchor_ = -1; }

private:
    template <class Exact>
    BOOST_NOINLINE double move_anchor(double x, Exact exact) {
        const auto is_moderate = [](double size) { return size > 0x1p-500 && size < 0x1p500; };
        value_ = exact(x);
        anchor_ = is_moderate(x) && is_moderate(value_) ? x : -1;
        per_anchor_ = 1 / anchor_;
        return value_;
    }

    std::array<double, Terms> c_{};
    double reach_ = 0;
    double anchor_ = -1;
    double per_anchor_ = -1;
    double value_ = 0;
};

} // namespace conformable::detail

#endif
