// The coefficients of the Adams formulas on an uneven grid.
//
// Write ψ_j for the distance from the end of the step back over j steps, and u for the distance
// back from that end in units of the step h. Newton's form of the polynomial through the last
// values of f is
//
//     Σ_j β_j φ_j Π_(i=1..j) (1 - u h/ψ_i),
//
// where φ_j is the j-th divided difference at the start of the step times ψ_1 ... ψ_j of the step
// before, and β_j = Π ψ_i / (ψ_i of the step before) moves it to this one. On an even grid φ_j is
// the backward difference and β_j is 1.
#ifndef CONFORMABLE_DETAIL_METHODS_ADAMS_COEFFICIENTS_HPP
#define CONFORMABLE_DETAIL_METHODS_ADAMS_COEFFICIENTS_HPP

#include <conformable/detail/support/real.hpp>
#include <conformable/detail/support/unroll.hpp>

#include <array>
#include <cstddef>

namespace conformable::detail::adams {

inline constexpr std::size_t max_order = 12;

/// Order k uses φ_0 to φ_k, and judging order k + 1 takes one more.
inline constexpr std::size_t rows = max_order + 2;

template <class Real>
using row_values = std::array<Real, rows>;

/// The integrals over [0, 1] of Π_(i=1..j) (1 - ratios[i] u), for each j. Starting from the moments
/// of 1, one factor at a time is multiplied in.
template <class Real>
CONFORMABLE_DETAIL_INLINE void integrate_products(const row_values<Real>& ratios,
                                                  row_values<Real>& integrals) {
    row_values<Real> moments{};
    CONFORMABLE_DETAIL_UNROLL
    for (std::size_t q = 0; q <= max_order; ++q)
        moments[q] = 1 / static_cast<Real>(q + 1);
    integrals[0] = moments[0];
    CONFORMABLE_DETAIL_UNROLL
    for (std::size_t j = 1; j <= max_order; ++j) {
        CONFORMABLE_DETAIL_UNROLL
        for (std::size_t q = 0; q <= max_order - j; ++q)
            moments[q] -= ratios[j] * moments[q + 1];
        integrals[j] = moments[0];
    }
}

template <class Real>
class coefficients {
public:
    const Real& step() const { return step_; }

    const row_values<Real>& beta() const { return beta_; }
    /// g_j, the integral over the step of the j-th product, in units of h.
    const row_values<Real>& weight() const { return weight_; }
    /// 1/ψ_j of the last accepted step.
    const row_values<Real>& inverse_spans() const { return inverses_[past_]; }

    /// Forgets the grid. An imagined even past stands in for it, and multiplies only zeros.
    void restart(const Real& step) {
        for (std::size_t j = 1; j < rows; ++j) {
            spans_[0][j] = static_cast<Real>(j) * step;
            inverses_[0][j] = 1 / spans_[0][j];
        }
        past_ = 0;
        step_ = 0;
        equal_steps_ = 0;
    }

    /// Sets the coefficients of a step of this length from the last accepted point.
    CONFORMABLE_DETAIL_INLINE void prepare(const Real& step) {
        if (step != step_)
            equal_steps_ = 0;
        else if (equal_steps_ > rows)
            return;
        step_ = step;
        compute();
    }

    void accept() {
        past_ = 1 - past_;
        ++equal_steps_;
    }

private:
    CONFORMABLE_DETAIL_INLINE void compute() {
        const row_values<Real>& old_spans = spans_[past_];
        const row_values<Real>& old_inverses = inverses_[past_];
        const Real h = step_;
        row_values<Real> ratios{};
        Real beta = 1;
        CONFORMABLE_DETAIL_UNROLL
        for (std::size_t j = 1; j <= max_order; ++j) {
            const Real span = old_spans[j - 1] + h;
            const Real inverse = 1 / span;
            beta_[j] = beta *= span * old_inverses[j];
            ratios[j] = h * inverse;
            spans_[1 - past_][j] = span;
            inverses_[1 - past_][j] = inverse;
        }
        integrate_products(ratios, weight_);
    }

    /// ψ_j and 1/ψ_j of the last accepted step, at index `past_`, and of the step being tried.
    std::array<row_values<Real>, 2> spans_{};
    std::array<row_values<Real>, 2> inverses_{};
    std::size_t past_ = 0;
    std::size_t equal_steps_ = 0;
    Real step_ = 0;
    row_values<Real> beta_{1};
    row_values<Real> weight_{};
};

} // namespace conformable::detail::adams

#endif
