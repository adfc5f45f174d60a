// What the nonlinear operations of f remember of the lower orders.
//
// f is run once for each order k, and does the same operations each time. Each nonlinear one takes
// the next row of the tape. A row holds two series A and B, and every recurrence needs only the sum
// of A_j B_(k-j) over 0 < j < k. See Jorba and Zou, Experimental Mathematics 14 (2005).
#ifndef CONFORMABLE_DETAIL_METHODS_TAYLOR_TAPE_HPP
#define CONFORMABLE_DETAIL_METHODS_TAYLOR_TAPE_HPP

#include <conformable/detail/support/power.hpp>
#include <conformable/detail/support/real.hpp>
#include <conformable/detail/support/unroll.hpp>

#include <algorithm>
#include <cstddef>
#include <type_traits>
#include <vector>

namespace conformable::detail::taylor {

/// A row starts with these numbers. Then come A_0, B_0, A_1, B_1 and so on.
enum row_slot : std::size_t { room_slot, excuse_slot, spare_slot, first_pair_slot = 4 };

constexpr std::size_t row_length(std::size_t orders) {
    return first_pair_slot + 2 * orders;
}

/// A tape has at least so many rows, and their sums are unrolled. More would compile too slowly.
inline constexpr std::size_t least_rows = 24;

/// In place of an order that the compiler knows: any order above 0.
inline constexpr std::size_t any_order = ~std::size_t(0);

#if defined(__GNUC__)
/// A_j and B_j, so that one instruction gives two terms of a sum. It may alias a double.
using pair_of_doubles [[gnu::vector_size(16), gnu::aligned(8)]] = double;
#endif

/// The sum of A_j B_(k-j) over 0 < j < k. The newest terms come last, as they are ready last.
template <std::size_t Stride = 1, class Real, class Order>
CONFORMABLE_DETAIL_INLINE Real inner_sum(const Real* pairs, Order k) {
    if (k < 2)
        return Real(0);
    const std::size_t half = k / 2;
    const auto from_middle = [&]([[maybe_unused]] auto add) CONFORMABLE_DETAIL_INLINE_LAMBDA {
        if constexpr (std::is_integral_v<Order>) {
            for (std::size_t j = half - 1; j > 0; --j)
                add(j);
        } else if constexpr (Order::value >= 4) {
            unroll<Order::value / 2 - 1>(
                [&](std::size_t i) CONFORMABLE_DETAIL_INLINE_LAMBDA { add(half - 1 - i); });
        }
    };
#if defined(__GNUC__)
    if constexpr (std::is_same_v<Real, double> && Stride == 1) {
        const auto term = [&](std::size_t j) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            const pair_of_doubles late =
                *reinterpret_cast<const pair_of_doubles*>(pairs + 2 * (k - j));
            return *reinterpret_cast<const pair_of_doubles*>(pairs + 2 * j) *
                   pair_of_doubles{late[1], late[0]};
        };
        pair_of_doubles sums =
            k % 2 == 0 ? pair_of_doubles{pairs[k] * pairs[k + 1], 0} : term(half);
        from_middle([&](std::size_t j) CONFORMABLE_DETAIL_INLINE_LAMBDA { sums += term(j); });
        return sums[0] + sums[1];
    }
#endif
    const auto product = [&](std::size_t of_a, std::size_t of_b) CONFORMABLE_DETAIL_INLINE_LAMBDA {
        return Real(pairs[2 * of_a * Stride] * pairs[(2 * of_b + 1) * Stride]);
    };
    Real first = product(half, k - half);
    Real second = k % 2 == 0 ? Real(0) : product(k - half, half);
    from_middle([&](std::size_t j) CONFORMABLE_DETAIL_INLINE_LAMBDA {
        first += product(j, k - j);
        second += product(k - j, j);
    });
    return first + second;
}

template <class Real>
CONFORMABLE_DETAIL_PURE Real looped_inner_sum(const Real* pairs, std::size_t k) noexcept {
    return inner_sum(pairs, k);
}

/// What order 0 has found out about f.
struct findings {
    std::size_t rows = 0;
    bool has_guards = false;
    /// The series leaves out a term, so that only f itself can tell the error.
    bool has_frozen_root = false;
    /// Such a power can be far below the tolerance at both ends of a step, and large between them.
    bool has_high_power = false;
};

/// One run of f, for one order. In vector lanes, the numbers of a run lie `Stride` apart.
template <class Real, std::size_t Order, std::size_t Stride = 1>
class pass {
public:
    using real = Real;
    static constexpr bool is_first = Order == 0;

    class row {
    public:
        row(const pass& owner, Real* first, bool is_unrolled)
            : slots_(first), order_(owner.order()), is_unrolled_(is_unrolled) {}

        const Real& a0() const { return slots_[first_pair_slot * Stride]; }
        const Real& b0() const { return slots_[(first_pair_slot + 1) * Stride]; }
        /// For a number that order 0 leaves to the others.
        Real& spare() const { return slots_[spare_slot * Stride]; }

        CONFORMABLE_DETAIL_INLINE void set(const Real& a, const Real& b) const {
            Real* const pair = slots_ + (first_pair_slot + 2 * order_) * Stride;
#if defined(__GNUC__)
            if constexpr (std::is_same_v<Real, double> && Stride == 1) {
                *reinterpret_cast<pair_of_doubles*>(pair) = pair_of_doubles{a, b};
                return;
            }
#endif
            pair[0] = a;
            pair[Stride] = b;
        }

