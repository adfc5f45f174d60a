// The linear algebra of Newton's method for z = known + R f(t, z).
#ifndef CONFORMABLE_DETAIL_LINEAR_NEWTON_SOLVER_HPP
#define CONFORMABLE_DETAIL_LINEAR_NEWTON_SOLVER_HPP

#include <conformable/detail/linear/lu.hpp>
#include <conformable/detail/linear/user_jacobian.hpp>
#include <conformable/detail/state/state_space.hpp>

#include <boost/numeric/ublas/matrix.hpp>
#include <boost/version.hpp>

#include <any>
#include <cstddef>
#include <vector>

namespace conformable::detail {

/// That of older Boost does not compile as C++20.
inline constexpr bool has_ublas = __cplusplus <= 201703L || BOOST_VERSION >= 108100;

template <class Component>
class newton_solver {
public:
    /// Replaces the residual by (I - R J)^(-1) times it, with J the Jacobian at (t, z). False if
    /// that matrix is singular or not finite.
    template <class Space, class Jacobian, class State, class Deriv, class Time, class Weight>
    bool solve(const Space& space, Jacobian& jacobian, const State& z, Time t, const Weight& right,
               State& residual, Deriv& spare) {
        const std::size_t n = detail::components(z).size;
        const pattern<0> shape(n, n, n);
        if (column_.size() != n) {
            require_memory("adams_moulton", "a dense Jacobian", n,
                           3.0 * sizeof(Component) * static_cast<double>(shape.entries()),
                           "; use radau with banded{lower, upper} or sparse(pattern)");
            entries_.resize(shape.entries());
            column_.resize(n);
        }
        fill_jacobian<has_ublas>(jacobian, z, t, spare, shape, entries_.data());
        lu_.clear(n);
        for (std::size_t i = 0; i < n; ++i) {
            for (std::size_t j = 0; j < n; ++j) {
                lu_(i, j) = Component(i == j ? 1 : 0) -
                            times(right, z).template at<Component>(i, entries_[shape.find(i, j)]);
                if (!is_finite(lu_(i, j)))
                    return false;
            }
        }
        if (!lu_.factor())
            return false;
        space.visit([this](std::size_t i, const auto& x) { column_[i] = x; }, residual);
        lu_.solve(column_.data());
        space.visit([this](std::size_t i, auto&& x) { x = column_[i]; }, residual);
        return true;
    }

private:
    std::vector<Component> entries_;
    std::vector<Component> column_;
    dense_lu<Component> lu_;
};

/// The solver that `holder` keeps for a State. Only a program with a Jacobian compiles it.
template <class State>
auto& solver_in(std::any& holder) {
    static_assert(has_components_v<State> && !is_distributed_v<State>,
                  "conformable: a Jacobian needs a state whose components can be iterated, all in "
                  "one process");
    using solver = newton_solver<component_t<State>>;
    return holder.has_value() ? *std::any_cast<solver>(&holder) : holder.emplace<solver>();
}

} // namespace conformable::detail

#endif
