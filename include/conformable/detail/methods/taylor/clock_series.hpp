// The series of t, and of the factors of mixed orders. Both are powers of τ.
#ifndef CONFORMABLE_DETAIL_METHODS_TAYLOR_CLOCK_SERIES_HPP
#define CONFORMABLE_DETAIL_METHODS_TAYLOR_CLOCK_SERIES_HPP

#include <conformable/detail/equation/tau_form.hpp>
#include <conformable/detail/support/table.hpp>

#include <algorithm>
#include <cstddef>
#include <limits>
#include <vector>

namespace conformable::detail::taylor {

/// In s, where τ is tau + unit s.
template <class Real, std::size_t MostOrders>
class clock_series {
public:
    /// Until f proves to read t, it is given NaN for it. That saves a power in each step, and an
    /// autonomous f need not mind that t has no series at the terminal.
    void forget(std::size_t orders) {
        t_.resize(orders);
        std::fill(t_.begin(), t_.end(), std::numeric_limits<Real>::quiet_NaN());
        is_read_ = false;
    }

    bool is_read() const { return is_read_; }
    void note_read() { is_read_ = true; }
    const Real& t(std::size_t k) const { return t_[k]; }

    /// Gives the largest s for a step. It keeps clear of the terminal, where a power has no series.
    /// With a small α it also keeps t from growing manyfold, of which the first terms show nothing.
    template <class Time>
    BOOST_NOINLINE Real set(const tau_form<Time>& form, const Time& tau, const Time& unit,
                            std::size_t orders) {
        const run_clock<Time>& clock = form.clock();
        const Time age = std::max<Time>(clock.origin().tau + tau, 0);
        const Time exponent = 1 / clock.scale().alpha();
        const bool is_polynomial = exponent == floor(exponent) && exponent <= largest_log_growth;
        if (is_read_) {
            if (is_polynomial && (clock.is_linear() || age == 0)) {
                for (std::size_t k = 0; k < orders; ++k)
                    t_[k] = static_cast<Time>(k) == exponent
                                ? static_cast<Real>(
                                      clock.is_linear() ? unit : clock.scale().to_distance(unit))
                                : Real(0);
            } else {
                set_power(t_.data(), orders, clock.scale().to_distance(age), exponent,
                          Time(unit / age));
            }
            t_[0] = static_cast<Real>(clock.stage_time(tau));
        }
        const std::vector<Time>& each = form.local();
        speeds_.resize(each.size() * orders);
        slopes_.resize(each.size() * orders);
        for (std::size_t i = 0; i < each.size(); ++i) {
            Real* const own = speeds_.data() + i * orders;
            if (i > 0 && each[i] == each[i - 1])
                std::copy_n(own - orders, orders, own);
            else
                set_power(own, orders, clock.speed(each[i], tau),
                          Time((each[i] - clock.scale().alpha()) * exponent), Time(unit / age));
        }
        if (is_polynomial && !form.has_several_orders())
            return infinity<Real>();
        const Time share = std::min<Time>(Time(3) / 4, largest_log_growth / exponent);
        return static_cast<Real>(Time(share * age / abs(unit)));
    }

    /// Coefficient k of component i of f times the speed of its own clock, given that of f.
    Real with_speed(std::size_t i, std::size_t k, std::size_t orders, const Real& slope) {
        Real* const own = slopes_.data() + i * orders;
        own[k] = slope;
        Real sum = 0;
        for (std::size_t j = 0; j <= k; ++j)
            sum += own[j] * speeds_[i * orders + k - j];
        return sum;
    }

private:
    static constexpr int largest_log_growth = 4;

    /// The binomial series of value (1 + ratio s)^exponent.
    template <class Time>
    static void set_power(Real* terms, std::size_t orders, Time value, const Time& exponent,
                          const Time& ratio) {
        for (std::size_t k = 0; k < orders; ++k) {
            terms[k] = static_cast<Real>(value);
            value *=
                exponent == 0
                    ? Time(0)
                    : Time((exponent - static_cast<Time>(k)) / static_cast<Time>(k + 1) * ratio);
        }
    }

    table<Real, MostOrders> t_;
    std::vector<Real> speeds_;
    std::vector<Real> slopes_;
    bool is_read_ = false;
};

} // namespace conformable::detail::taylor

#endif
