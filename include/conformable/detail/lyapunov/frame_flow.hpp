// A trajectory with an orthonormal frame of tangent vectors, as one system.
#ifndef CONFORMABLE_DETAIL_LYAPUNOV_FRAME_FLOW_HPP
#define CONFORMABLE_DETAIL_LYAPUNOV_FRAME_FLOW_HPP

#include <conformable/detail/equation/written_slope.hpp>
#include <conformable/detail/lyapunov/difference_steps.hpp>
#include <conformable/detail/state/per_component.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <utility>
#include <vector>

namespace conformable::detail {

/// With J the Jacobian of dy/dτ and M = QᵀJQ, the frame turns by Q' = QS, where S is skew and
/// equals M below the diagonal, and vector i grows at the rate M_ii. Nothing in this can overflow
/// or collapse, however far apart the exponents are.
///
/// The state is y, the columns of Q, and the logarithm of each growth, all scaled so that one
/// tolerance suits them.
template <class System, class State, class Real>
class frame_flow {
public:
    using numbers = std::vector<Real>;

    frame_flow(const char* where, System& system, const fractional_order<Real>& order,
               const State& y0)
        : where_(where), system_(system), n_(detail::components(y0).size),
          terminal_(order.terminal()),
          excess_(order.is_per_component() ? local_orders(where, order, y0) : numbers(n_)), y_(y0),
          f_(y0), point_(n_), slope_(n_), above_(n_), below_(n_), speed_(n_, 1), largest_(n_),
          recent_(n_), scale_(n_, 1), jacobian_(n_ * n_), image_(n_) {
        if (order.is_per_component()) {
            for (Real& each : excess_)
                each -= smallest_order(order);
        }
    }

    /// For y. The frame's is wider by 1 / frame_unit, since it carries the noise of differences.
    static Real tolerance() { return std::max<Real>(static_cast<Real>(1e-9), 10 * roundoff()); }

    /// Starts from a frame in general position. Axes could lie in an invariant subspace, and
    /// rounding would then reorder them in the middle of the average.
    numbers start() {
        numbers z(n_ * (n_ + 2));
        read(y_, z.data());
        for (std::size_t k = 0; k < n_ * n_; ++k)
            z[n_ + k] = static_cast<Real>(std::sin(static_cast<double>((k + 1) * (k + 1))));
        return z;
    }

    /// Whether the differences since the last renewal were sound. If not, they are now shorter.
    bool review() {
        bool is_sound = true;
        for (std::size_t j = 0; j < n_; ++j) {
            const Real size = size_of(j, recent_[j]);
            const bool was_blurred = steps_.find_hidden_bend(
                j, size, recent_[j], [&](const Real& step) { return column_change(j, step); });
            is_sound = steps_.review(j, size) && !was_blurred && is_sound;
        }
        return is_sound;
    }

    /// For a leg from t: scales y by the sizes seen so far, removes the frame's drift, and sets the
    /// growths to 0.
    void renew(numbers& z, const Real& t) {
        latest_ = t;
        for (std::size_t j = 0; j < n_; ++j) {
            recent_[j] = std::max<Real>(recent_[j], abs(z[j] *= scale_[j]));
            largest_[j] = std::max<Real>(largest_[j], abs(z[j]));
        }
        const Real top = *std::max_element(largest_.begin(), largest_.end());
        for (std::size_t j = 0; j < n_; ++j) {
            scale_[j] = largest_[j] > 0 ? std::max<Real>(largest_[j], top / 100000) : top;
            if (!(scale_[j] > 0))
                scale_[j] = 1;
            // Large values of the past or of other components must not blur a small attractor.
            const Real own = (std::max)({std::exchange(recent_[j], 0), steps_.bend_length(j),
                                         Real(roundoff() * scale_[j])});
            scale_[j] = (std::min)(scale_[j], own);
            z[j] /= scale_[j];
            make_orthonormal(z.data() + n_, j);
            z[n_ * (n_ + 1) + j] = 0;
        }
    }

    Real growth(const numbers& z, std::size_t i) const { return z[n_ * (n_ + 1) + i] / frame_unit; }

    void operator()(const numbers& z, numbers& dz, const Real& t) {
        for (std::size_t i = 0; i < n_; ++i) {
            point_[i] = z[i] * scale_[i];
            recent_[i] = std::max<Real>(recent_[i], abs(point_[i]));
            if (excess_[i] > 0)
                speed_[i] = pow(Real(t - terminal_), excess_[i]);
        }
        const Real duration = slope_at(t, slope_) ? std::max<Real>(t - latest_, 0) : Real(0);
        latest_ += duration;
        time_ = t;
        for (std::size_t j = 0; j < n_; ++j) {
            dz[j] = slope_[j] / scale_[j];
            differentiate(j, t, steps_.step(j, size_of(j, point_[j])), duration);
        }
        turn(z.data() + n_, dz.data() + n_, dz.data() + n_ * (n_ + 1));
    }

private:
    static Real roundoff() { return state_epsilon<State, Real>(); }

