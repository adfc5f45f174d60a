// An `alpha` argument that names a derivative with memory, and the one-line solve with one.
#ifndef CONFORMABLE_DETAIL_ODEINT_MEMORY_ORDER_HPP
#define CONFORMABLE_DETAIL_ODEINT_MEMORY_ORDER_HPP

#include <conformable/detail/methods/caputo/method.hpp>
#include <conformable/detail/methods/radau/given_mass.hpp>
#include <conformable/detail/odeint/stepper_solve.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <stdexcept>
#include <type_traits>
#include <utility>
#include <vector>

namespace conformable::detail {

class memory_order {
public:
    /// `derivatives` has the numbers of y', y'', ... at the terminal.
    template <class Alpha>
    memory_order(const char* where, memory_kernel kernel, const Alpha& alpha,
                 std::vector<std::vector<double>> derivatives = {})
        : where_(where), kernel_(kernel), alpha_(positive_order<long double>(where, alpha)),
          derivatives_(std::move(derivatives)) {
        if (kernel != memory_kernel::power && largest() > 1)
            throw_error<std::invalid_argument>(where, "the order alpha must be in (0, 1], got ",
                                               static_cast<double>(largest()));
    }

    const long double& terminal() const { return alpha_.terminal(); }

    /// For adaptive_caputo. Derivatives that it was given itself replace these.
    template <class State, class Real>
    memory_terms<State, Real> terms_for(std::vector<State> given) const {
        if (given.empty()) {
            for (const std::vector<double>& numbers : derivatives_)
                given.push_back(state_from<State>(numbers));
        }
        const auto needed =
            static_cast<std::size_t>(std::min<long double>(ceil(largest()) - 1, 1e6));
        if (given.size() < needed)
            throw_error<std::invalid_argument>(
                where_, "the order alpha = ", static_cast<double>(largest()), " needs ", needed,
                " initial derivative", needed == 1 ? "" : "s", ", got ", given.size(),
                "; list y', y'', ... at the terminal, as in caputo_order(1.5, {dy0})");
        given.resize(needed);
        return {fractional_order<Real>(alpha_), std::move(given), kernel_, identity<Real>};
    }

private:
    long double largest() const {
        return *std::max_element(alpha_.orders().begin(), alpha_.orders().end());
    }

    template <class State>
    State state_from(const std::vector<double>& numbers) const {
        State y{};
        if constexpr (is_resizeable_v<State>)
            odeint::resize(y, numbers);
        auto all = detail::components(y);
        if (all.size != numbers.size())
            throw_error<std::invalid_argument>(where_, "the state has ", all.size,
                                               " components but an initial derivative has ",
                                               numbers.size());
        for (const double each : numbers)
            *all.first = static_cast<real_part_t<component_t<State>>>(each), ++all.first;
        return y;
    }

    template <class Real>
    static std::shared_ptr<const mass<Real>> identity(std::size_t size) {
        sparse_rows<double> rows;
        for (std::size_t i = 0; i < size; ++i, rows.close_row())
            rows.add(i, 1);
        return std::make_shared<radau::given_mass<Real>>(rows, 1);
    }

    const char* where_;
    memory_kernel kernel_;
    fractional_order<long double> alpha_;
    std::vector<std::vector<double>> derivatives_;
};

/// With `FollowsPeaks` it finds the absolute tolerances itself. solve.hpp finds it by its argument.
template <bool FollowsPeaks, class System, class State, class Real, class Options>
record<State, Real> solve_with_memory(std::bool_constant<FollowsPeaks> /*tag*/, System& system,
                                      const memory_order& alpha, const State& y0, const Real& t0,
                                      const Real& t1, number_or_absolute_tolerance<Real> abs_tol,
                                      const Real& rel_tol, const Options& options) {
    using method = caputo_method<usual_types<State, Real>>;
    if constexpr (FollowsPeaks) {
        // A component that starts at zero counts as a small part of the start, until a run has
        // found its peak. With a still smaller one, the first step would underflow at a small α.
        const Real size = max_norm(space_of<usual_types<State, Real>>(), y0);
        abs_tol = Real(rel_tol * (size > 0 ? std::min<Real>(size, 1) : Real(1)) / 10'000);
    }
    run<method> runner(clock_with_memory<State, Real>(alpha), /*max_dt=*/Real(0),
                       alpha.terms_for<State, typename method::real>({}),
                       tolerances<State, Real>(method::name, abs_tol, rel_tol),
                       /*structure=*/nullptr, default_algebra<State>());
    if constexpr (!FollowsPeaks)
        return solve_with_run(runner, system, y0, t0, t1, options);
#ifdef CONFORMABLE_SEPARATE_COMPILATION
    else if constexpr (compiled::serves<method, System>())
        return compiled::solve_with_twin<true>(runner, system, y0, t0, t1, options);
#endif
    else
        return solve_to_own_tolerances(runner, system, y0, t0, t1, options);
}

} // namespace conformable::detail

#endif
