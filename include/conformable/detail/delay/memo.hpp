// The caches of a reader.
#ifndef CONFORMABLE_DETAIL_DELAY_MEMO_HPP
#define CONFORMABLE_DETAIL_DELAY_MEMO_HPP

#include <conformable/detail/support/box.hpp>
#include <conformable/detail/support/real.hpp>
#include <conformable/detail/support/unroll.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

namespace conformable::detail::delay {

/// The latest reads of an attempt. Newton's method and a corrector ask for the same times again.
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

/// Where the first few times of one evaluation lie, for a loop over past(s, i).
template <class Place, class Time>
class known_places {
public:
    void clear() { used_ = 0; }

    /// Null if it is not known.
    CONFORMABLE_DETAIL_INLINE const Place* find(const Time& s) const {
        for (std::size_t k = 0; k < used_; ++k) {
            if (all_[k].first == s)
                return &all_[k].second;
        }
        return nullptr;
    }

    void add(const Time& s, const Place& found) {
        if (used_ < all_.size())
            all_[used_++] = {s, found};
    }

private:
    std::array<std::pair<Time, Place>, 4> all_{};
    std::size_t used_ = 0;
};

/// The large states that one evaluation has read. Each stays where it is until f returns, and a
/// loop over past(s)[i] computes it once.
template <class State, class Time>
class kept_states {
public:
    void clear() { used_ = 0; }

    /// Null unless it is among the latest.
    const State* find(const Time& s) const {
        for (std::size_t k = used_; k > 0 && used_ - k < most_searched; --k) {
            if (all_[k - 1].s == s)
                return std::addressof(*all_[k - 1].y);
        }
        return nullptr;
    }

    /// Room for the state at s.
    State& add(const Time& s) {
        if (used_ == all_.size())
            all_.emplace_back();
        all_[used_].s = s;
        return *all_[used_++].y;
    }

private:
    /// A sum over a distributed delay would otherwise take time like the square of its terms.
    static constexpr std::size_t most_searched = 32;

    struct entry {
        box<State, false> y;
        Time s = 0;
    };

    std::vector<entry> all_;
    std::size_t used_ = 0;
};

} // namespace conformable::detail::delay

#endif