    static void read(const State& x, Real* to) {
        for (auto all = detail::components(x); all.size > 0; --all.size, ++all.first)
            *to++ = static_cast<Real>(*all.first);
    }

    Real dot(const Real* first, const Real* second) const {
        return std::inner_product(first, first + n_, second, Real(0));
    }

    void add(const Real& factor, const Real* from, Real* to) const {
        for (std::size_t i = 0; i < n_; ++i)
            to[i] += factor * from[i];
    }

    /// Gram-Schmidt on column j.
    void make_orthonormal(Real* frame, std::size_t j) const {
        Real* column = frame + j * n_;
        for (const Real* other = frame; other != column; other += n_)
            add(-dot(other, column) / dot(other, other), other, column);
        const Real factor = frame_unit / sqrt(dot(column, column));
        std::for_each(column, column + n_, [&](Real& x) { x *= factor; });
    }

    /// Whether dy/dτ at the point is finite.
    bool slope_at(const Real& t, numbers& slope) {
        auto all = detail::components(y_);
        for (std::size_t i = 0; i < n_; ++i, ++all.first)
            *all.first = static_cast<component_t<State>>(point_[i]);
        if (std::exchange(is_checked_, true))
            evaluate(system_, y_, f_, t);
        else
            evaluate_first(where_, system_, y_, f_, t);
        read(f_, slope.data());
        for (std::size_t i = 0; i < n_; ++i)
            slope[i] *= speed_[i];
        return std::all_of(slope.begin(), slope.end(), [](const Real& x) { return is_finite(x); });
    }

    Real size_of(std::size_t j, const Real& value) const {
        return std::max<Real>(abs(value), scale_[j]);
    }

    /// Column j by a central difference, or a one-sided one at the edge of f's domain.
    void differentiate(std::size_t j, const Real& t, const Real& step, const Real& duration) {
        const Real centre = point_[j];
        Real width = 0;
        bool is_central = true;
        for (const int side : {1, -1}) {
            numbers& slope = side > 0 ? above_ : below_;
            point_[j] =
                static_cast<component_t<State>>(Real(centre + static_cast<Real>(side) * step));
            if (slope_at(t, slope))
                width += abs(point_[j] - static_cast<component_t<State>>(centre));
            else
                slope = slope_, is_central = false;
        }
        point_[j] = centre;
        for (std::size_t i = 0; i < n_; ++i)
            jacobian_[j * n_ + i] = (above_[i] - below_[i]) / width;
        if (is_central && duration > 0)
            note_bending(j, step, duration);
    }

    /// At the last point: how much column j changes, by its size, when the step is a rung shorter.
    Real column_change(std::size_t j, const Real& step) {
        const Real* const column = jacobian_.data() + j * n_;
        differentiate(j, time_, step, 0);
        std::copy_n(column, n_, image_.data());
        differentiate(j, time_, step / difference_steps<Real>::rung, 0);
        add(-1, column, image_.data());
        return sqrt(dot(image_.data(), image_.data()) / dot(column, column));
    }

    void note_bending(std::size_t j, const Real& step, const Real& duration) {
        Real first = 0;
        Real second = 0;
        for (std::size_t i = 0; i < n_; ++i) {
            const Real rounding = 8 * roundoff() * abs(slope_[i]);
            const Real bend = abs((above_[i] - slope_[i]) + (below_[i] - slope_[i]));
            first += abs(above_[i] - below_[i]) / scale_[i];
            second += std::max<Real>(bend - rounding, 0) / scale_[i];
        }
        steps_.note(j, step, first, second, duration);
    }

    void turn(const Real* frame, Real* turning, Real* rates) {
        std::fill(turning, rates, Real(0));
        for (std::size_t j = 0; j < n_; ++j) {
            const Real* column = frame + j * n_;
            std::fill(image_.begin(), image_.end(), Real(0));
            for (std::size_t k = 0; k < n_; ++k)
                add(column[k], jacobian_.data() + k * n_, image_.data());
            const Real per_square = 1 / dot(column, column);
            rates[j] = frame_unit * per_square * dot(column, image_.data());
            for (std::size_t i = j + 1; i < n_; ++i) {
                const Real entry = per_square * dot(frame + i * n_, image_.data());
                add(entry, frame + i * n_, turning + j * n_);
                add(-entry, column, turning + i * n_);
            }
        }
    }

    static inline const Real frame_unit = static_cast<Real>(0.01);

    const char* where_;
    System& system_;
    std::size_t n_;
    Real terminal_;
    difference_steps<Real> steps_{n_, roundoff()};
    Real latest_ = 0; ///< the latest time at which f has been asked
    Real time_ = 0;   ///< of the last point
    bool is_checked_ = false;
    numbers excess_; // of each order over the smallest
    State y_;
    State f_;
    numbers point_, slope_, above_, below_, speed_, largest_, recent_, scale_, jacobian_, image_;
};

} // namespace conformable::detail

#endif
