#include "../conformance/parallel.hpp"

#include <conformable/mpi.hpp>

#include <boost/mpi.hpp>
#include <boost/numeric/odeint/external/mpi/mpi.hpp>

using conformable::fractional_order;

namespace {

/// The ranks get a third and two thirds, so that of one component the first gets nothing.
struct two_ranks {
    using state = odeint::mpi_state<vector>;
    using algebra = odeint::mpi_nested_algebra<odeint::range_algebra>;

    static state share(const vector& whole) {
        state y;
        BOOST_TEST_REQUIRE(y.world.size() == 2);
        const auto cut = whole.begin() + static_cast<std::ptrdiff_t>(whole.size() / 3);
        y() = y.world.rank() == 0 ? vector(whole.begin(), cut) : vector(cut, whole.end());
        return y;
    }
    static const vector& local(const state& y) { return y(); }
};

/// A result of several pieces, whose serialisation throws half way in one direction.
struct fragile_result {
    bool fails_to_save = false;
    std::string text = std::string(3'000'000, 'a');

    template <class Archive>
    void serialize(Archive& archive, unsigned /*version*/) {
        archive& text;
        if (fails_to_save || Archive::is_loading::value)
            throw std::range_error("the archive's own");
        archive& text;
    }
};

} // namespace

// It runs only when named, since it needs mpirun.
BOOST_AUTO_TEST_SUITE(mpi_suite, *boost::unit_test::disabled() *
                                     boost::unit_test::fixture<boost::mpi::environment>())

BOOST_AUTO_TEST_CASE_TEMPLATE(ranks_give_the_serial_result, Method, all_in_parallel) {
    check_serial_result<Method, two_ranks>();
}

BOOST_AUTO_TEST_CASE_TEMPLATE(a_nan_on_one_rank_ends_the_run_on_both, Method,
                              adaptive_in_parallel) {
    check_one_nan_ends_the_run<Method, two_ranks>();
}

BOOST_AUTO_TEST_CASE_TEMPLATE(an_exception_on_one_rank_ends_the_run_on_both, Method,
                              all_in_parallel) {
    auto y = two_ranks::share(parallel_start(10));
    const logistic f{0.5, []() -> double { throw std::range_error("the model's own"); }};
    CHECK_THROWS(std::runtime_error, y.world.rank() == 1 ? "the model's own" : "another process",
                 run_to_one(make_for<Method, two_ranks>(fractional_order(0.7)), f, y));
}

BOOST_AUTO_TEST_CASE(a_stiff_run_takes_the_serial_steps) {
    check_stiff_run<two_ranks>(boost::mpi::communicator().rank() == 0 ? 0 : 100);
}

BOOST_AUTO_TEST_CASE_TEMPLATE(orders_are_counted_over_all_ranks, Method, all_in_parallel) {
    auto y = two_ranks::share(parallel_start(3));
    CHECK_THROWS(std::invalid_argument, "2 orders for 3 components",
                 run_to_one(make_for<Method, two_ranks>({0.5, 0.7}), logistic(), y));
}

using dense_in_parallel = std::tuple<parallel_adams, parallel_dopri5>;

BOOST_AUTO_TEST_CASE_TEMPLATE(solve_gives_the_serial_result, Method, dense_in_parallel) {
    const auto run = [](auto stepper, const auto& y0, auto last, auto halve) {
        conformable::solve_options<std::decay_t<decltype(y0)>> options;
        options.stops = {0.7};
        options.events.push_back({[=](const auto& y, double) { return last(y) + 2; },
                                  conformable::crossing::rising, halve});
        return conformable::solve(stepper, logistic(), y0, 0, 1, options);
    };
    const fractional_order alpha(0.7);
    const auto shared = run(
        make_for<Method, two_ranks>(alpha), two_ranks::share(parallel_start(9)),
        [](const two_ranks::state& y) {
            return all_reduce(y.world, y().back(), boost::mpi::minimum<double>());
        },
        [](two_ranks::state& y, double) { y().back() /= 1 + y.world.rank(); });
    const auto serial = run(
        Method::template make<vector, odeint::range_algebra>(alpha), parallel_start(9),
        [](const vector& y) { return y.back(); }, [](vector& y, double) { y.back() /= 2; });
    BOOST_TEST(shared.events().size() == 1U);
    BOOST_TEST(shared.times() == serial.times());
    BOOST_TEST(std::abs(shared(0.9)().back() - two_ranks::share(serial(0.9))().back()) <
               serial_distance);
}

/// Only the second rank has the component that falls to 1e-22 and comes back.
BOOST_AUTO_TEST_CASE(the_ranks_check_an_answer_together) {
    using state = two_ranks::state;
    const auto f = [](const state& y, state& dy, double t) {
        for (std::size_t i = 0; i < y().size(); ++i)
            dy()[i] = (y.world.rank() == 1 && i == 1 ? t - 10 : -0.1) * y()[i];
    };
    conformable::solve_options<state> options;
    for (const bool is_nonnegative : {false, true}) {
        options.nonnegative = is_nonnegative;
        const auto y = conformable::solve(f, 1, two_ranks::share({1, 1, 1}), 0, 20, options);
        BOOST_TEST(std::abs(y(20)().back() - two_ranks::share({std::exp(-2), 0, 1})().back()) <
                   1e-6);
        BOOST_TEST((y.warning().empty() && y.error() < 1e-6));
    }
    options.check = true;
    const auto measured =
        conformable::solve(f, 1, two_ranks::share({1, 1, 1}), 0, 20, 1e-6, 1e-6, options);
    BOOST_TEST((measured.error() > 1e-3 && !measured.warning().empty()));
}

