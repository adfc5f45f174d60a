// Runs f once for each order, and so gets the Taylor polynomial of the solution.
#ifndef CONFORMABLE_DETAIL_METHODS_TAYLOR_EXPANSION_HPP
#define CONFORMABLE_DETAIL_METHODS_TAYLOR_EXPANSION_HPP

#include <conformable/detail/methods/taylor/clock_series.hpp>
#include <conformable/detail/methods/taylor/functions.hpp>
#include <conformable/detail/methods/taylor/polynomial.hpp>
#include <conformable/detail/methods/taylor/refusals.hpp>

#include <array>
#include <cstddef>
#include <type_traits>
#include <vector>

namespace conformable::detail::taylor {

/// The state with series for its numbers. `size` is 0 unless the compiler knows it.
template <class State>
struct state_shape {
    template <class Series>
    using of = Series;
    static constexpr std::size_t size = 1;
    static constexpr bool is_known = is_real_v<State>;
};
template <class T, std::size_t N>
struct state_shape<std::array<T, N>> {
    template <class Series>
    using of = std::array<Series, N>;
    static constexpr std::size_t size = N;
    static constexpr bool is_known = is_real_v<T>;
};
template <class T, std::size_t N>
struct state_shape<boost::array<T, N>> : state_shape<std::array<T, N>> {};
template <class T, class Allocator>
struct state_shape<std::vector<T, Allocator>> {
    template <class Series>
    using of = std::vector<Series>;
    static constexpr std::size_t size = 0;
    static constexpr bool is_known = is_real_v<T>;
};

/// The numbers of a state, plain or of series.
template <class State>
CONFORMABLE_DETAIL_INLINE auto* numbers_of(State& x) {
    if constexpr (is_real_v<bare_t<State>> || is_series_v<bare_t<State>>)
        return &x;
    else
        return x.data();
}

template <class State, class Real>
class expansion {
    using shape = state_shape<State>;
    template <std::size_t Order>
    using lifted = typename shape::template of<series<pass<Real, Order>>>;

public:
    /// For a few built-in numbers, f is compiled once for each order up to this.
    static constexpr std::size_t unrolled_degree = 20;
    static constexpr bool is_unrolled = shape::size > 0 && shape::size <= 12 &&
                                        std::is_floating_point_v<Real> &&
                                        sizeof(Real) <= sizeof(double);
    static constexpr std::size_t fixed_size = is_unrolled ? shape::size : 0;
    static constexpr std::size_t fixed_degree = is_unrolled ? unrolled_degree : 0;
    using polynomial_type = polynomial<Real, fixed_size, fixed_degree>;

    /// For a new run.
    void prepare(std::size_t size, std::size_t degree) {
        tape_.resize(0, row_length(is_unrolled ? unrolled_degree : degree));
        clock_.forget(degree);
        if constexpr (shape::size == 0) {
            const auto fit = [size](auto&... states) { (states.resize(size), ...); };
            fit(first_->y, first_->slope, later_->y, later_->slope);
        }
    }

    /// Given c[0] and the degree, sets the rest, in s where τ is tau + unit s. Where there is no
    /// series, some are not finite.
    template <class Equation, class Time>
    CONFORMABLE_DETAIL_INLINE void expand(const Equation& f, const Time& tau, const Time& unit,
                                          polynomial_type& c) {
        for (bool is_done = false; !is_done;) {
            const bool is_mixed = f.form.has_several_orders();
            minds_clock_ = clock_.is_read() || is_mixed;
            if (minds_clock_)
                clock_limit_ = clock_.set(f.form, tau, unit, c.degree);
            auto& system = right_side_of(f.system);
            if (!is_unrolled || is_mixed)
                looped(system, f.work.evaluations, static_cast<Real>(unit), c, is_mixed);
            else if constexpr (is_unrolled)
                unrolled(system, f.work.evaluations, static_cast<Real>(unit), c);
            Real total = 0;
            for_range<fixed_size>(0, c.size(), [&](std::size_t i) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                total += c[1][i];
            });
            is_done =
                CONFORMABLE_DETAIL_USUALLY(is_finite(total) && found_.rows <= tape_.capacity()) ||
                !adapt(total);
        }
    }

    const findings& found() const { return found_; }
    bool reads_time() const { return clock_.is_read(); }

    /// Shortens s to where the series still stand for f.
    CONFORMABLE_DETAIL_INLINE Real guarded(Real s, std::size_t degree) const {
        if (minds_clock_)
            s = std::min<Real>(s, clock_limit_);
        return found_.has_guards ? tape_.guarded(s, found_.rows, degree) : s;
    }

private:
    template <std::size_t Order>
    struct arguments {
        lifted<Order> y{};
        lifted<Order> slope{};
    };
    template <std::size_t Order>
    using kept_arguments = box<std::conditional_t<is_unrolled, char, arguments<Order>>>;

    /// So many share a function. With more, GCC stops inlining f into it.
    static constexpr std::size_t orders_at_once = 4;

