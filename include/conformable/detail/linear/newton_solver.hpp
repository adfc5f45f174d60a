// The linear algebra of Newton's method for z = known + R f(t, z).
#ifndef CONFORMABLE_DETAIL_LINEAR_NEWTON_SOLVER_HPP
#define CONFORMABLE_DETAIL_LINEAR_NEWTON_SOLVER_HPP

#include <conformable/detail/equation/system.hpp>
#include <conformable/detail/state/components.hpp>
#include <conformable/detail/state/state_space.hpp>

#include <boost/numeric/ublas/lu.hpp>
#include <boost/numeric/ublas/matrix.hpp>
#include <boost/numeric/ublas/vector.hpp>

#include <any>
#include <cstddef>

namespace conformable::detail {

template <class Component>
class newton_solver {
    using matrix = boost::numeric::ublas::matrix<Component>;

public:
    /// Replaces the residual by (I - R J)^(-1) times it, with J the Jacobian at (t, z). False if
    /// that matrix is singular or not finite. `spare` takes the ∂f/∂t of a Jacobian written for
    /// rosenbrock4.
    template <class Space, class Jacobian, class State, class Deriv, class Time, class Weight>
    bool solve(const Space& space, Jacobian& jacobian, const State& z, Time t, const Weight& right,
               State& residual, [[maybe_unused]] Deriv& spare) {
        namespace ublas = boost::numeric::ublas;
        const std::size_t size = detail::components(z).size;
        if (column_.size() != size) {
            column_.resize(size, false);
            matrix_.resize(size, size, false);
            pivots_.resize(size, false);
        }
        matrix_.clear();
        if constexpr (std::is_invocable_v<Jacobian&, State&, matrix&, Time&>) {
            evaluate_jacobian(jacobian, z, matrix_, t);
        } else {
            static_assert(std::is_invocable_v<Jacobian&, State&, matrix&, Time&, Deriv&>,
                          "conformable: the Jacobian must be callable as jacobian(const State& y, "
                          "ublas::matrix<Value>& J, Time t)");
            evaluate_jacobian(jacobian, z, matrix_, t, spare);
        }

        for (std::size_t i = 0; i < size; ++i) {
            pivots_[i] = i;
            for (std::size_t j = 0; j < size; ++j) {
                Component& entry = matrix_(i, j);
                entry =
                    Component(i == j ? 1 : 0) - times(right, z).template at<Component>(i, entry);
                if (!is_finite(entry))
                    return false;
            }
        }
        if (ublas::lu_factorize(matrix_, pivots_) != 0)
            return false;

        // lu_substitute is these three calls, with debug checks that throw on a stiff matrix.
        space.visit([this](std::size_t i, const auto& x) { column_[i] = x; }, residual);
        ublas::swap_rows(pivots_, column_);
        ublas::inplace_solve(matrix_, column_, ublas::unit_lower_tag());
        ublas::inplace_solve(matrix_, column_, ublas::upper_tag());
        space.visit([this](std::size_t i, auto&& x) { x = column_[i]; }, residual);
        return true;
    }

private:
    matrix matrix_;
    boost::numeric::ublas::vector<Component> column_;
    boost::numeric::ublas::permutation_matrix<std::size_t> pivots_{0};
};

/// The solver that `holder` keeps for a State. Only a program with a Jacobian compiles it, since
/// the uBLAS of older Boost does not compile as C++20.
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
