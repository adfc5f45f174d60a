// Estimates of T_α g at one time, each with its error.
#ifndef CONFORMABLE_DETAIL_CALCULUS_DIFFERENTIATOR_HPP
#define CONFORMABLE_DETAIL_CALCULUS_DIFFERENTIATOR_HPP

#include <conformable/detail/calculus/extrapolation.hpp>
#include <conformable/detail/clock/clock.hpp>

#include <boost/math/differentiation/finite_difference.hpp>

#include <algorithm>
#include <vector>

namespace conformable::detail {

/// Never evaluates g at or before the terminal.
template <class Real, class Function>
class differentiator {
public:
    differentiator(Function& g, const rescaled_clock<Real>& clock) : g_(g), clock_(clock) {}

    /// The largest finite |g| seen: the scale against which a derivative near zero is judged.
    const Real& size() const { return size_; }

    /// T_α g = s^(-α) dg/du at u = 0, where the distance is s e^u. Central differences in u stay
    /// clear of the terminal. Boost's step suits a function that changes over one unit, so the unit
    /// shrinks until the error stops falling.
    estimate<Real> central(const Real& s) {
        estimate<Real> best;
        Real best_unit = 1;
        Real previous = infinity<Real>();
        const Real finest = 1024 * epsilon<Real>() * (1 + abs(clock_.terminal()) / s);
        for (Real unit = 2; unit > finest; unit /= 3) {
            const auto along = [&](Real u) { return at(s * exp(Real(unit * u))); };
            Real error = 0;
            const Real slope =
                boost::math::differentiation::finite_difference_derivative<decltype(along), Real,
                                                                           8>(along, Real(0),
                                                                              &error) /
                unit;
            // Agreement between two units guards against samples that miss an oscillation.
            const estimate<Real> next{slope, error / unit + abs(slope - previous) / 16};
            previous = slope;
            if (is_finite(next.error) && next.error < best.error) {
                best = next;
                best_unit = unit;
            } else if (unit < best_unit / 20 &&
                       best.error <= sqrt(epsilon<Real>()) * (abs(best.value) + size_)) {
                break;
            }
        }
        // Central differences are blind to a kink, so it counts as error.
        const Real scale = pow(s, clock_.alpha());
        return {best.value / scale, (best.error + kink(s, best_unit)) / scale};
    }

    /// Close to the terminal g changes too little for central differences. This extrapolates the
    /// slopes of ever shorter chords ahead of s in the variable s^power / power, in which g may be
    /// smooth. At s = 0 it gives the one-sided limit of T_power g.
    estimate<Real> forward(const Real& s, const Real& power) {
        const rescaled_clock<Real> variable(power, clock_.terminal());
        const Real origin = variable.to_tau(s);
        std::vector<estimate<Real>> chords;
        Real last_x = 0;
        Real last_g = std::numeric_limits<Real>::quiet_NaN();
        Real ahead = variable.to_tau(Real(1) / 4);
        for (int k = 0; k < std::numeric_limits<Real>::digits; ++k, ahead /= 2) {
            const Real distance = variable.to_time(origin + ahead) - clock_.terminal();
            const Real x = variable.to_tau(distance);
            if (distance < smallest_normal<Real>() || abs(x - origin - ahead) > ahead / 1024)
                break;
            const Real value = at(distance);
            const Real slope = (last_g - value) / (last_x - x);
            if (is_finite(slope))
                chords.push_back(
                    {slope, epsilon<Real>() * (abs(value) + abs(last_g) + abs(slope) * last_x) /
                                (last_x - x)});
            else
                chords.clear();
            last_x = x;
            last_g = value;
        }
        const estimate<Real> limit = limit_of(chords);
        const Real factor = s == 0 ? Real(1) : Real(pow(s, Real(power - clock_.alpha())));
        return {limit.value * factor, limit.error * factor};
    }

    /// The chords of τ² sin(1/τ) converge while its derivative does not. This tells whether T_α g
    /// itself comes nearer to `limit`, from τ = 2^-4 to 2^-12 of where the chords start.
    bool tends_to(const estimate<Real>& limit) {
        Real early = 0;
        Real late = 0;
        Real tau = clock_.to_tau(Real(1) / 4) / 16;
        for (int k = 0; k < 8; ++k, tau /= 2) {
            const Real s = clock_.to_time(tau) - clock_.terminal();
            const estimate<Real> slope = s > 0 ? central(s) : estimate<Real>();
            if (!is_finite(slope.error))
                return true;
            Real& worst = k < 4 ? early : late;
            worst = std::max<Real>(worst, abs(slope.value - limit.value) -
                                              16 * (slope.error + limit.error));
        }
        return late <= early * 9999 / 10000;
    }

private:
    Real at(const Real& distance) {
        const Real t = clock_.terminal() + distance;
        if (!(t > clock_.terminal()))
            return std::numeric_limits<Real>::quiet_NaN();
        const auto value = static_cast<Real>(g_(t));
        if (is_finite(value))
            size_ = std::max<Real>(size_, abs(value));
        return value;
    }

    /// The gap between the left and right slopes in u, if it does not shrink with the step.
    Real kink(const Real& s, const Real& unit) {
        const Real centre = at(s);
        const auto gap = [&](const Real& u) -> Real {
            return abs(at(s * exp(u)) - 2 * centre + at(s * exp(Real(-u)))) / u;
        };
        const Real step = unit / 128;
        const Real narrow = gap(step / 8);
        const Real noise = 64 * epsilon<Real>() * abs(centre) / step;
        if (!is_finite(narrow))
            return infinity<Real>();
        return narrow > gap(step) / 2 && narrow > noise ? narrow : Real(0);
    }

    Function& g_;
    rescaled_clock<Real> clock_;
    Real size_ = 0;
};

} // namespace conformable::detail

#endif
