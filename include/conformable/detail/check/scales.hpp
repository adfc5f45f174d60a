// The size against which the error of each component is judged.
#ifndef CONFORMABLE_DETAIL_CHECK_SCALES_HPP
#define CONFORMABLE_DETAIL_CHECK_SCALES_HPP

#include <conformable/detail/check/peak_tolerance.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

namespace conformable::detail {

/// The peaks of a field fall away from its largest without a break, down to its far tails. A
/// quantity in other units stands apart from them. So the peaks are sorted into bins, each 16 times
/// as large as the last, and a chain of bins without a wide gap is one field.
class field_tops {
public:
    /// `y` is any state of the run.
    template <class State, class Real>
    field_tops(const State& y, const std::vector<Real>& peaks) {
        std::array<std::uint64_t, bins / 64> occupied{};
        for (const Real& peak : peaks) {
            if (peak > 0 && is_finite(peak))
                occupied[bin_of(peak) / 64] |= std::uint64_t(1) << bin_of(peak) % 64;
        }
        for (std::uint64_t& word : occupied)
            word = across_processes(y, word, std::bit_or<std::uint64_t>());
        std::size_t top = bins;
        for (std::size_t bin = bins, last = bins; bin-- > 0;) {
            if ((occupied[bin / 64] >> bin % 64 & 1U) == 0)
                continue;
            if (top == bins || last - bin > first_gap + steepening * (top - last))
                top = bin;
            tops_[last = bin] = top;
        }
    }

    /// The largest peak of the field that this one belongs to, rounded down.
    template <class Real>
    Real top_for(const Real& peak) const {
        return static_cast<Real>(
            std::ldexp(1.0, 4 * static_cast<int>(tops_[bin_of(peak)]) + lowest_exponent));
    }

private:
    static constexpr std::size_t bins = 512;
    static constexpr int lowest_exponent = -1024;
    /// In bins. A tail falls ever faster: ahead of a front with u⁴ in its flux, each point is at
    /// the fourth power of the last.
    static constexpr std::size_t first_gap = 2;
    static constexpr std::size_t steepening = 3;

    template <class Real>
    static std::size_t bin_of(const Real& peak) {
        const int exponent = std::clamp(std::ilogb(static_cast<double>(peak)), lowest_exponent,
                                        -lowest_exponent - 1);
        return static_cast<std::size_t>(exponent - lowest_exponent) / 4;
    }

    std::array<std::size_t, bins> tops_{};
};

/// A component's scale is its peak in the `better` run. There are two exceptions: one that is
/// within its `noise` in both runs has an infinite scale, and the tails of a field have a share of
/// its top.
template <class State, class Real>
CONFORMABLE_DETAIL_RARE std::vector<Real>
scales_of(const State& y, const std::vector<component_size<Real>>& better,
          const std::vector<component_size<Real>>& other, const std::vector<Real>& noise) {
    // The errors of a field spread to its tails, which no tolerance of their own can prevent.
    constexpr int tail = 256;
    std::vector<Real> scales(better.size());
    for (std::size_t i = 0; i < scales.size(); ++i) {
        const Real peak = better[i].peak > 0 ? better[i].peak : other[i].peak;
        const bool is_noise =
            (std::max)(peak, other[i].peak) <=
            std::max<Real>(noise.empty() ? Real(0) : noise[i], smallest_resolved<State, Real>());
        scales[i] = is_noise ? infinity<Real>() : peak;
    }
    if (across_processes(y, scales.size(), std::plus<std::size_t>()) <= small_system)
        return scales;
    const field_tops tops(y, scales);
    for (Real& scale : scales)
        scale = is_finite(scale) ? std::max<Real>(scale, tops.top_for(scale) / tail) : scale;
    return scales;
}

} // namespace conformable::detail

#endif
