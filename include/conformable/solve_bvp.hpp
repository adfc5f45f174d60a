#ifndef CONFORMABLE_SOLVE_BVP_HPP
#define CONFORMABLE_SOLVE_BVP_HPP

#include <conformable/detail/boundary/solve.hpp>
#include <conformable/detail/equation/written_slope.hpp>
#include <conformable/solve.hpp>
#ifdef CONFORMABLE_SEPARATE_COMPILATION
#include <conformable/detail/compiled/boundary.hpp>
#endif

#include <algorithm>
#include <cstddef>
#include <stdexcept>
#include <type_traits>
#include <utility>

namespace conformable {
namespace detail {

template <class Guess>
inline constexpr bool is_guess_function_v =
    !is_sequence_v<Guess> && std::is_invocable_v<const Guess&, double>;

template <class Guess>
using guess_result_t = bare_t<std::invoke_result_t<const Guess&, double>>;

/// The state that a guess is, or gives.
template <class Guess>
using guessed_state_t = promoted_t<
    boost::mp11::mp_eval_if_c<!is_guess_function_v<Guess>, Guess, guess_result_t, Guess>>;

template <class Guess>
using guessed_real_t = natural_real_t<guessed_state_t<Guess>>;
template <class Guess>
using guessed_options_t = solve_options<guessed_state_t<Guess>, guessed_real_t<Guess>>;
template <class Guess>
using guessed_solution_t = solution<guessed_state_t<Guess>, guessed_real_t<Guess>>;

template <class Guess>
using mesh_shape = decltype(record_of(std::declval<const Guess&>()).times);

/// Calls a user's functions for a solver that has plain numbers.
template <class State, class Real>
class boundary_calls {
public:
    static constexpr const char* name = "solve_bvp";

    explicit boundary_calls(const State& like)
        : first_(like), second_(like), out_(like), size_(detail::components(like).size) {}

    std::size_t size() const { return size_; }

    template <class System>
    void slope(System& system, const Real* y, Real* f, const Real& t) {
        read(y, *first_);
        if (CONFORMABLE_DETAIL_USUALLY(has_written_)) {
            // A component that f leaves alone is zero.
            clear(*out_);
            evaluate(system, *first_, *out_, t);
        } else if (!(has_written_ = evaluate_is_written(system, *first_, *out_, t))) {
            stop_method(unwritten_reason);
        }
        write(*out_, f);
    }

    template <class Ends>
    void conditions(Ends& ends, const Real* left, const Real* right, Real* residual) {
        read(left, *first_);
        read(right, *second_);
        clear(*out_);
        ends(*first_, *second_, *out_);
        if (const std::size_t count = detail::components(*out_).size; count != size_)
            throw_error<std::invalid_argument>(name, "needs ", size_,
                                               " conditions, one for each component, got ", count);
        write(*out_, residual);
    }

    void guess(const State& y, Real* out) const {
        require_same_size(name, y, *first_, "a guess");
        write(y, out);
    }

private:
    static void read(const Real* x, State& y) {
        for (auto each = detail::components(y); each.size > 0; --each.size, ++each.first)
            *each.first = *x++;
    }
    static void write(const State& y, Real* x) {
        for (auto each = detail::components(y); each.size > 0; --each.size, ++each.first)
            *x++ = *each.first;
    }
    static void clear(State& y) {
        for (auto each = detail::components(y); each.size > 0; --each.size, ++each.first)
            *each.first = 0;
    }

