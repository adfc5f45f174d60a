// The interval of a two-point problem, on both clocks.
#ifndef CONFORMABLE_DETAIL_BOUNDARY_DOMAIN_HPP
#define CONFORMABLE_DETAIL_BOUNDARY_DOMAIN_HPP

#include <conformable/detail/clock/run_clock.hpp>

#include <algorithm>
#include <cstddef>
#include <stdexcept>
#include <vector>

namespace conformable::detail::boundary {

/// The ends and the stops are *walls*. Every mesh has a node on each, and f is never called at one.
template <class Real>
class domain {
public:
    domain(const char* where, const fractional_order<Real>& alpha, const Real& t0, const Real& t1,
           std::vector<Real> stops = {}) {
        require_finite_time(where, "t0", t0);
        require_finite_time(where, "t1", t1);
        for (const Real& t : stops)
            require_finite_time(where, "each stop", t);
        // Ordinary derivatives have no terminal.
        if (smallest_order(alpha) < 1) {
            clock_ = run_clock<Real>(rescaled_clock<Real>(alpha));
            clock_.check(where, t0);
            clock_.set_origin(t0);
        }
        // A mesh needs room to be halved many times.
        const auto is_apart = [](const instant<Real>& a, const instant<Real>& b) {
            return b.t - a.t > rounding_of(largest_magnitude(a.t, b.t)) &&
                   b.tau - a.tau > 16 * shortest_step(largest_magnitude(a.tau, b.tau));
        };
        walls_.push_back({t0, clock_.to_tau(t0)});
        const instant<Real> last{t1, clock_.to_tau(t1)};
        if (!is_apart(walls_[0], last))
            throw_error<std::invalid_argument>(where, "t1 must lie above t0 = ", t0, ", got ", t1);
        std::sort(stops.begin(), stops.end());
        for (const Real& t : stops) {
            if (const instant<Real> wall{t, clock_.to_tau(t)};
                is_apart(walls_.back(), wall) && is_apart(wall, last))
                walls_.push_back(wall);
        }
        walls_.push_back(last);
    }

    const run_clock<Real>& clock() const { return clock_; }
    const std::vector<instant<Real>>& walls() const { return walls_; }
    Real length() const { return walls_.back().tau - walls_.front().tau; }

    /// The index of the wall at which an interval's piece begins, given that of an earlier one.
    std::size_t piece_of(const Real& start, std::size_t earlier) const {
        while (earlier + 2 < walls_.size() && walls_[earlier + 1].tau <= start)
            ++earlier;
        return earlier;
    }

    /// The time for f, strictly between the walls of a piece.
    Real time_at(const Real& tau, std::size_t piece) const {
        const Real t = clock_.to_time(tau);
        const Real& low = walls_[piece].t;
        const Real& high = walls_[piece + 1].t;
        return t <= low ? Real(nextafter(low, high)) : t >= high ? Real(nextafter(high, low)) : t;
    }

    /// The next value of t inside the piece, and how far that is in τ. Beside a terminal other than
    /// 0 it can be very far, and f is then a staircase.
    instant<Real> stair_at(const Real& t, std::size_t piece) const {
        const Real& high = walls_[piece + 1].t;
        const Real next = nextafter(t, nextafter(t, high) < high ? high : walls_[piece].t);
        return {next, abs(clock_.to_tau(next) - clock_.to_tau(t))};
    }

    /// About `count` even intervals, and at least one in each piece.
    std::vector<Real> even_mesh(std::size_t count) const {
        std::vector<Real> mesh;
        for (std::size_t k = 0; k + 1 < walls_.size(); ++k) {
            const Real width = walls_[k + 1].tau - walls_[k].tau;
            const Real parts = ceil(static_cast<Real>(count) * (width / length()));
            for (Real i = 0; i < parts; ++i)
                mesh.push_back(walls_[k].tau + width * (i / parts));
        }
        mesh.push_back(walls_.back().tau);
        return mesh;
    }

private:
    run_clock<Real> clock_;
    std::vector<instant<Real>> walls_;
};

} // namespace conformable::detail::boundary

#endif
