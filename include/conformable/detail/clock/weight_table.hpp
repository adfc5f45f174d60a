// Weights for a run of equal steps, many at a time.
#ifndef CONFORMABLE_DETAIL_CLOCK_WEIGHT_TABLE_HPP
#define CONFORMABLE_DETAIL_CLOCK_WEIGHT_TABLE_HPP

#include <conformable/detail/clock/weights.hpp>
#include <conformable/detail/support/real.hpp>
#include <conformable/detail/support/unroll.hpp>

#include <array>
#include <cstddef>

namespace conformable::detail {

/// The longest block of steps, as a fraction of its distance s from the terminal, that a polynomial
/// of this degree serves. Its remainder is below x^(Degree+1), where x is the half-length over the
/// centre's distance; backwards, the centre is nearer to the terminal than s is.
template <class Real, int Degree>
inline constexpr Real block_reach = [] {
    Real x = 1;
    for (Real remainder = 1; remainder > epsilon<Real>() / 2;) {
        x -= x / 16;
        remainder = x;
        for (int k = 0; k < Degree; ++k)
            remainder *= x;
    }
    return 2 * x / (1 + x);
}();

/// A queue of the weights of the coming steps.
///
/// One `pow` costs more than a whole step of a small system. So over a block of equal steps,
/// x^(α-1) is replaced by its Taylor polynomial about the block's centre. Each step's weights are
/// then polynomials in its position in the block, which the compiler evaluates in vector registers.
template <class Real>
class weight_table {
public:
    /// Software floating point gains nothing from blocks.
    static constexpr int capacity = std::is_floating_point_v<Real> ? 256 : 1;

    bool empty() const { return next_ == count_; }
    std::size_t size() const { return count_ - next_; }
    void clear() { next_ = count_ = 0; }
    void pop() { ++next_; }

    step_weights<Real> front(std::size_t offset = 0) const {
        const std::size_t k = offset + next_;
        return {left_[k] + right_[k], left_[k], right_[k]};
    }

    /// Holds the step from s to s + h alone.
    void fill_one(const Real& alpha, const Real& s, const Real& h) {
        const step_weights<Real> weights = weights_of_step(alpha, s, h);
        left_[0] = weights.left;
        right_[0] = weights.right;
        next_ = 0;
        count_ = 1;
    }

    /// Holds that step and as many equal ones after it as a polynomial gives to full precision.
    void fill_run(const Real& alpha, const Real& s, const Real& h) {
        if (!fill_part(alpha, s, h, 0, capacity))
            fill_one(alpha, s, h);
    }

    /// The same for one of several orders, in `room` places from `offset`. False if too near to the
    /// terminal for a block.
    bool fill_part([[maybe_unused]] const Real& alpha, [[maybe_unused]] const Real& s,
                   [[maybe_unused]] const Real& h, [[maybe_unused]] std::size_t offset,
                   [[maybe_unused]] int room) {
        if constexpr (capacity > 1) {
            const Real steps_from_terminal = s / abs(h);
            const auto most = static_cast<Real>(room);
            if (steps_from_terminal * block_reach<Real, 4> >= most)
                return fill_block<4>(alpha, s, h, offset, room);
            if (steps_from_terminal * block_reach<Real, 6> >= most)
                return fill_block<6>(alpha, s, h, offset, room);
            if (steps_from_terminal * block_reach<Real, 8> >= most)
                return fill_block<8>(alpha, s, h, offset, room);
            const Real count = std::min<Real>(steps_from_terminal * block_reach<Real, 16>, most);
            if (count >= lanes)
                return fill_block<16>(alpha, s, h, offset, static_cast<int>(count) / lanes * lanes);
        }
        return false;
    }

    /// The room of each part, if the table is shared by so many orders.
    static constexpr int room_for(std::size_t parts) {
        return capacity / static_cast<int>(parts) / lanes * lanes;
    }

private:
    /// Blocks are filled in groups of a fixed length, which compilers vectorise even at -O2.
    static constexpr int lanes = 8;

    /// C(i + m, m) ∫ v^m dv for even m, and C(i + m, m) ∫ 2v v^m dv for odd m, over [-1/2, 1/2].
    static constexpr Real shifted_moment(std::size_t i, std::size_t m) {
        Real result = 1;
        for (std::size_t k = 1; k <= m; ++k)
            result = result * static_cast<Real>(i + k) / static_cast<Real>(2 * k);
        return result / static_cast<Real>(m + 1 + m % 2);
    }

    template <std::size_t Degree>
    bool fill_block(Real alpha, Real s, Real h, std::size_t offset, int count) {
        const Real half_count = static_cast<Real>(count) / 2;
        const Real centre = s + half_count * h;
        const Real relative_step = h / centre;

        // (1 + z h/centre)^(α-1) = Σ taylor[k] z^k, with z in steps from the centre.
        std::array<Real, Degree + 1> taylor{1};
        unroll<Degree>([&](auto k) {
            constexpr Real next = k + 1;
            taylor[k + 1] = taylor[k] * (relative_step * (alpha - next) * (1 / next));
        });

        // Integrating over the step whose midpoint is z gives 2L and 2R as polynomials in z.
        std::array<Real, Degree + 1> left{};
        std::array<Real, Degree + 1> right{};
        unroll<Degree + 1>([&](auto i) {
            constexpr std::size_t power = decltype(i)::value;
            std::array<Real, 2> by_parity{};
            unroll<Degree - power>([&](auto j) {
                constexpr std::size_t m = Degree - power - decltype(j)::value;
                constexpr Real moment = shifted_moment(power, m);
                by_parity[m % 2] += taylor[power + m] * moment;
            });
            left[i] = taylor[i] + (by_parity[0] - by_parity[1]);
            right[i] = taylor[i] + (by_parity[0] + by_parity[1]);
        });

        const Real scale = pow(centre, alpha) * relative_step / 2;
        const Real first_midpoint = Real(1) / 2 - half_count;
        for (int group = 0; group < count; group += lanes) {
            CONFORMABLE_DETAIL_KEEP_LOOP
            for (int lane = 0; lane < lanes; ++lane) {
                const Real z = first_midpoint + static_cast<Real>(group + lane);
                Real left_sum = left[Degree];
                Real right_sum = right[Degree];
                unroll<Degree>([&](auto k) {
                    left_sum = left_sum * z + left[Degree - 1 - k];
                    right_sum = right_sum * z + right[Degree - 1 - k];
                });
                (left_.data() + offset + group)[lane] = scale * left_sum;
                (right_.data() + offset + group)[lane] = scale * right_sum;
            }
        }
        next_ = 0;
        count_ = static_cast<std::size_t>(count);
        return true;
    }

    std::size_t next_ = 0;
    std::size_t count_ = 0;
    std::array<Real, std::size_t{capacity}> left_{};
    std::array<Real, std::size_t{capacity}> right_{};
};

} // namespace conformable::detail

#endif
