// The same operations as `differences`, for contiguous states of float or double. Each is one pass,
// and all differences of a few components lie together in memory.
#ifndef CONFORMABLE_DETAIL_METHODS_ADAMS_PACKED_DIFFERENCES_HPP
#define CONFORMABLE_DETAIL_METHODS_ADAMS_PACKED_DIFFERENCES_HPP

#include <conformable/detail/methods/adams/differences.hpp>
#include <conformable/detail/support/pack.hpp>

#include <array>
#include <cstddef>
#include <type_traits>
#include <vector>

namespace conformable::detail::adams {

template <class State, class Space>
class packed_differences {
    using value = typename Space::value_type;
    using local = local_t<State>;
    static constexpr bool in_registers = is_small_v<local>;
    using packs = pack_traits<value, in_registers ? fixed_size_v<local> : 4>;
    using pack = typename packs::type;
    static constexpr std::size_t lanes = packs::lanes;
    static constexpr std::size_t used_lanes =
        in_registers ? (std::min)(lanes, fixed_size_v<local>) : lanes;

    struct alignas(sizeof(pack)) block {
        pack phi[rows]; // std::array would drop the vector attribute
        pack sum;       ///< of the predictor, and after `correct` the weights of the norm
    };

public:
    void start(const char* /*where*/, const Space& /*space*/, const State& f) {
        size_ = detail::components(f).size;
        if constexpr (!in_registers)
            blocks_.resize((size_ + lanes - 1) / lanes);
        for_each_block([&, slopes = data(f)](std::size_t, std::size_t first, std::size_t count)
                           CONFORMABLE_DETAIL_INLINE_LAMBDA {
                               block& rows_of = blocks_[first / lanes];
                               rows_of = block{};
                               packs::load(rows_of.phi[0], slopes + first, count);
                           });
    }

    CONFORMABLE_DETAIL_INLINE void predict(const Space& /*space*/, const coefficients<value>& step,
                                           std::size_t k, const State& y, State& p) {
        for_each_block(
            [&, from = data(y), to = data(p)](std::size_t, std::size_t first, std::size_t count)
                CONFORMABLE_DETAIL_INLINE_LAMBDA {
                    block& own = blocks_[first / lanes];
                    pack sum{};
                    pack weighted{};
                    // Upwards, which is the order in which the weights become ready.
                    for (std::size_t j = 0; j < k; ++j) {
                        const pack term = step.beta()[j] * own.phi[j];
                        sum += term;
                        weighted += step.weight()[j] * term;
                    }
                    own.sum = sum;
                    pack result;
                    packs::load(result, from + first, count);
                    result += step.step() * weighted;
                    packs::store(result, to + first, count);
                });
    }

    CONFORMABLE_DETAIL_INLINE by_order<value>
    correct(const Space& /*space*/, const coefficients<value>& step, std::size_t k,
            const tolerances<State, value>& allowed, const State& y, const State& p, const State& f,
            State& out) {
        struct alignas(64) extremes {
            pack lower, same, higher;
            pack total; ///< shows a NaN, which the maxima would drop
        };
        std::array<extremes, Space::slice_count> parts{};
        for_each_block([&, from = data(y), guess = data(p), slopes = data(f),
                        to = data(out)](std::size_t slice, std::size_t first,
                                        std::size_t count) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            block& own = blocks_[first / lanes];
            pack newest;
            pack result;
            pack before;
            packs::load(newest, slopes + first, count);
            packs::load(result, guess + first, count);
            packs::load(before, from + first, count);
            newest -= own.sum;
            result += step.step() * step.weight()[k] * newest;
            packs::store(result, to + first, count);

            pack size{};
            raise(size, before);
            raise(size, result);
            pack abs_tol;
            packs::load(abs_tol, allowed.abs_tol() + first, count, 1);
            const pack scale = own.sum = 1 / (abs_tol + allowed.relative() * size);
            extremes& part = parts[slice];
            raise(part.lower, scale * (newest + step.beta()[k - 1] * own.phi[k - 1]));
            raise(part.same, scale * newest);
            raise(part.higher, scale * (newest - step.beta()[k] * own.phi[k]));
            part.total += result;
        });

