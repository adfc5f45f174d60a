// The sums of a step on a short state whose size the compiler does not know.
//
// A loop over a few numbers in each of sixteen vectors spends its time on finding them. So all that
// a step keeps of two components lies in one block, and only f sees vectors.
#ifndef CONFORMABLE_DETAIL_METHODS_RUNGE_KUTTA_SHORT_SUMS_HPP
#define CONFORMABLE_DETAIL_METHODS_RUNGE_KUTTA_SHORT_SUMS_HPP

#include <conformable/detail/methods/runge_kutta/formulas.hpp>
#include <conformable/detail/state/tolerances.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

namespace conformable::detail::runge_kutta {

template <class State, class Value>
class short_sums {
    using packs = pack_traits<Value, 2>;
    using pack = typename packs::type;

public:
    /// Whether it serves the state of the last `resize`.
    bool is_on() const { return !blocks_.empty(); }

    void resize(std::size_t size) {
        blocks_.resize(size <= few_numbers ? (size + packs::lanes - 1) / packs::lanes : 0);
        for (std::size_t b = 0; b < blocks_.size(); ++b)
            blocks_[b].places = {b * packs::lanes, (std::min)((b + 1) * packs::lanes, size) - 1};
    }

    /// Takes in the slope of the stage before, and sets `out` to this one.
    template <std::size_t Stage>
    CONFORMABLE_DETAIL_INLINE void stage([[maybe_unused]] const State& y, Value h,
                                         const State& slope, State& out) {
        for_blocks([&, from = slope.data(), to = out.data()](block& own)
                       CONFORMABLE_DETAIL_INLINE_LAMBDA {
                           if constexpr (Stage == 1)
                               own.y = own.read(y.data());
                           own.k[Stage - 1] = own.read(from);
                           const pack sum = stage_value<Stage>(own.y, h, own.slopes());
                           if constexpr (Stage == last)
                               own.end = sum;
                           own.write(sum, to);
                       });
    }

    /// Both estimates, in units of the tolerance; infinite unless the end is finite.
    CONFORMABLE_DETAIL_INLINE std::array<Value, 2> errors(const tolerances<State, Value>& allowed,
                                                          Value h) {
        pack fifth{};
        pack third{};
        pack total{}; // shows a NaN, which the maxima would drop
        for_blocks([&](block& own) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            own.allowed = own.read(allowed.abs_tol()) +
                          allowed.relative() * larger_of(abs_of_each(own.y), abs_of_each(own.end));
            const auto both = scaled_estimates<Value>(own.allowed, own.slopes());
            fifth = larger_of(fifth, both.first);
            third = larger_of(third, both.second);
            total += own.end * headroom + both.first;
        });
        if (!CONFORMABLE_DETAIL_USUALLY(is_finite(sum_of(total))))
            return {infinity<Value>(), 0};
        return {abs(h) * largest_of(fifth), abs(h) * largest_of(third)};
    }

    /// Takes in the last slope, makes the interpolant number `set`, and reads it at the defect's
    /// node.
    CONFORMABLE_DETAIL_INLINE void set_terms(Value h, const State& slope, std::size_t set,
                                             State& out) {
        for_blocks([&](block& own) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            own.k[stages - 1] = own.read(slope.data());
            interpolant_terms(own.end - own.y, h, own.slopes(),
                              [&](std::size_t m, const pack& term)
                                  CONFORMABLE_DETAIL_INLINE_LAMBDA { own.p[set][m] = term; });
            own.write(interpolant(own.y, defect_node<Value>, own.terms(set)), out.data());
        });
    }

    /// As sums::inner_error.
    CONFORMABLE_DETAIL_INLINE Value inner_error(Value h, const State& slope, std::size_t set) {
        pack most{};
        pack total{};
        for_blocks([&](block& own) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            const pack error = scaled_defect(own.allowed, pack(h * own.read(slope.data())),
                                             epsilon<Value>(), own.terms(set));
            most = larger_of(most, error);
            total += error;
        });
        return is_finite(sum_of(total)) ? largest_of(most) : infinity<Value>();
    }

    CONFORMABLE_DETAIL_INLINE void interpolate(const State& y, Value s, std::size_t set,
                                               State& out) const {
        for (const block& own : blocks_)
            own.write(interpolant(own.read(y.data()), s, own.terms(set)), out.data());
    }

    /// Sets the coefficients of a segment to those of that interpolant.
    template <class Time>
    void multiply_out(const State& y, std::size_t set, segment<State, Time>& out) const {
        for (const block& own : blocks_) {
            pack c[9]{own.read(y.data())};
            std::copy_n(own.p[set], 7, c + 1);
            multiply_out_by([&](std::size_t m, int sign) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                c[m] = static_cast<Value>(sign) * c[m] + c[m + 1];
            });
            unroll<8>([&](std::size_t m)
                          CONFORMABLE_DETAIL_INLINE_LAMBDA { own.write(c[m], out[m].data()); });
        }
    }

private:
    /// So that a sum of finite components is finite.
    static constexpr Value headroom = Value(1) / (2 * few_numbers);

    struct block {
        /// Of its components. The last block of an odd size has the same one twice.
        std::array<std::size_t, 2> places;
        pack y, end, allowed;
        pack k[stages]; // std::array would drop the vector attribute
        pack p[2][7];

        /// Number by number, as f has written them. One wide load would wait for both stores.
        CONFORMABLE_DETAIL_INLINE pack read(const Value* all) const {
            if constexpr (packs::lanes == 2)
                return pack{all[places[0]], all[places[1]]};
            else
                return all[places[0]];
        }
        CONFORMABLE_DETAIL_INLINE void write(const pack& x, Value* all) const {
            const auto [first, second] = places;
            all[first] = packs::lane(x, 0);
            all[second] = packs::lane(x, packs::lanes - 1);
        }
        CONFORMABLE_DETAIL_INLINE auto slopes() const {
            return [this](std::size_t j) CONFORMABLE_DETAIL_INLINE_LAMBDA { return k[j]; };
        }
        CONFORMABLE_DETAIL_INLINE auto terms(std::size_t set) const {
            return [own = p[set]](std::size_t m)
                       CONFORMABLE_DETAIL_INLINE_LAMBDA { return own[m]; };
        }
    };

    /// There is at least one.
    template <class Body>
    CONFORMABLE_DETAIL_INLINE void for_blocks(Body body) {
        block* own = blocks_.data();
        const block* const end = own + blocks_.size();
        do
            body(*own);
        while (++own != end);
    }

    CONFORMABLE_DETAIL_INLINE static pack larger_of(const pack& x, const pack& y) {
        return x > y ? x : y;
    }
    CONFORMABLE_DETAIL_INLINE static Value largest_of(const pack& x) {
        return (std::max)(packs::lane(x, 0), packs::lane(x, packs::lanes - 1));
    }
    CONFORMABLE_DETAIL_INLINE static Value sum_of(const pack& x) {
        return packs::lane(x, 0) + packs::lane(x, packs::lanes - 1);
    }

    std::vector<block> blocks_;
};

} // namespace conformable::detail::runge_kutta

#endif
