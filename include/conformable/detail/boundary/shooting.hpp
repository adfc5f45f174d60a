// Carries y' = v / p, v' = (q - λ w) y over a mesh by collocation, from both ends, and counts the
// zeros of y with Prüfer's angle (Pryce, Numerical Solution of Sturm-Liouville Problems, 5.2).
#ifndef CONFORMABLE_DETAIL_BOUNDARY_SHOOTING_HPP
#define CONFORMABLE_DETAIL_BOUNDARY_SHOOTING_HPP

#include <conformable/detail/boundary/domain.hpp>
#include <conformable/detail/boundary/spline.hpp>
#include <conformable/detail/equation/boundary_problem.hpp>
#include <conformable/detail/linear/lu.hpp>

#include <boost/math/constants/constants.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <limits>
#include <optional>
#include <stdexcept>
#include <utility>
#include <vector>

namespace conformable::detail::boundary {

inline constexpr const char* spectral_name = "sturm_liouville";

template <class Real>
struct coefficients {
    Real p;
    Real q;
    Real w;

    /// For a t inside the interval.
    static coefficients at(const spectral_problem<Real>& problem, const Real& t) {
        const coefficients own{problem.p(t), problem.q(t), problem.w(t)};
        if (!(is_finite(own.p) && is_finite(own.q) && is_finite(own.w) && own.p > 0 && own.w > 0))
            throw_error<std::invalid_argument>(
                spectral_name,
                "inside the interval p and w must be positive and all must be finite, got p = ",
                own.p, ", q = ", own.q, " and w = ", own.w, " at t = ", t);
        return own;
    }

    /// The square of the wave number, which is negative where y grows or decays.
    Real waviness(const Real& lambda) const { return (lambda * w - q) / p; }
};

/// No interval may hold two zeros of y.
template <class Real>
class shooting {
public:
    shooting(const spectral_problem<Real>& problem, const domain<Real>& where)
        : problem_(problem), where_(where) {}

    const std::vector<Real>& mesh() const { return mesh_; }
    std::size_t intervals() const { return mesh_.size() - 1; }
    Real width(std::size_t i) const { return mesh_[i + 1] - mesh_[i]; }
    /// Those at the points of interval i.
    const coefficients<Real>* on(std::size_t i) const { return &table_[i * points]; }

    void set_mesh(std::vector<Real> nodes) {
        mesh_ = std::move(nodes);
        table_.clear();
        for (std::size_t i = 0; i < intervals(); ++i) {
            for (const Real& s : gauss_rule<Real>::get().nodes)
                table_.push_back(
                    coefficients<Real>::at(problem_, where_.time_at(mesh_[i] + s * width(i), 0)));
        }
    }

    /// The angle of both halves together at a node, less that of eigenvalue `index`. It rises with
    /// λ.
    Real mismatch(const Real& lambda, std::size_t index, std::size_t node) {
        shoot(lambda, node, node);
        return mismatch_at(lambda, index, node);
    }

    /// For an eigenvalue, with the integral of w y² equal to 1, and positive beside the left end.
    /// The halves are joined where they fit best, which is where neither has had to decay.
    spline<Real, 2> eigenfunction(const Real& lambda, std::size_t index) {
        shoot(lambda, intervals(), 0);
        std::size_t joint = 0;
        misfit_ = infinity<Real>();
        for (std::size_t node = 0; node <= intervals(); ++node) {
            if (const Real own = abs(mismatch_at(lambda, index, node)); own < misfit_)
                joint = node, misfit_ = own;
        }
        spline<Real, 2> u(2, mesh_);
        const ray& from_left = left_[joint];
        const ray& from_right = right_[joint];
        const Real unit = unit_at(lambda, joint);
        const Real ratio =
            (from_left.y * from_right.y * unit * unit + from_left.v * from_right.v) /
            (from_right.y * from_right.y * unit * unit + from_right.v * from_right.v);
        for (std::size_t i = 0; i <= intervals(); ++i) {
            const ray& own = i <= joint ? left_[i] : right_[i];
            const int exponent = own.exponent - (i <= joint ? from_left : from_right).exponent;
            // A tail is cut off before underflow would spoil its signs.
            const bool is_faint = exponent < std::numeric_limits<Real>::min_exponent / 2;
            const Real factor =
                is_faint ? Real(0) : Real(ldexp(i <= joint ? Real(1) : ratio, exponent));
            u.node(i)[0] = factor * own.y;
            u.node(i)[1] = factor * own.v;
        }
        for (std::size_t i = 0; i < intervals(); ++i)
            fill_interval(lambda, i, u);
        normalise(u);
        return u;
    }

