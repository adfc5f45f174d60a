// Turns a spline into what a `solution` holds.
#ifndef CONFORMABLE_DETAIL_BOUNDARY_RECORD_HPP
#define CONFORMABLE_DETAIL_BOUNDARY_RECORD_HPP

#include <conformable/detail/boundary/domain.hpp>
#include <conformable/detail/boundary/spline.hpp>
#include <conformable/detail/run/segment_curve.hpp>
#include <conformable/detail/state/types.hpp>

#include <cstddef>
#include <memory>
#include <utility>

namespace conformable::detail::boundary {

/// `like` has the size of a state.
template <class State, class Real, std::size_t Size>
record<State, Real> record_of_spline(const spline<Real, Size>& u, const domain<Real>& where,
                                     const State& like) {
    const auto& walls = where.walls();
    auto kept = record_for(like, walls.front().t, walls.back().t, where.clock().terminal());
    const auto fill = [&](State& y, auto value) {
        auto x = detail::components(y).first;
        for (std::size_t j = 0; j < u.size(); ++j, ++x)
            *x = value(j);
    };
    using space = space_of<usual_types<State, Real>>;
    const auto curve = std::make_shared<segment_curve<State, Real, space>>(space(), Real(1));
    curve->begin_leg(where.clock(), u.mesh[0]);
    segment<State, Real> piece;
    box<State> y(like);
    kept.times.reserve(u.mesh.size());
    kept.states.reserve(u.mesh.size());
    for (std::size_t i = 0, wall = 0; i < u.intervals(); ++i) {
        piece.shape(u.mesh[i], u.width(i), points, like);
        fill(piece[0], [&](std::size_t j) { return u.node(i)[j]; });
        for (std::size_t m = 1; m <= points; ++m)
            fill(piece[m], [&](std::size_t j) { return u.power(i, j, m); });
        curve->append(piece, u.mesh[i + 1]);
        // A node may lie between two values of t, and several may share one.
        const bool is_wall = u.mesh[i] == walls[wall].tau;
        const Real t = is_wall ? walls[wall++].t : where.clock().to_time(u.mesh[i]);
        if (!is_wall && !(t > kept.times.back() && t < walls[wall].t))
            continue;
        const bool is_exact = is_wall || where.clock().to_tau(t) == u.mesh[i];
        if (!is_exact)
            curve->read(t, *y);
        kept.times.push_back(t);
        kept.states.push_back(is_exact ? piece[0] : *y);
    }
    fill(*y, [&](std::size_t j) { return u.node(u.intervals())[j]; });
    kept.times.push_back(kept.end = walls.back().t);
    kept.states.push_back(*y);
    kept.between = curve;
    kept.steps = u.intervals();
    return kept;
}

} // namespace conformable::detail::boundary

#endif