    box<State> first_;
    box<State> second_;
    box<State> out_;
    std::size_t size_;
    bool has_written_ = false;
};

template <class State, class Real>
record<State, Real> boundary_record(const boundary_problem<Real>& problem,
                                    [[maybe_unused]] const State& like,
                                    const solve_options<State, Real>& options) {
#ifdef CONFORMABLE_SEPARATE_COMPILATION
    if constexpr (compiled::is_common_v<State>)
        return compiled::record_as<State>(
            compiled::solve_bvp(problem, options.outputs, !options.check));
    else
#endif
        return boundary::solve < is_small_v<State>
                   ? fixed_size_v<State>
                   : 0 > (problem, like, options.outputs, !options.check);
}

template <class System, class Alpha, class Ends, class Guess, class State, class Real>
solution<State, Real>
solve_two_point(System& system, const Alpha& alpha, Ends& ends, const Guess& guess, const Real& t0,
                const Real& t1, const number_or_absolute_tolerance<Real>* abs_tol,
                const Real& rel_tol, const solve_options<State, Real>& options) {
    static_assert(!std::is_same_v<State, unnamed_state>,
                  "conformable: the guess can be in braces only if f names the type of its first "
                  "argument; write std::vector<double>{...}");
    static_assert(std::is_same_v<component_t<State>, Real> && !is_distributed_v<State>,
                  "conformable: the guess of solve_bvp must be a state, or a function of t that "
                  "returns one, and that must hold real numbers with the digits of double or more");
    static_assert(std::is_invocable_v<Ends&, State&, State&, State&> && !loses_result_v<Ends, 2>,
                  "conformable: the conditions must be callable as ends(const State& left, const "
                  "State& right, State& residual), and write to the residual. State is the type of "
                  "the guess");
    using calls = boundary_calls<State, Real>;
    if (!options.events.empty() || !options.schedules.empty() || !options.nonnegative.empty())
        throw_error<std::invalid_argument>(calls::name,
                                           "takes no events, no schedules and no nonnegative");
    const auto guess_at = [&]([[maybe_unused]] const Real& t) -> decltype(auto) {
        if constexpr (is_guess_function_v<Guess>)
            return guess(t);
        else
            return guess;
    };
    require_finite_time(calls::name, "t0", t0);
    const box<State> like{State(guess_at(t0))};
    calls own(*like);
    if (own.size() == 0)
        throw_error<std::invalid_argument>(calls::name, "the guess has no component");

    boundary_problem<Real> problem{own.size(), conformable_order<Real>(calls::name, alpha), t0, t1};
    if (problem.alpha.is_per_component())
        require_count(calls::name, "order", problem.alpha.orders().size(), *like);
    problem.system = [&own, &f = right_side_of(system)](const Real* y, Real* out, const Real& t) {
        own.slope(f, y, out, t);
    };
    problem.ends = [&](const Real* left, const Real* right, Real* out) {
        own.conditions(ends, left, right, out);
    };
    problem.guess = [&](const Real& t, Real* out) { own.guess(guess_at(t), out); };
    if constexpr (is_valid_v<mesh_shape, Guess>)
        problem.nodes = record_of(guess).times;
    problem.stops = options.stops;
    problem.most_intervals = options.max_steps;
    problem.rel_tol = rel_tol;
    if (abs_tol != nullptr) {
        problem.abs_tols =
            abs_tol->each ? *abs_tol->each : std::vector<Real>(own.size(), abs_tol->smallest);
        require_count(calls::name, "absolute tolerance", problem.abs_tols.size(), *like);
        for (const Real& each : problem.abs_tols)
            require_tolerances(calls::name, each, rel_tol);
    }
    return finished(boundary_record(problem, *like, options));
}

} // namespace detail

/// Solves T_α y = f(t, y) between t0 and t1, with conditions on both ends.
///
///     auto ends = [](const State& left, const State& right, State& residual) {
///         residual = {left[0], right[0] - 1};
///     };
///     auto y = solve_bvp(f, 0.8, ends, State{0, 0}, 0.0, 1.0);
///
/// `ends` writes one number for each component, which the solution makes zero. `guess` is a State,
/// or a function of t that returns one, such as an earlier solution. f is never called at an end or
/// at a stop.
///
/// It aims at eight digits of each component's peak, in any units, and error() is its estimate of
/// the true error. It throws solve_error if it finds no solution, or no unique one, near the guess.
/// See docs/boundary-values.md.
template <class System, class Ends, class Guess = detail::named_state_t<System>,
          class Alpha = fractional_order<detail::guessed_real_t<Guess>>>
detail::guessed_solution_t<Guess> solve_bvp(System system, const Alpha& alpha, Ends ends,
                                            const Guess& guess, detail::guessed_real_t<Guess> t0,
                                            detail::guessed_real_t<Guess> t1,
                                            const detail::guessed_options_t<Guess>& options = {}) {
    using real = detail::guessed_real_t<Guess>;
    const detail::number_or_absolute_tolerance<real>* const none = nullptr;
    return detail::solve_two_point(detail::unwrap(system), alpha, detail::unwrap(ends), guess, t0,
                                   t1, none, static_cast<real>(5e-9), options);
}

/// The same, to within abs_tol + rel_tol |y| at every t. `abs_tol` is a number, or an
/// absolute_tolerance.
template <class System, class Ends, class Guess = detail::named_state_t<System>,
          class Alpha = fractional_order<detail::guessed_real_t<Guess>>>
detail::guessed_solution_t<Guess>
solve_bvp(System system, const Alpha& alpha, Ends ends, const Guess& guess,
          detail::guessed_real_t<Guess> t0, detail::guessed_real_t<Guess> t1,
          const detail::number_or_absolute_tolerance<detail::guessed_real_t<Guess>>& abs_tol,
          detail::guessed_real_t<Guess> rel_tol,
          const detail::guessed_options_t<Guess>& options = {}) {
    return detail::solve_two_point(detail::unwrap(system), alpha, detail::unwrap(ends), guess, t0,
                                   t1, &abs_tol, rel_tol, options);
}

} // namespace conformable

#endif
