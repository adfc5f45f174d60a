// Dormand and Prince's Runge-Kutta method of order 8, with dense output of order 7, for a
// std::array of doubles. It is a peer, so it uses nothing of the library.
#ifndef CONFORMABLE_BENCHMARKS_DOP853_HPP
#define CONFORMABLE_BENCHMARKS_DOP853_HPP

#include "dop853_coefficients.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <limits>
#include <stdexcept>
#include <utility>

namespace dop853 {

struct settings {
    double abs_tol;
    double rel_tol;
    double first_step;
};

/// Steps y' = f(y, t) forwards. The system is called as f(y, dy, t).
template <class System, std::size_t Size>
class stepper {
public:
    using state = std::array<double, Size>;

    stepper(System f, const state& y, double t, const settings& options)
        : f_(f), options_(options), y_(y), t_(t), next_h_(options.first_step) {
        f_(y_, k_[end_stage], t_);
    }

    double time() const { return t_; }
    const state& value() const { return y_; }

    /// Takes one accepted step, which does not pass `stop_time`.
    void step(double stop_time) {
        start_ = t_;
        y0_ = y_;
        k_[0] = k_[end_stage];
        for (double most_growth = 6;; most_growth = 1) {
            if (!(next_h_ > 16 * std::numeric_limits<double>::epsilon() * std::abs(start_)))
                throw std::runtime_error("dop853: the step is too short for the time to resolve");
            const bool last = start_ + 1.01 * next_h_ >= stop_time;
            t_ = last ? stop_time : start_ + next_h_;
            h_ = t_ - start_;
            evaluate_stages<1>(std::make_index_sequence<end_stage - 1>());
            y_ = stage_value<end_stage>();
            const double square = squared_error();
            next_h_ = h_ * std::min(most_growth, step_factor(square));
            if (square <= 1)
                break;
        }
        f_(y_, k_[end_stage], t_);
    }

    /// Costs three evaluations, and lets `interpolate` serve any time in the last step.
    void prepare_interpolant() {
        evaluate_stages<end_stage + 1>(std::make_index_sequence<stages - end_stage - 1>());
        for (std::size_t i = 0; i < Size; ++i) {
            p_[0][i] = y_[i] - y0_[i];
            p_[1][i] = h_ * k_[0][i] - p_[0][i];
            p_[2][i] = p_[0][i] - h_ * k_[end_stage][i] - p_[1][i];
            p_[3][i] = h_ * sum<d, 0>(i);
            p_[4][i] = h_ * sum<d, 1>(i);
            p_[5][i] = h_ * sum<d, 2>(i);
            p_[6][i] = h_ * sum<d, 3>(i);
        }
        inverse_h_ = 1 / h_;
    }

    state interpolate(double t) const {
        const double s = (t - start_) * inverse_h_;
        const double r = 1 - s;
        state y;
        for (std::size_t i = 0; i < Size; ++i) {
            const double high = p_[3][i] + s * (p_[4][i] + r * (p_[5][i] + s * p_[6][i]));
            y[i] = y0_[i] + s * (p_[0][i] + r * (p_[1][i] + s * (p_[2][i] + r * high)));
        }
        return y;
    }

private:
    /// Component i of Σ Table[Row][j] k_j over j < Count. Zeros are skipped at compile time.
    template <const auto& Table, std::size_t Row, std::size_t Count = stages>
    [[gnu::always_inline]] double sum(std::size_t i) const {
        if constexpr (Count == 0)
            return -0.0; // which, unlike 0.0, the compiler need not add
        else if constexpr (Table[Row][Count - 1] == 0)
            return sum<Table, Row, Count - 1>(i);
        else
            return sum<Table, Row, Count - 1>(i) + Table[Row][Count - 1] * k_[Count - 1][i];
    }

    /// The newest slope comes last, so that only one multiply-add waits for it.
    template <std::size_t Stage>
    [[gnu::always_inline]] state stage_value() const {
        const double newest = h_ * a[Stage][Stage - 1];
        state y;
        for (std::size_t i = 0; i < Size; ++i)
            y[i] = (y0_[i] + h_ * sum<a, Stage, Stage - 1>(i)) + newest * k_[Stage - 1][i];
        return y;
    }

    template <std::size_t First, std::size_t... Index>
    [[gnu::always_inline]] void evaluate_stages(std::index_sequence<Index...> /*indices*/) {
        (f_(stage_value<First + Index>(), k_[First + Index], stage_time(First + Index)), ...);
    }

    double stage_time(std::size_t stage) const {
        return c[stage] == 1 ? t_ : start_ + c[stage] * h_;
    }

    /// The square of h E5² / √(E5² + E3²/100), with E5 and E3 in the scaled root mean square.
    double squared_error() const {
        state fifth;
        state third;
        for (std::size_t i = 0; i < Size; ++i) {
            const double size = std::max(std::abs(y0_[i]), std::abs(y_[i]));
            const double weight = 1 / (options_.abs_tol + options_.rel_tol * size);
            fifth[i] = weight * sum<e, 0>(i);
            third[i] = weight * sum<e, 1>(i);
        }
        double e5 = 0;
        double e3 = 0;
        for (std::size_t i = 0; i < Size; ++i) {
            e5 += fifth[i] * fifth[i];
            e3 += third[i] * third[i];
        }
        return e5 == 0 ? 0 : h_ * h_ * e5 * e5 / (Size * (e5 + 0.01 * e3));
    }

    /// 0.9 error^(-1/8), and at least 1/3, which is also the answer to NaN.
    static double step_factor(double square) {
        return std::max(1.0 / 3, 0.9 / std::sqrt(std::sqrt(std::sqrt(std::sqrt(square)))));
    }

    System f_;
    settings options_;
    state y_;
    double t_;
    double next_h_;

    // The last step: its start, its length, its slopes and its interpolant.
    state y0_{};
    double start_ = 0;
    double h_ = 0;
    double inverse_h_ = 0;
    std::array<state, stages> k_{};
    std::array<state, 7> p_{};
};

/// The state at t1, from y at t0 <= t1.
template <class System, std::size_t Size>
std::array<double, Size> end_state(System f, const std::array<double, Size>& y, double t0,
                                   double t1, const settings& options) {
    stepper<System, Size> method(f, y, t0, options);
    while (method.time() < t1)
        method.step(t1);
    return method.value();
}

/// Calls observer(y, t) at each of the increasing `times`, from y at the first of them.
template <class System, std::size_t Size, class Times, class Observer>
void observe(System f, const std::array<double, Size>& y, const Times& times,
             const settings& options, Observer observer) {
    stepper<System, Size> method(f, y, times.front(), options);
    for (auto next = times.begin();;) {
        if (*next == method.time())
            observer(method.value(), *next++);
        if (next == times.end())
            return;
        method.step(times.back());
        if (*next < method.time())
            method.prepare_interpolant();
        for (; *next < method.time(); ++next)
            observer(method.interpolate(*next), *next);
    }
}

} // namespace dop853

#endif