    /// The e-foldings over interval i, at its fastest point.
    Real decay_over(const Real& lambda, std::size_t i) const {
        Real most = 0;
        for (std::size_t k = 0; k < points; ++k)
            most = std::max<Real>(most, -on(i)[k].waviness(lambda));
        return width(i) * sqrt(most);
    }
    /// Beyond so many, a polynomial may change sign where y does not.
    static constexpr int most_decay = 4;

    /// The angle between the halves of the last eigenfunction.
    const Real& misfit() const { return misfit_; }

private:
    using row = std::array<Real, points>;

    /// (y, v) times 2^exponent, and the zeros of y that it has passed.
    struct ray {
        Real y;
        Real v;
        int exponent;
        std::size_t zeros;
    };

    /// With S the slopes of the rule, and P and G the coefficients times h:
    /// S Y = P (v + V) and S V = G (y + Y). So (S P⁻¹ S - G) Y = G y + v S 1.
    bool factor(const Real& lambda, std::size_t i) {
        const auto& slopes = gauss_rule<Real>::get().slopes;
        const Real h = width(i);
        for (std::size_t k = 0; k < points; ++k) {
            to_v_[k] = on(i)[k].p / h;
            pull_[k] = h * (on(i)[k].q - lambda * on(i)[k].w);
        }
        for (std::size_t a = 0; a < points; ++a) {
            for (std::size_t b = 0; b < points; ++b) {
                Real sum = a == b ? Real(-pull_[a]) : Real(0);
                for (std::size_t k = 0; k < points; ++k)
                    sum += slopes[a][k] * to_v_[k] * slopes[k][b];
                lu_(a, b) = sum;
            }
        }
        return lu_.factor();
    }

    /// The rises of an interval, from this state at its start.
    void rise(const Real& lambda, std::size_t i, const Real& y, const Real& v, Real* of_y,
              Real* of_v) {
        if (!factor(lambda, i))
            stop_method("the coefficients overflow near t = ", where_.time_at(mesh_[i], 0));
        rise_as_factored(y, v, of_y, of_v);
    }

    void rise_as_factored(const Real& y, const Real& v, Real* of_y, Real* of_v) const {
        const gauss_rule<Real>& rule = gauss_rule<Real>::get();
        row ones;
        ones.fill(1);
        for (std::size_t k = 0; k < points; ++k)
            of_y[k] = pull_[k] * y + v * weigh(rule.slopes[k], ones.data());
        lu_.solve(of_y);
        row pulls;
        for (std::size_t k = 0; k < points; ++k)
            pulls[k] = pull_[k] * (y + of_y[k]);
        for (std::size_t k = 0; k < points; ++k)
            of_v[k] = weigh(rule.integrals[k], pulls.data());
    }

    /// From the left end up to node `last`, and from the right end down to `first`.
    void shoot(const Real& lambda, std::size_t last, std::size_t first) {
        const auto start = [](const auto& condition, int side) {
            const int sign =
                condition.b < 0 || (condition.b == 0 && side * condition.a > 0) ? -1 : 1;
            return ray{sign * condition.b, -sign * condition.a, 0, 0};
        };
        left_.resize(mesh_.size());
        right_.resize(mesh_.size());
        left_.front() = start(problem_.left, 1);
        right_.back() = start(problem_.right, -1);
        for (std::size_t i = 0; i < last; ++i)
            left_[i + 1] = carried(left_[i], lambda, i, 1);
        for (std::size_t i = intervals(); i-- > first;)
            right_[i] = carried(right_[i + 1], lambda, i, -1);
    }

    /// Takes (y, v) over an interval: I + this, times 2^exponent. It keeps areas.
    struct transfer {
        Real yy;
        Real yv;
        Real vy;
        Real vv;
        int exponent = 0;
    };

    transfer transfer_over(const Real& lambda, std::size_t i) {
        if (decay_over(lambda, i) > most_decay) {
            if (const std::optional<transfer> rough = with_mean_coefficients(lambda, i))
                return *rough;
        }
        const row& to_end = gauss_rule<Real>::get().ends[1].rise;
        std::array<row, 4> rises;
        rise(lambda, i, 1, 0, rises[0].data(), rises[1].data());
        rise_as_factored(0, 1, rises[2].data(), rises[3].data());
        return {weigh(to_end, rises[0].data()), weigh(to_end, rises[2].data()),
                weigh(to_end, rises[1].data()), weigh(to_end, rises[3].data())};
    }

