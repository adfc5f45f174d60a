// The latest reads of the past. Newton's method and a corrector ask for the same times again.
#ifndef CONFORMABLE_DETAIL_DELAY_MEMO_HPP
#define CONFORMABLE_DETAIL_DELAY_MEMO_HPP

#include <conformable/detail/support/real.hpp>
#include <conformable/detail/support/unroll.hpp>

#include <array>
#include <cstddef>
#include <cstdint>

namespace conformable::detail::delay {

template <class Answer, class Time>
class memo {
public:
    void clear() { ++era_; }

    /// The answer for the time s, at the stage τ. compute(answer) sets one that is not known, and
    /// gives whether it may be kept.
    template <class Compute>
    CONFORMABLE_DETAIL_INLINE const Answer& find(const Time& s, const Time& tau, Compute compute) {
        // Fibonacci hashing.
        entry& own =
            entries_[magnitude_bits(static_cast<double>(s)) * 0x9E3779B97F4A7C15 >> (64 - bits)];
        if (own.era != era_ || own.s != s || own.tau != tau) {
            own.era = 0;
            own.s = s;
            own.tau = tau;
            own.era = compute(own.answer) ? era_ : 0;
        }
        return own.answer;
    }

private:
    static constexpr int bits = 5;

    struct entry {
        std::uint64_t era = 0;
        Time s = 0;
        Time tau = 0;
        Answer answer{};
    };

    std::array<entry, std::size_t(1) << bits> entries_{};
    std::uint64_t era_ = 1;
};

} // namespace conformable::detail::delay

#endif