    /// Gives whether another try is worth while.
    BOOST_NOINLINE bool adapt(const Real& total) {
        const bool was_short = found_.rows > tape_.capacity();
        const bool wants_time = !was_short && !clock_.is_read() && !is_finite(total);
        tape_.resize(found_.rows, tape_.length());
        if (wants_time)
            clock_.note_read();
        return was_short || wants_time;
    }

    template <class System>
    CONFORMABLE_DETAIL_INLINE void unrolled(System& system, std::size_t& evaluations, Real unit,
                                            polynomial_type& c) {
        evaluations += c.degree;
        unroll<unrolled_degree / orders_at_once>([&](auto group) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            if (group * orders_at_once < c.degree)
                take_orders<group * orders_at_once>(system, unit, c);
        });
    }

    template <std::size_t First, class System>
    BOOST_NOINLINE void take_orders(System& system, Real unit, polynomial_type& c) {
        std::array<Real, fixed_size> top;
        std::copy_n(c[First], fixed_size, top.data());
        unroll<orders_at_once / 2>([&](auto pair) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            constexpr std::size_t k = First + 2 * pair;
            if (k > First && k >= c.degree)
                return;
            unroll<2>([&](auto j) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                arguments<k + j> both;
                take_order<k + j>(
                    system, both, k + j, row_length(unrolled_degree), top.data(), fixed_size,
                    [&, factor = unit * (Real(1) / (k + j + 1))](std::size_t i, Real slope)
                        CONFORMABLE_DETAIL_INLINE_LAMBDA {
                            c[k + j + 1][i] = top[i] = factor * slope;
                        });
            });
        });
    }

    /// A few numbers are best kept in registers.
    template <std::size_t Order>
    static decltype(auto) arguments_in([[maybe_unused]] kept_arguments<Order>& kept) {
        if constexpr (is_unrolled)
            return arguments<Order>();
        else
            return *kept;
    }

    template <class System>
    BOOST_NOINLINE void looped(System& system, std::size_t& evaluations, const Real& unit,
                               polynomial_type& c, bool is_mixed) {
        const auto take = [&](auto order, auto& kept, std::size_t k) {
            ++evaluations;
            auto&& both = arguments_in<order>(kept);
            take_order<order>(system, both, k, tape_.length(), c[k], c.size(),
                              [&, next = c[k + 1], factor = Real(unit / static_cast<Real>(k + 1))](
                                  std::size_t i, const Real& slope) {
                                  next[i] =
                                      factor *
                                      (is_mixed ? clock_.with_speed(i, k, c.degree, slope) : slope);
                              });
        };
        take(std::integral_constant<std::size_t, 0>(), first_, 0);
        for (std::size_t k = 1; k < c.degree; ++k)
            take(std::integral_constant<std::size_t, any_order>(), later_, k);
    }

    /// Calls keep(i, coefficient k of f_i), given those of y.
    template <std::size_t Order, class System, class Keep>
    CONFORMABLE_DETAIL_INLINE_CALLS CONFORMABLE_DETAIL_INLINE void
    take_order(System& system, arguments<Order>& both, std::size_t k, std::size_t row_length,
               const Real* y, std::size_t size, Keep keep) {
        using number = series<pass<Real, Order>>;
        constexpr bool is_generic =
            std::is_invocable_v<System&, lifted<Order>&, lifted<Order>&, number&>;
        static_assert(is_generic || Order != 0,
                      "conformable: adaptive_taylor needs a generic system, as in [](const auto& "
                      "y, auto& dy, const auto& t)");
        pass<Real, Order> own = tape_.template begin<Order>(k, row_length);
        for_range<fixed_size>(0, size, [&](std::size_t i) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            numbers_of(both.y)[i] = {y[i], &own};
            numbers_of(both.slope)[i] = {};
        });
        number t(clock_.t(k), &own);
        if constexpr (is_generic)
            system(both.y, both.slope, t);
        if constexpr (shape::size == 0) {
            if (both.y.size() != size || both.slope.size() != size)
                refuse_change(size);
        }
        if constexpr (Order == 0)
            found_ = own.found();
        else if (!CONFORMABLE_DETAIL_USUALLY(own.found().rows == found_.rows) &&
                 found_.rows <= tape_.capacity())
            refuse_change(size);
        for_range<fixed_size>(0, size, [&](std::size_t i) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            keep(i, numbers_of(both.slope)[i].top);
        });
    }

    [[noreturn]] BOOST_NOINLINE void refuse_change(std::size_t size) {
        stop_method("the system must do the same operations in each call, and keep the ", size,
                    " components of its arguments");
    }

    tape<Real> tape_;
    clock_series<Real, fixed_degree> clock_;
    kept_arguments<0> first_;
    kept_arguments<any_order> later_;
    Real clock_limit_ = 0;
    findings found_;
    bool minds_clock_ = false;
};

} // namespace conformable::detail::taylor

#endif