        CONFORMABLE_DETAIL_INLINE Real inner() const {
            const Real* const pairs = slots_ + first_pair_slot * Stride;
            if constexpr (Order == any_order)
                return inner_sum(pairs, order_);
            else if constexpr (Stride > 1) // Lanes leave an f with more rows to scalar code.
                return is_unrolled_
                           ? inner_sum<Stride>(pairs, std::integral_constant<std::size_t, Order>())
                           : Real(0);
            else
                return is_unrolled_ ? inner_sum(pairs, std::integral_constant<std::size_t, Order>())
                                    : looped_inner_sum(pairs, Order);
        }

    private:
        friend pass;
        Real* slots_;
        std::size_t order_;
        bool is_unrolled_;
    };

    /// There are more than `least_rows` rows. Operations beyond the last share it.
    pass(Real* rows, std::size_t length, std::size_t last, std::size_t order)
        : rows_(rows), length_(length), last_(last), order_(order) {}

    CONFORMABLE_DETAIL_INLINE std::size_t order() const {
        return Order == any_order ? order_ : Order;
    }
    const findings& found() const {
        return found_;
    }
    void note_high_power() {
        found_.has_high_power = true;
    }

    CONFORMABLE_DETAIL_INLINE row take() {
        const std::size_t place = found_.rows++;
        Real* const first =
            rows_ + length_ * Stride * (place < least_rows || place < last_ ? place : last_);
        if constexpr (is_first)
            first[room_slot * Stride] = -1;
        return {*this, first, place < least_rows};
    }

    /// In order 0: no step may change the row's A by more than `room`, unless the series of B
    /// converges over that step and this will do.
    CONFORMABLE_DETAIL_INLINE void guard(const row& own, const Real& room, bool converges_will_do) {
        own.slots_[room_slot * Stride] = room;
        own.slots_[excuse_slot * Stride] = converges_will_do ? 1 : 0;
        found_.has_guards = true;
    }

    /// In order 0, for the row of a root whose A is x. Gives 1 / x, by which the later orders are
    /// scaled. A root of zero has no series, so it is frozen: it stays zero over the step.
    CONFORMABLE_DETAIL_INLINE Real guard_root(const row& own, const Real& x) {
        const bool is_zero = abs(x) < near_underflow<Real>();
        guard(own, is_zero ? Real(-1) : Real(abs(x)), false);
        found_.has_frozen_root |= is_zero;
        return is_zero ? Real(0) : Real(1 / x);
    }

private:
    Real* rows_;
    std::size_t length_;
    std::size_t last_;
    std::size_t order_;
    findings found_;
};

/// Whether a step of s keeps to the guard of a row.
template <std::size_t Stride, class Real>
bool guard_allows(const Real* row, const Real& s, std::size_t orders) {
    // A series converges if its last two terms are below this share of them all.
    constexpr double converged_share = 0.01;
    const Real* const pairs = row + first_pair_slot * Stride;
    Real change = 0;
    Real whole = abs(pairs[Stride]);
    Real tail = 0;
    Real power = 1;
    for (std::size_t j = 1; j < orders; ++j) {
        power *= s;
        change += abs(pairs[2 * j * Stride]) * power;
        (j + 2 < orders ? whole : tail) += abs(pairs[(2 * j + 1) * Stride]) * power;
    }
    return is_nan(change) || change <= row[room_slot * Stride] ||
           tail < row[excuse_slot * Stride] * static_cast<Real>(converged_share) * whole;
}

/// The largest of s, s / √2, s / 2, ... that the guards of so many rows allow.
///
/// A term far below the tolerance has no say in the step, although it may be the foot of a pulse.
/// And the series of sqrt(y²) is that of y, also after y has changed its sign.
template <std::size_t Stride, class Real>
BOOST_NOINLINE Real guarded_share(Real s, const Real* row, std::size_t rows, std::size_t length,
                                  std::size_t orders) {
    for (; rows-- > 0; row += length * Stride) {
        while (row[room_slot * Stride] >= 0 && s > smallest_normal<Real>() &&
               !guard_allows<Stride>(row, s, orders))
            s *= static_cast<Real>(0.7071);
    }
    return s;
}

template <class Real>
class tape {
public:
    /// Makes room for so many rows of `length` numbers.
    void resize(std::size_t rows, std::size_t length) {
        last_ = (std::max)({rows, least_rows, last_});
        length_ = length;
        slots_.resize((last_ + 1) * length);
    }

    std::size_t length() const { return length_; }
    std::size_t capacity() const { return last_; }

    /// `length` is that of the rows, for a caller that has it as a constant.
    template <std::size_t Order>
    CONFORMABLE_DETAIL_INLINE pass<Real, Order> begin(std::size_t order, std::size_t length) {
        return {slots_.data(), length, last_, order};
    }

    Real guarded(const Real& s, std::size_t rows, std::size_t orders) const {
        return guarded_share<1>(s, slots_.data(), rows, length_, orders);
    }

private:
    std::vector<Real> slots_;
    std::size_t length_ = 0;
    std::size_t last_ = 0;
};

} // namespace conformable::detail::taylor

#endif
