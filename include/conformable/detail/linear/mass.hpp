// The left side of M T_α y = f, as an implicit method sees it. The code that makes one, and that
// solves for its algebraic unknowns, is compiled only in a program that has a mass matrix.
#ifndef CONFORMABLE_DETAIL_LINEAR_MASS_HPP
#define CONFORMABLE_DETAIL_LINEAR_MASS_HPP

#include <conformable/detail/linear/solver.hpp>
#include <conformable/detail/linear/sparse_rows.hpp>

#include <cstddef>
#include <functional>
#include <vector>

namespace conformable::detail {

/// No tolerance is below so many roundings of a row's blur, since the estimate of a step magnifies
/// noise. And a difference moves a row as if it had at least this part of its blur as its size.
inline constexpr int blur_in_tolerance = 32;
inline constexpr int blurs_in_size = 10'000;

/// What a method lends to the search for a consistent state, at one time. All is by rows.
template <class Real>
struct newton_tools {
    /// Gives f at y, so much later.
    std::function<const Real*(const Real* y, const Real& ahead)> evaluate;
    /// Takes the Jacobian at y, moving row j as if it had sizes[j]. False if it is not finite.
    std::function<bool(const Real* y, const Real* sizes)> differentiate;
    /// Sets out_i to the sum of |J_ij| x_j.
    std::function<void(const Real* x, Real* out)> add_up;
    std::function<bool(const row_scales<Real>&)> factor;
    std::function<void(complex_quad<Real>*)> solve;

    std::vector<Real> abs_tols;
    Real relative;
    Real precision; ///< of the state
    /// Of each row: a size whose rounding is what the rounding of f does to it. The search sets it.
    std::vector<Real>& blurs;
};

/// Each row of the equation that a state must keep at a restart is
///
///     M (y - y_before) = weight (f(y) - offset).
///
/// Both lists are empty for a mass matrix: the weight is then 1 in a constraint and else 0.
template <class Real>
struct restart_terms {
    std::vector<Real> weights;
    std::vector<Real> offsets;
    /// The last consistent state, from which an action may have moved y; or empty.
    std::vector<Real> last{};
};

/// mass_reduction.hpp explains L. The library calls L M the matrix, and L f the right side.
template <class Real>
class mass {
public:
    virtual ~mass() = default;

    sparse_rows<Real> matrix;
    sparse_rows<Real> mixing; ///< L, or no rows if that is I
    bool is_diagonal = true;  ///< as it was given
    bool moves_rows = false;  ///< whether L is not diagonal
    bool has_constraints = false;
    /// With constraints: for each unknown, whether they may move it.
    std::vector<char> is_algebraic;

    bool is_constraint(std::size_t i) const { return matrix.columns.length(i) == 0; }

    /// Gives whether y had to change by more than a trifle. It throws method_stopped if there is no
    /// such state, or if the equations do not fix it.
    virtual bool make_consistent(const newton_tools<Real>& tools, const restart_terms<Real>& terms,
                                 Real* y) const = 0;
    /// Sets the derivative of y, at a consistent y. The constraints are differentiated in time over
    /// `ahead`, unless that is 0. It throws method_stopped if they do not fix it.
    virtual void find_rate(const newton_tools<Real>& tools, const Real* y, const Real& ahead,
                           Real* rate) const = 0;
};

} // namespace conformable::detail

#endif
