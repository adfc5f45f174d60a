#ifndef CONFORMABLE_CAPUTO_ORDER_HPP
#define CONFORMABLE_CAPUTO_ORDER_HPP

#include <conformable/detail/odeint/memory_order.hpp>

#include <initializer_list>
#include <type_traits>
#include <vector>

namespace conformable {

/// Asks `solve` for Caputo's derivative, D^α y = f(t, y). `alpha` is a positive number or a
/// fractional_order.
///
///     solve(f, caputo_order(0.8), y0, 0.0, 10.0);
///     solve(f, caputo_order(1.5, {dy0}), y0, 0.0, 10.0);
class caputo_order : public detail::memory_order {
public:
    template <class Alpha>
    explicit caputo_order(const Alpha& alpha) : caputo_order(alpha, std::vector<double>()) {}

    /// `derivatives` holds y', y'', ... at the terminal, as states of real numbers. Those that the
    /// order does not need are ignored, so that a fit can cross α = 1.
    template <class Alpha, class State>
    caputo_order(const Alpha& alpha, const std::vector<State>& derivatives)
        : memory_order("caputo_order", detail::memory_kernel::power, alpha,
                       numbers_of(derivatives)) {}

    template <class Alpha, class State>
    caputo_order(const Alpha& alpha, std::initializer_list<State> derivatives)
        : caputo_order(alpha, std::vector<State>(derivatives)) {}

    /// Each derivative in braces.
    template <class Alpha>
    caputo_order(const Alpha& alpha,
                 std::initializer_list<std::initializer_list<double>> derivatives)
        : caputo_order(alpha,
                       std::vector<std::vector<double>>(derivatives.begin(), derivatives.end())) {}

private:
    template <class State>
    static std::vector<std::vector<double>> numbers_of(const std::vector<State>& states) {
        static_assert(std::is_arithmetic_v<detail::component_t<State>>,
                      "conformable: caputo_order takes derivatives of plain real numbers; give "
                      "others to adaptive_caputo");
        std::vector<std::vector<double>> all;
        for (const State& state : states) {
            all.emplace_back();
            for (auto x = detail::components(state); x.size > 0; --x.size, ++x.first)
                all.back().push_back(static_cast<double>(*x.first));
        }
        return all;
    }
};

} // namespace conformable

#endif
