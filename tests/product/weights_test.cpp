#include "../support/checks.hpp"

#include <conformable/detail/clock/nearby_steps.hpp>
#include <conformable/detail/clock/weight_table.hpp>
#include <conformable/detail/clock/weights.hpp>
#include <conformable/predictor_corrector.hpp>

using conformable::detail::step_weights;
using conformable::detail::weight_table;
using conformable::detail::weights_of_step;

namespace weights_suite {

/// Against the closed forms, which lose at most 28 of their 50 digits here.
template <class Real>
double weight_error(const step_weights<Real>& weights, const big& alpha, const big& s,
                    const big& h) {
    const big end = s + h;
    const big low = pow(s, alpha);
    const big high = pow(end, alpha);
    const big whole = (high - low) / alpha;
    const big right = ((high * end - low * s) / (alpha + 1) - s * whole) / h;
    return worse(relative_error(weights.whole, whole),
                 worse(relative_error(weights.left, big(whole - right)),
                       relative_error(weights.right, right)));
}

constexpr std::array alphas{1e-3, 0.02, 0.3, 0.5, 0.9, 0.999999, 1.0};

} // namespace weights_suite

BOOST_AUTO_TEST_SUITE(weights_suite)

BOOST_AUTO_TEST_CASE(one_step_is_accurate_at_every_distance) {
    for (const double alpha : alphas) {
        for (const double steps : {0.0, 1e-300, 1e-9, 0.3, 1.0, 1.49, 1.51, 2.0, 50.0, 1e6, 1e12}) {
            const double h = 1e-3;
            const double s = steps * h;
            BOOST_TEST(weight_error(weights_of_step(alpha, s, h), alpha, s, h) < 1e-14);
            if (steps >= 1)
                BOOST_TEST(weight_error(weights_of_step(alpha, s, -h), alpha, s, -h) < 1e-14);
        }
    }
}

BOOST_AUTO_TEST_CASE(random_steps_are_accurate) {
    dice random(1);
    for (int trial = 0; trial < 300; ++trial) {
        const double alpha = random.log_between(1e-3, 1);
        const double h = random.log_between(1e-12, 1e3);
        const double s = h * random.log_between(1e-3, trial % 2 == 0 ? 1e12 : 10);
        BOOST_TEST(weight_error(weights_of_step(alpha, s, h), alpha, s, h) < 1e-14);
    }
}

BOOST_AUTO_TEST_CASE(blocks_are_accurate_at_both_ends_and_between) {
    dice random(2);
    int longest = 0;
    for (int trial = 0; trial < 150; ++trial) {
        const double alpha = alphas[trial % alphas.size()];
        const double h = random.log_between(1e-9, 10) * (trial % 3 == 0 ? -1 : 1);
        const double s = std::abs(h) * random.log_between(3, trial % 2 == 0 ? 1e12 : 1e6);
        weight_table<double> table;
        table.fill_run(alpha, s, h);
        for (int step = 0; !table.empty(); ++step) {
            const auto weights = table.front();
            table.pop();
            if (step % 100 == 0 || table.empty())
                BOOST_TEST(weight_error(weights, alpha, s + step * big(h), h) < 1e-14);
            longest = std::max(longest, step + 1);
        }
    }
    BOOST_TEST(longest == weight_table<double>::capacity);
}

BOOST_AUTO_TEST_CASE(runs_of_uneven_steps_are_accurate) {
    dice random(3);
    for (const double alpha : alphas) {
        for (double s : {1e-200, 1e-3, 1e200}) {
            conformable::detail::nearby_weights<double> weights(alpha);
            for (int step = 0; step < 40; ++step) {
                const double h = s * random.log_between(1e-4, step % 10 == 0 ? 10 : 6e-3);
                BOOST_TEST(weight_error(weights(s, h), alpha, s, h) < 2e-15);
                s += h;
            }
        }
    }
}

BOOST_AUTO_TEST_CASE(series_follow_the_precision_of_the_type) {
    const big alpha = big(3) / 10;
    BOOST_TEST(weight_error(weights_of_step<big>(alpha, 2, 1), alpha, 2, 1) < 1e-46);
    weight_table<long double> table;
    table.fill_run(0.25L, 5000, 1);
    BOOST_TEST(weight_error(table.front(), 0.25, 5000, 1) <
               10 * std::numeric_limits<long double>::epsilon());
}

BOOST_AUTO_TEST_CASE(blocks_of_several_orders_give_what_each_order_gives_alone) {
    const vector orders{0.3, 0.9, 0.3};
    const auto run = [](auto y, const auto& alpha) {
        odeint::integrate_n_steps(conformable::predictor_corrector<decltype(y)>(alpha),
                                  relaxation(), y, 0.0, 1e-4, 30'000);
        return y;
    };
    const auto fixed = run(std::array{1.0, 1.0, 1.0}, orders);
    const vector sized = run(vector(3, 1.0), orders);
    for (std::size_t i = 0; i < 3; ++i) {
        BOOST_TEST(relative_error(fixed[i], run(1.0, orders[i])) < 1e-12);
        BOOST_TEST(relative_error(sized[i], run(1.0, orders[i])) < 1e-12);
    }
}

BOOST_AUTO_TEST_SUITE_END()
