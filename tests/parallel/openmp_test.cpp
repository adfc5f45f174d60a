#include "../conformance/parallel.hpp"

#include <boost/numeric/odeint/external/openmp/openmp.hpp>

#include <omp.h>

struct two_threads {
    using state = vector;
    using algebra = odeint::openmp_range_algebra;

    two_threads() {
        omp_set_num_threads(2);
        omp_set_schedule(omp_sched_static, 0);
    }
    static state share(const vector& whole) { return whole; }
    static const vector& local(const state& y) { return y; }
};

BOOST_FIXTURE_TEST_SUITE(openmp_suite, two_threads)

BOOST_AUTO_TEST_CASE_TEMPLATE(threads_give_the_serial_result, Method, all_in_parallel) {
    check_serial_result<Method, two_threads>();
}

BOOST_AUTO_TEST_CASE_TEMPLATE(one_nan_ends_the_run, Method, adaptive_in_parallel) {
    check_one_nan_ends_the_run<Method, two_threads>();
}

BOOST_AUTO_TEST_CASE(a_stiff_run_takes_the_serial_steps) {
    check_stiff_run<two_threads>(0);
}

BOOST_AUTO_TEST_SUITE_END()
