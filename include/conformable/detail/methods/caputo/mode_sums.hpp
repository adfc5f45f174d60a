// The past of one equation, as seen through each exponential.
#ifndef CONFORMABLE_DETAIL_METHODS_CAPUTO_MODE_SUMS_HPP
#define CONFORMABLE_DETAIL_METHODS_CAPUTO_MODE_SUMS_HPP

#include <conformable/detail/methods/caputo/kernel.hpp>
#include <conformable/detail/methods/caputo/step_moments.hpp>
#include <conformable/detail/state/state_space.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

namespace conformable::detail {

/// A view of the sums z_(q,k) = ∫ (t - x)^q/q! e^(-λ_k (t - x)) f(x) dx for q <= m. There are two
/// sets: the predictor takes f as constant over each step, and the corrector as linear.
///
/// An Element is one component, or a whole state that hides its components.
template <class Element, class Space>
class mode_sums {
    using real = typename Space::value_type;

public:
    /// `data` holds a row of `stride` elements for each q and rule.
    mode_sums(const Space& space, const caputo_kernel<real>& kernel, Element* data,
              std::size_t stride)
        : space_(space), kernel_(kernel), data_(data), stride_(stride) {}

    /// Moves the sums [begin, end) across a step that began with the slope `from`, which has the
    /// weights `opening` in the corrector's sums. The slope at its end is left out.
    template <class From>
    void absorb(const step_moments<real>& step, const std::vector<mode_vector<real>>& opening,
                std::size_t begin, std::size_t end, const From& from) const {
        const real* loss = step.loss.data();
        for (std::size_t q = kernel_.degree() + 1; q-- > 0;) {
            Element* flat = rectangles(q);
            Element* sloped = trapezoids(q);
            const real* whole = step.whole[q].data();
            const real* left = opening[q].data();
            CONFORMABLE_DETAIL_INDEPENDENT
            for (std::size_t k = begin; k < end; ++k) {
                space_.combine(flat[k], times(loss[k], flat[k]), times(whole[k], from),
                               once(flat[k]));
                space_.combine(sloped[k], times(loss[k], sloped[k]), times(left[k], from),
                               once(sloped[k]));
            }
            // The binomial expansion of (h + u)^q.
            for (std::size_t r = 1; r <= q; ++r) {
                const Element* lower_flat = rectangles(q - r);
                const Element* lower_sloped = trapezoids(q - r);
                const real power = step.power[r];
                CONFORMABLE_DETAIL_INDEPENDENT
                for (std::size_t k = begin; k < end; ++k) {
                    const real weight = power * (1 + loss[k]);
                    space_.combine(flat[k], once(flat[k]), times(weight, lower_flat[k]));
                    space_.combine(sloped[k], once(sloped[k]), times(weight, lower_sloped[k]));
                }
            }
        }
    }

    void clear(std::size_t begin, std::size_t end, const Element& zero) const {
        for (std::size_t row = 0; row < row_count(); ++row)
            std::fill(data_ + row * stride_ + begin, data_ + row * stride_ + end, zero);
    }

    /// Adds what the first `count` sums contribute at the end of the coming step.
    void read(const step_moments<real>& step, std::size_t count, Element& predicted,
              Element& corrected) const {
        const real* weights = kernel_.faded().data();
        for (std::size_t r = 0; r <= kernel_.degree(); ++r) {
            const Element* flat = rectangles(kernel_.degree() - r);
            const Element* sloped = trapezoids(kernel_.degree() - r);
            if constexpr (is_number_v<Element>) {
                // Partial sums let numbers be added side by side.
                block flat_parts{};
                block sloped_parts{};
                for (std::size_t k = 0; k < count; k += mode_block) {
                    CONFORMABLE_DETAIL_KEEP_LOOP
                    for (std::size_t lane = 0; lane < mode_block; ++lane) {
                        flat_parts[lane] += weights[k + lane] * flat[k + lane];
                        sloped_parts[lane] += weights[k + lane] * sloped[k + lane];
                    }
                }
                predicted += step.power[r] * total(flat_parts);
                corrected += step.power[r] * total(sloped_parts);
            } else {
                for (std::size_t k = 0; k < count; ++k) {
                    const real weight = step.power[r] * weights[k];
                    space_.combine(predicted, once(predicted), times(weight, flat[k]));
                    space_.combine(corrected, once(corrected), times(weight, sloped[k]));
                }
            }
        }
    }

    /// Fills these sums, which are zero, from `old`. Sum k is interpolated with shares[k] between
    /// the old slow ones, and after those it is the old sum k - shift.
    void rebuild(const mode_sums& old, const std::vector<std::vector<real>>& shares,
                 std::size_t shift, std::size_t count) const {
        for (std::size_t row = 0; row < row_count(); ++row) {
            Element* sums = data_ + row * stride_;
            const Element* before = old.data_ + row * old.stride_;
            for (std::size_t j = 0; !shares.empty() && j < shares[0].size(); ++j)
                for (std::size_t k = 0; k < shares.size(); ++k)
                    space_.combine(sums[k], once(sums[k]), times(shares[k][j], before[j]));
            for (std::size_t k = shares.size(); k < count; ++k)
                sums[k] = before[k - shift];
        }
    }

private:
    using block = std::array<Element, mode_block>;

    static Element total(const block& x) {
        return ((x[0] + x[4]) + (x[2] + x[6])) + ((x[1] + x[5]) + (x[3] + x[7]));
    }

    std::size_t row_count() const { return 2 * (kernel_.degree() + 1); }
    Element* rectangles(std::size_t q) const { return data_ + 2 * q * stride_; }
    Element* trapezoids(std::size_t q) const { return rectangles(q) + stride_; }

    const Space& space_;
    const caputo_kernel<real>& kernel_;
    Element* data_;
    std::size_t stride_;
};

} // namespace conformable::detail

#endif
