// Calls a user's Jacobian with the kind of matrix that it takes.
#ifndef CONFORMABLE_DETAIL_LINEAR_USER_JACOBIAN_HPP
#define CONFORMABLE_DETAIL_LINEAR_USER_JACOBIAN_HPP

#include <conformable/detail/equation/signature.hpp>
#include <conformable/detail/linear/pattern.hpp>
#include <conformable/detail/support/memory_check.hpp>

#include <boost/mp11/utility.hpp>
#include <boost/numeric/ublas/fwd.hpp>

#include <algorithm>
#include <cstddef>
#include <stdexcept>
#include <type_traits>
#include <vector>

namespace conformable::detail {

/// The J of a generic Jacobian. An entry outside the pattern may be set, and is ignored.
template <class Component, class Pattern>
class jacobian_view {
public:
    jacobian_view(const Pattern& shape, Component* entries) : shape_(shape), entries_(entries) {}

    std::size_t size1() const { return shape_.size(); }
    std::size_t size2() const { return shape_.size(); }
    void clear() { std::fill_n(entries_, shape_.entries(), Component(0)); }

    template <class Row, class Column>
    Component& operator()(Row row, Column column) {
        const auto i = static_cast<std::size_t>(row);
        const auto j = static_cast<std::size_t>(column);
        if (i >= size1() || j >= size2())
            throw_error<std::out_of_range>("jacobian", "J(", row, ", ", column,
                                           ") is outside a matrix of size ", size1());
        const std::size_t place = shape_.find(i, j);
        return place == no_entry ? ignored_ = Component(0) : entries_[place];
    }

private:
    const Pattern& shape_;
    Component* entries_;
    Component ignored_{};
};

/// A Jacobian on vectors behind a pointer, or none.
struct jacobian_reference {
    void* own = nullptr;
    /// As fill_jacobian.
    void (*fill)(void* own, std::vector<double>& y, double t, std::vector<double>& spare,
                 const pattern<0>& shape, double* entries) = nullptr;
};

template <class System>
constexpr bool gives_jacobian([[maybe_unused]] const System& system) {
    if constexpr (!has_jacobian_v<System>)
        return false;
    else if constexpr (std::is_same_v<typename System::second_type, jacobian_reference>)
        return system.second.fill != nullptr;
    else
        return true;
}

template <class Jacobian>
using named_matrix_t =
    bare_t<typename parameter_of<decltype(std::function(std::declval<Jacobian&>())), 1>::type>;

template <class Jacobian, class State, class Matrix, class Time, class Deriv>
inline constexpr bool takes_matrix_v =
    std::disjunction_v<std::is_invocable<Jacobian&, State&, Matrix&, Time&>,
                       std::is_invocable<Jacobian&, State&, Matrix&, Time&, Deriv&>>;

/// `spare` takes the ∂f/∂t of a Jacobian that was written for rosenbrock4.
template <class Jacobian, class State, class Matrix, class Time, class Deriv>
void call_jacobian(Jacobian& jacobian, const State& y, Matrix& matrix, const Time& t,
                   [[maybe_unused]] Deriv& spare) {
    static_assert(takes_matrix_v<Jacobian, State, Matrix, Time, Deriv>,
                  "conformable: the Jacobian must be callable as jacobian(const State& y, "
                  "Matrix& J, Time t), where Matrix is auto, or a dense matrix of uBLAS or Eigen");
    if constexpr (std::is_invocable_v<Jacobian&, State&, Matrix&, Time&>)
        evaluate_jacobian(jacobian, y, matrix, t);
    else
        evaluate_jacobian(jacobian, y, matrix, t, spare);
}

template <class Matrix>
using eigen_index_t = decltype(std::declval<Matrix&>().rows());

template <class Matrix, class Jacobian, class State, class Time, class Deriv, class Pattern,
          class Component>
void fill_through(Jacobian& jacobian, const State& y, const Time& t, Deriv& spare,
                  const Pattern& shape, Component* entries) {
    const auto n = static_cast<double>(shape.size());
    require_memory("jacobian", "a dense matrix", shape.size(), n * n * sizeof(Component),
                   "; let the Jacobian take J as auto&, which holds only its structure");
    using index = boost::mp11::mp_eval_or<std::size_t, eigen_index_t, Matrix>;
    const auto size = static_cast<index>(shape.size());
    Matrix matrix;
    if constexpr (is_valid_v<eigen_index_t, Matrix>) {
        matrix.setZero(size, size);
    } else {
        matrix.resize(size, size, false);
        matrix.clear();
    }
    call_jacobian(jacobian, y, matrix, t, spare);
    for (std::size_t j = 0; j < shape.size(); ++j)
        shape.for_column(j, [&](std::size_t i, std::size_t place) {
            entries[place] =
                static_cast<Component>(matrix(static_cast<index>(i), static_cast<index>(j)));
        });
}

/// Sets the entries of the pattern. A Jacobian that names a type for J gets one, and any other gets
/// a view, or a uBLAS matrix if it does not take that or if `PreferUblas`.
template <bool PreferUblas, class Jacobian, class State, class Time, class Deriv, class Pattern,
          class Component>
void fill_jacobian(Jacobian& jacobian, const State& y, const Time& t, Deriv& spare,
                   const Pattern& shape, Component* entries) {
    using view = jacobian_view<Component, Pattern>;
    using ublas_matrix = boost::numeric::ublas::matrix<Component>;
    if constexpr (std::is_same_v<bare_t<Jacobian>, jacobian_reference>) {
        jacobian.fill(jacobian.own, as_in_odeint(y), t, spare, shape, entries);
    } else if constexpr (is_valid_v<named_matrix_t, Jacobian>) {
        fill_through<named_matrix_t<Jacobian>>(jacobian, y, t, spare, shape, entries);
    } else if constexpr (PreferUblas) { // NOLINT(bugprone-branch-clone): must not try the view
        fill_through<ublas_matrix>(jacobian, y, t, spare, shape, entries);
    } else if constexpr (takes_matrix_v<Jacobian, State, view, Time, Deriv>) {
        view matrix(shape, entries);
        matrix.clear();
        call_jacobian(jacobian, y, matrix, t, spare);
    } else {
        fill_through<ublas_matrix>(jacobian, y, t, spare, shape, entries);
    }
}

} // namespace conformable::detail

#endif