    /// It is of low order, but makes no false zero. The interval at a singular end keeps it.
    std::optional<transfer> with_mean_coefficients(const Real& lambda, std::size_t i) const {
        Real to_y = 0;
        Real to_v = 0;
        for (std::size_t k = 0; k < points; ++k) {
            const Real weight = width(i) * gauss_rule<Real>::get().weights[k];
            to_y += weight / on(i)[k].p;
            to_v += weight * (on(i)[k].q - lambda * on(i)[k].w);
        }
        if (!(to_v > 0))
            return std::nullopt;
        const Real decay = sqrt(to_y) * sqrt(to_v);
        const Real doublings = std::min<Real>(decay / boost::math::constants::ln_two<Real>(), 4096);
        const Real rest = pow(Real(2), Real(doublings - floor(doublings))) / 2;
        const Real odd = -rest * expm1(Real(-2 * decay));
        const Real even = 2 * rest - odd;
        return transfer{even - 1, odd * to_y / decay, odd * to_v / decay, even - 1,
                        static_cast<int>(doublings)};
    }

    ray carried(const ray& from, const Real& lambda, std::size_t i, int way) {
        const transfer step = transfer_over(lambda, i);
        ray to = from;
        to.y += (way > 0 ? step.yy : step.vv) * from.y + way * step.yv * from.v;
        to.v += (way > 0 ? step.vv : step.yy) * from.v + way * step.vy * from.y;
        to.zeros += (from.zeros % 2 == 0 ? to.y < 0 : to.y > 0) ? 1U : 0U;
        int exponent = 0;
        frexp(largest_magnitude(to.y, to.v), &exponent);
        return {ldexp(to.y, -exponent), ldexp(to.v, -exponent),
                to.exponent + exponent + step.exponent, to.zeros};
    }

    /// Sets the rises from the nodes.
    void fill_interval(const Real& lambda, std::size_t i, spline<Real, 2>& u) {
        if (decay_over(lambda, i) <= most_decay && (u.node(i + 1)[0] != 0 || u.node(i + 1)[1] != 0))
            return rise(lambda, i, u.node(i)[0], u.node(i)[1], u.rises(i, 0), u.rises(i, 1));
        for (std::size_t k = 0; k < 2 * points; ++k)
            u.rises(i, k / points)[k % points] =
                gauss_rule<Real>::get().nodes[k % points] *
                (u.node(i + 1)[k / points] - u.node(i)[k / points]);
    }

    /// The v that is as large as y = 1, near a node.
    Real unit_at(const Real& lambda, std::size_t node) const {
        const std::size_t i = (std::min)(node, intervals() - 1);
        const coefficients<Real>& own = on(i)[points / 2];
        return own.p * (sqrt(Real(abs(own.waviness(lambda)))) + 1 / where_.length());
    }

    Real mismatch_at(const Real& lambda, std::size_t index, std::size_t node) const {
        using std::atan2;
        const Real unit = unit_at(lambda, node);
        const auto angle = [&](const ray& own, int way) {
            return Real(
                atan2(Real(unit * abs(own.y)), Real((own.zeros % 2 == 0 ? way : -way) * own.v)));
        };
        const Real turns = static_cast<Real>(left_[node].zeros + right_[node].zeros) -
                           static_cast<Real>(index) - 1;
        return angle(left_[node], 1) + angle(right_[node], -1) +
               turns * boost::math::constants::pi<Real>();
    }

    void normalise(spline<Real, 2>& u) const {
        const Real peak = u.peak(0);
        Real integral = 0;
        for (std::size_t i = 0; i < intervals(); ++i) {
            for (std::size_t k = 0; k < points; ++k) {
                const Real y = (u.node(i)[0] + u.rises(i, 0)[k]) / peak;
                integral += width(i) * gauss_rule<Real>::get().weights[k] * on(i)[k].w * y * y;
            }
        }
        for (Real& each : u.values)
            each = each / peak / sqrt(integral);
    }

    const spectral_problem<Real>& problem_;
    const domain<Real>& where_;
    std::vector<Real> mesh_;
    std::vector<coefficients<Real>> table_;
    std::vector<ray> left_;
    std::vector<ray> right_;
    Real misfit_ = 0;
    dense_lu<Real, points> lu_;
    row to_v_;
    row pull_;
};

} // namespace conformable::detail::boundary

#endif
