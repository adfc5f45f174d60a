// The largest eigenvalue of the Jacobian, by the power method on differences of f.
#ifndef CONFORMABLE_DETAIL_METHODS_CHEBYSHEV_SPECTRUM_HPP
#define CONFORMABLE_DETAIL_METHODS_CHEBYSHEV_SPECTRUM_HPP

#include <conformable/detail/equation/method.hpp>
#include <conformable/detail/state/perturbation.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>

namespace conformable::detail::chebyshev {

/// It uses no sum over the components, so that ranks and threads give the serial result.
template <class Types>
class spectrum {
    using state = typename Types::state_type;
    using deriv = typename Types::deriv_type;
    using value = typename Types::value_type;
    using time = typename Types::time_type;
    using space_type = space_of<Types>;

public:
    /// A little above the largest magnitude.
    double radius() const { return margin * caution_ * estimate_; }
    /// Whether that eigenvalue is far from the real axis, as a wave's is.
    bool oscillates() const { return oscillates_; }

    bool is_due() const { return steps_left_ <= 0; }
    void count_step() { --steps_left_; }
    void expire() { steps_left_ = 0; }

    void forget() {
        has_vector_ = oscillates_ = false;
        estimate_ = 0;
        caution_ = 1;
        expire();
    }

    /// A step has failed with this error, which holds any mode that was unstable.
    void note_failure(const space_type& space, const tolerances_of<Types>& allowed, const state& y,
                      const state& error, bool has_exploded) {
        const value size = allowed.norm_at(space, error, y);
        if (has_vector_ && is_finite(size) && size > 0)
            space.combine(*v_, once(*v_), times(value(1 / size), error));
        caution_ = has_exploded ? (std::min)(1.25 * caution_, 4.0) : caution_;
        interval_ = usual_interval;
        expire();
    }

    /// At y, which is `size` tolerances large. The last three are work space.
    template <class Equation>
    BOOST_NOINLINE void update(const Equation& f, const tolerances_of<Types>& allowed,
                               const state& y, const deriv& slope, const time& tau, double size,
                               state& point, state& base_slope, deriv& moved_slope) {
        const space_type& space = f.space;
        const int least = has_vector_ ? 3 : 6;
        stir(space, allowed, y, slope);
        has_vector_ = false;
        const value scale = std::max<value>(
            sqrt(state_epsilon<state, value>()) * static_cast<value>(size), value(1) / 1024);
        const auto slope_along = [&](const value& weight) {
            place(space, allowed, y, scale, weight, point);
            f(point, moved_slope, tau);
        };
        slope_along(0);
        space.copy(moved_slope, base_slope);
        value length = allowed.norm_at(space, *v_, y);
        double last_ratio = 0;
        double found = 0;
        for (int round = 1; !has_vector_; ++round) {
            if (!(length > 0 && is_finite(length)))
                return finish(length == 0 ? 0 : estimate_);
            slope_along(value(scale / length));
            space.combine(point, once(moved_slope), times(value(-1), base_slope));
            const value new_length = allowed.norm_at(space, point, y);
            const auto ratio = static_cast<double>(value(new_length / scale));
            // For a wave the ratios alternate about the radius.
            const double before =
                std::exchange(found, std::sqrt(ratio * std::exchange(last_ratio, ratio)));
            has_vector_ = new_length > 0 && is_finite(new_length) &&
                          (round == most_rounds ||
                           (round >= least && std::abs(found - before) <= 0.02 * found));
            if (has_vector_) {
                // For a real eigenvalue the two directions are opposite, or the same.
                space.combine(*v_, times(value(1 / length), *v_),
                              times(value(1 / new_length), point));
                const auto sum = static_cast<double>(allowed.norm_at(space, *v_, y));
                oscillates_ = sum > 0.7 && sum < 1.9;
                space.combine(*v_, times(value(1 / new_length), point));
            } else {
                space.copy(point, *v_);
            }
            length = new_length;
        }
        finish(found);
    }

private:
    /// The power method approaches the radius from below.
    static constexpr double margin = 1.15;
    static constexpr int most_rounds = 24;
    /// Steps between estimates, which grow while those agree.
    static constexpr int usual_interval = 25;

    void finish(double found) {
        const bool agrees = std::abs(found - estimate_) <= 0.02 * found;
        steps_left_ = interval_ =
            agrees ? (std::min)(2 * interval_, 8 * usual_interval) : usual_interval;
        caution_ = interval_ > 2 * usual_interval ? std::sqrt(caution_) : caution_;
        estimate_ = found;
    }

    /// Adds a little of every mode to the vector, since stiffness may have moved. A state that
    /// hides its components starts from its slope, and rounding adds the rest.
    void stir(const space_type& space, [[maybe_unused]] const tolerances_of<Types>& allowed,
              const state& y, [[maybe_unused]] const deriv& slope) {
        if (!has_vector_) {
            resize_all("runge_kutta_chebyshev", y, v_);
            space.copy(y, *v_);
        }
        if constexpr (has_components_v<state>) {
            using part = real_part_t<component_t<state>>;
            space.visit(
                [each = allowed.by_component(), first = first_local_index(y),
                 is_new = !has_vector_](std::size_t i, auto&& v, const auto& x) {
                    const value noise = each(i, x, x) * signed_shift_share<value>(first + i);
                    v = is_new ? component_t<state>(static_cast<part>(noise))
                               : component_t<state>(v + static_cast<part>(value(noise / 64)));
                },
                *v_, y);
        } else if (!has_vector_ && max_norm(space, slope) > 0) {
            space.copy(slope, *v_);
        }
    }

    /// Gives y + weight v, and `scale` tolerances further from zero, so that no sign changes.
    void place(const space_type& space, [[maybe_unused]] const tolerances_of<Types>& allowed,
               const state& y, [[maybe_unused]] const value& scale, const value& weight,
               state& point) const {
        if constexpr (is_real_v<component_t<state>>) {
            space.visit(
                [each = allowed.by_component(), scale, weight](std::size_t i, auto&& out,
                                                               const auto& x, const auto& v) {
                    const value away = away_from_zero(x, scale) * each(i, x, x);
                    out = static_cast<component_t<state>>(x + (away + weight * v));
                },
                point, y, *v_);
        } else {
            space.combine(point, once(y), times(weight, *v_));
        }
    }

    box<state> v_;
    double estimate_ = 0;
    double caution_ = 1; ///< after steps that blew up
    int interval_ = usual_interval;
    int steps_left_ = 0;
    bool has_vector_ = false;
    bool oscillates_ = false;
};

} // namespace conformable::detail::chebyshev

#endif