        by_order<value> norms;
        value total = 0;
        for (const extremes& part : parts) {
            unroll<used_lanes>([&](std::size_t i) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                norms = {(std::max)(norms.lower, packs::lane(part.lower, i)),
                         (std::max)(norms.same, packs::lane(part.same, i)),
                         (std::max)(norms.higher, packs::lane(part.higher, i))};
                total += packs::lane(part.total, i);
            });
        }
        if (!CONFORMABLE_DETAIL_USUALLY(is_finite(total)))
            norms = {infinity<value>(), infinity<value>(), infinity<value>()};
        return {across_processes(y, norms.lower, larger()),
                across_processes(y, norms.same, larger()),
                across_processes(y, norms.higher, larger())};
    }

    CONFORMABLE_DETAIL_INLINE value distance(const Space& /*space*/,
                                             const tolerances<State, value>& /*allowed*/,
                                             const State& y, const State& /*end*/, const State& f,
                                             const State& g) const {
        struct alignas(64) extreme {
            pack size;
        };
        std::array<extreme, Space::slice_count> parts{};
        for_each_block([&, one = data(f), other = data(g)](std::size_t slice, std::size_t first,
                                                           std::size_t count)
                           CONFORMABLE_DETAIL_INLINE_LAMBDA {
                               pack a;
                               pack b;
                               packs::load(a, one + first, count);
                               packs::load(b, other + first, count);
                               raise(parts[slice].size, blocks_[first / lanes].sum * (a - b));
                           });
        value norm = 0;
        for (const extreme& part : parts) {
            unroll<used_lanes>([&](std::size_t i) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                norm = (std::max)(norm, packs::lane(part.size, i));
            });
        }
        return across_processes(y, norm, larger());
    }

    CONFORMABLE_DETAIL_INLINE void advance(const Space& /*space*/, const coefficients<value>& step,
                                           std::size_t k, const State& f) {
        for_each_block([&, slopes = data(f)](std::size_t, std::size_t first, std::size_t count)
                           CONFORMABLE_DETAIL_INLINE_LAMBDA {
                               block& own = blocks_[first / lanes];
                               pack slope;
                               packs::load(slope, slopes + first, count);
                               // Only the last subtraction waits for f.
                               pack sum{};
                               for (std::size_t j = 0; j <= k; ++j) {
                                   const pack term = step.beta()[j] * own.phi[j];
                                   own.phi[j] = slope - sum;
                                   sum += term;
                               }
                               own.phi[k + 1] = slope - sum;
                           });
    }

    CONFORMABLE_DETAIL_INLINE void extend(const Space& /*space*/, value offset,
                                          const row_values<value>& weights, std::size_t k,
                                          const State& y, State& out) const {
        for_each_block(
            [&, from = data(y), to = data(out)](std::size_t, std::size_t first, std::size_t count)
                CONFORMABLE_DETAIL_INLINE_LAMBDA {
                    const block& own = blocks_[first / lanes];
                    pack sum{};
                    for (std::size_t j = 0; j <= k; ++j)
                        sum += weights[j] * own.phi[j];
                    pack result;
                    packs::load(result, from + first, count);
                    result += offset * sum;
                    packs::store(result, to + first, count);
                });
    }

    CONFORMABLE_DETAIL_INLINE void scaled_row(const Space& /*space*/, std::size_t j, value weight,
                                              State& out) const {
        for_each_block([&, to = data(out)](std::size_t, std::size_t first,
                                           std::size_t count) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            packs::store(weight * blocks_[first / lanes].phi[j], to + first, count);
        });
    }

private:
    template <class Whole>
    static auto* data(Whole& x) {
        return detail::components(x).first;
    }

    /// largest = max(largest, |x|), lane by lane.
    CONFORMABLE_DETAIL_INLINE static void raise(pack& largest, const pack& x) {
        const pack size = x > -x ? x : -x;
        largest = largest > size ? largest : size;
    }

    /// Calls kernel(slice, first component, number of components) for each block.
    template <class Kernel>
    CONFORMABLE_DETAIL_INLINE void for_each_block(Kernel kernel) const {
        if constexpr (in_registers) {
            constexpr std::size_t size = fixed_size_v<local>;
            unroll<(size + lanes - 1) / lanes>([&](std::size_t i) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                kernel(0, i * lanes, (std::min)(lanes, size - i * lanes));
            });
        } else {
            const std::size_t whole = size_ / lanes;
            Space::for_each_slice(whole, [&](std::size_t slice, std::size_t begin, std::size_t end)
                                             CONFORMABLE_DETAIL_INLINE_LAMBDA {
                                                 for (std::size_t i = begin; i < end; ++i)
                                                     kernel(slice, i * lanes, lanes);
                                             });
            if (whole * lanes < size_)
                kernel(0, whole * lanes, size_ - whole * lanes);
        }
    }

    std::size_t size_ = 0;
    std::conditional_t<in_registers, std::array<block, (fixed_size_v<local> + lanes - 1) / lanes>,
                       std::vector<block>>
        blocks_{};
};

template <class State, class Deriv, class Space>
constexpr bool can_pack() {
    using value = typename Space::value_type;
    if constexpr (Space::template is_direct<State> && std::is_same_v<State, Deriv>)
        return std::is_floating_point_v<value> && std::is_same_v<component_t<State>, value>;
    else
        return false;
}

template <class State, class Deriv, class Space>
using differences_for =
    std::conditional_t<can_pack<State, Deriv, Space>(), packed_differences<State, Space>,
                       differences<State, Deriv, Space>>;

} // namespace conformable::detail::adams

#endif