BOOST_AUTO_TEST_CASE(a_condition_that_differs_between_ranks_ends_the_run_on_both) {
    conformable::solve_options<two_ranks::state> options;
    options.events.push_back({[](const two_ranks::state& y, double) { return y().back(); }});
    CHECK_THROWS(std::runtime_error, "same value on every process",
                 conformable::solve(make_for<parallel_adams, two_ranks>(fractional_order(0.7)),
                                    logistic(), two_ranks::share(parallel_start(9)), 0, 1,
                                    options));
}

BOOST_AUTO_TEST_CASE(a_sweep_gives_rank_0_the_serial_results) {
    const boost::mpi::communicator world;
    const auto make = [](std::size_t i) {
        const double alpha = 0.5 + 0.01 * static_cast<double>(i);
        return std::tuple{conformable::adaptive_runge_kutta<double>(alpha, 1e-9, 1e-9),
                          relaxation(), 1.0};
    };
    const std::function<double(std::size_t, const conformable::solution<double>&)> end =
        [](std::size_t, const auto& y) { return y(2); };
    for (const std::size_t count : {0, 1, 41}) {
        const vector serial = conformable::solve_many(count, make, 0, 2, {{2}}, end);
        BOOST_TEST(conformable::solve_many(world, count, make, 0, 2, {{2}}, end) ==
                   (world.rank() == 0 ? serial : vector()));
    }
    const decltype(end) broken = [](std::size_t i, const auto&) {
        return i == 1 ? throw std::range_error("the summary's own") : 0.0;
    };
    CHECK_THROWS(std::runtime_error, "the summary",
                 conformable::solve_many(world, 4, make, 0, 2, {}, broken));
}

BOOST_AUTO_TEST_CASE(a_throw_in_serialisation_ends_the_sweep_on_both_ranks) {
    const boost::mpi::communicator world;
    const auto make = [](std::size_t) {
        return std::tuple{conformable::adaptive_runge_kutta<double>(1, 1e-3, 1e-3), relaxation(),
                          1.0};
    };
    for (const int failing_rank : {0, 1}) {
        const auto summary = [=](std::size_t, const conformable::solution<double>&) {
            return fragile_result{failing_rank == 1};
        };
        CHECK_THROWS(std::runtime_error,
                     world.rank() == failing_rank ? "the archive's own" : "another process",
                     conformable::solve_many(world, 4, make, 0, 1, {}, summary));
    }
}

BOOST_AUTO_TEST_CASE(each_rank_may_have_its_own_lag) {
    two_ranks::state y0;
    y0() = {1};
    const double own_lag = y0.world.rank() == 0 ? 10 : 7;
    const auto run = [&](double lag) {
        const auto f = [=](const two_ranks::state&, two_ranks::state& dy, double t,
                           const auto& past) {
            dy()[0] = t < 5 ? std::sin(4 * t) : past(t - lag, 0);
        };
        const auto plain = make_for<parallel_adams, two_ranks>(fractional_order(1.0));
        return conformable::solve(conformable::delayed(plain, y0, {7, 10}), f, y0, 0, 12)(12)()[0];
    };
    // Up to t = 5, y is 1 + (1 - cos 4t) / 4.
    const double read = 12 - own_lag;
    const double exact = 8 + (1 - std::cos(20.0)) / 4 + (read - std::sin(4 * read) / 4) / 4;
    BOOST_TEST(std::abs(run(own_lag) - exact) < 1e-6);
    CHECK_THROWS(std::runtime_error, y0.world.rank() == 0 ? "another process" : "in the future",
                 run(own_lag - 8));
}

BOOST_AUTO_TEST_CASE(caputo_notices_a_change_on_one_rank) {
    auto y = two_ranks::share(parallel_start(3));
    conformable::caputo<two_ranks::state> stepper(1.5, {y});
    stepper.do_step(logistic(), y, 0.0, 0.1);
    y()[0] += y.world.rank();
    CHECK_THROWS(std::logic_error, "state at t = 0.1", stepper.do_step(logistic(), y, 0.1, 0.1));
}

BOOST_AUTO_TEST_CASE(each_communicator_runs_by_itself) {
    const boost::mpi::communicator world;
    two_ranks::state y(world.split(world.rank()));
    vector serial = y() = parallel_start(2 + world.rank());
    const fractional_order alpha(0.5 + 0.4 * world.rank());
    run_to_one(make_for<parallel_adams, two_ranks>(alpha), logistic(), y);
    run_to_one(parallel_adams::make<vector, odeint::range_algebra>(alpha), logistic(), serial);
    BOOST_TEST(std::abs(y().back() - serial.back()) < serial_distance);
}

BOOST_AUTO_TEST_CASE(a_sweep_may_give_over_two_gigabytes, *boost::unit_test::label("long")) {
    const boost::mpi::communicator world;
    const auto make = [](std::size_t) {
        return std::tuple{conformable::adaptive_runge_kutta<double>(1, 1e-3, 1e-3), relaxation(),
                          1.0};
    };
    // Rank 1 has the odd members.
    const auto text = [](std::size_t i, const conformable::solution<double>&) {
        return std::string(i % 2 * 110'000'000 + i, static_cast<char>('A' + i));
    };
    const auto all = conformable::solve_many(world, 40, make, 0, 1, {}, text);
    BOOST_TEST(all.size() == (world.rank() == 0 ? 40U : 0U));
    for (std::size_t i = 0; i < all.size(); ++i)
        BOOST_TEST((all[i] == text(i, {})));
}

BOOST_AUTO_TEST_SUITE_END()
