// The Taylor polynomial of a step.
#ifndef CONFORMABLE_DETAIL_METHODS_TAYLOR_POLYNOMIAL_HPP
#define CONFORMABLE_DETAIL_METHODS_TAYLOR_POLYNOMIAL_HPP

#include <conformable/detail/state/segment.hpp>
#include <conformable/detail/support/pack.hpp>
#include <conformable/detail/support/real.hpp>
#include <conformable/detail/support/table.hpp>

#include <array>
#include <cstddef>

namespace conformable::detail::taylor {

/// y(s) = Σ c_k s^k. Size and MostDegree are 0 unless the compiler knows them.
template <class Real, std::size_t Size, std::size_t MostDegree>
class polynomial {
    using packing = pack_traits<Real, Size == 0 ? 4 : Size>;
    using pack = typename packing::type;

    static constexpr std::size_t padded(std::size_t size) {
        return (size + packing::lanes - 1) / packing::lanes * packing::lanes;
    }

public:
    void resize(std::size_t size, std::size_t most_degree) {
        size_ = size;
        terms_.resize(padded(size) * (most_degree + 1));
    }

    std::size_t size() const { return Size == 0 ? size_ : Size; }
    /// The coefficients of s^k.
    CONFORMABLE_DETAIL_INLINE Real* operator[](std::size_t k) {
        return terms_.data() + k * padded(size());
    }
    CONFORMABLE_DETAIL_INLINE const Real* operator[](std::size_t k) const {
        return terms_.data() + k * padded(size());
    }

    /// Calls take(i, y_i(s)) for each component.
    template <class Take>
    CONFORMABLE_DETAIL_INLINE void evaluate(const Real& s, Take take) const {
        sum<false>(s, [&](std::size_t i, const Real& y, const Real& /*slope*/)
                          CONFORMABLE_DETAIL_INLINE_LAMBDA { take(i, y); });
    }

    /// Calls take(i, y_i(s), y_i'(s)).
    template <class Take>
    CONFORMABLE_DETAIL_INLINE void evaluate_with_slope(const Real& s, Take take) const {
        sum<true>(s, take);
    }

    /// For a step of this length that went to s = `share`. The terms are in shares of the step
    /// itself, so that a narrow state can hold them.
    template <class State, class Time>
    void write(segment<State, Time>& out, const Time& start, const Time& length, const Real& share,
               const State& like) const {
        out.shape(start, length, degree, like);
        Real power = 1;
        for (std::size_t k = 0; k <= degree; ++k, power *= share)
            for_range<Size>(0, size(), [&](std::size_t i) {
                detail::components(out[k]).first[i] =
                    static_cast<component_t<State>>(Real(power * (*this)[k][i]));
            });
    }

    std::size_t degree = 0; ///< even

private:
    static constexpr std::size_t packs_at_once = Size == 0 ? 1 : padded(Size) / packing::lanes;

    /// Horner's rule on the even and the odd terms apart, which halves the wait.
    template <bool HasSlope, class Take>
    CONFORMABLE_DETAIL_INLINE void sum(const Real& s, Take take) const {
        const Real square = s * s;
        for (std::size_t first = 0; first < size(); first += packs_at_once * packing::lanes) {
            // The rates are the derivatives by s².
            struct sums {
                pack even{}, odd{}, even_rate{}, odd_rate{};
            };
            std::array<sums, packs_at_once> all;
            const auto load = [&](pack& term, std::size_t k,
                                  std::size_t m) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                packing::load(term, (*this)[k] + first + m * packing::lanes, packing::lanes);
            };
            unroll<packs_at_once>([&](std::size_t m) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                load(all[m].even, degree, m);
                load(all[m].odd, degree - 1, m);
            });
            for (std::size_t k = degree - 2; k > 0; k -= 2)
                unroll<packs_at_once>([&](std::size_t m) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                    sums& own = all[m];
                    if constexpr (HasSlope) {
                        own.even_rate = own.even_rate * square + own.even;
                        own.odd_rate = own.odd_rate * square + own.odd;
                    }
                    pack term;
                    load(term, k, m);
                    own.even = own.even * square + term;
                    load(term, k - 1, m);
                    own.odd = own.odd * square + term;
                });
            unroll<packs_at_once>([&](std::size_t m) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                const sums& own = all[m];
                pack y;
                load(y, 0, m);
                y += own.odd * s + own.even * square;
                const pack slope =
                    own.odd + (2 * s) * (own.even + s * (own.odd_rate + s * own.even_rate));
                unroll<packing::lanes>([&](std::size_t lane) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                    if (const std::size_t i = first + m * packing::lanes + lane; i < size())
                        take(i, packing::lane(y, lane), packing::lane(slope, lane));
                });
            });
        }
    }

    table<Real, padded(Size) * (MostDegree + 1)> terms_;
    std::size_t size_ = 0;
};

} // namespace conformable::detail::taylor

#endif
