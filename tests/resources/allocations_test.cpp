#include "../support/allocations.hpp"
#include "../support/checks.hpp"

#include <conformable/adaptive_adams.hpp>
#include <conformable/caputo.hpp>

#include <Eigen/Core>
#include <boost/align/aligned_allocator.hpp>

#include <cstdlib>
#include <memory>

namespace allocations_suite {

constexpr std::size_t block = 1 << 16;
constexpr std::size_t rounding = 1 << 13;

/// Keeps the compiler from removing an allocation that nothing reads.
template <class T>
T* keep(T* memory) {
    [[maybe_unused]] static const void* volatile seen;
    seen = memory;
    return memory;
}

template <class Container>
void make_and_drop(std::size_t size) {
    Container container(size);
    keep(container.data());
}

/// The job allocates one block and frees it.
template <class Job>
void check_one_block(Job job) {
    BOOST_TEST(bytes_allocated_by(job) >= block);
    BOOST_TEST(bytes_allocated_by(job) < block + rounding);
    const std::size_t peak = peak_bytes_during([&] {
        job();
        job();
    });
    BOOST_TEST(peak >= block);
    BOOST_TEST(peak < block + rounding);
}

/// The job's memory is at least that of so many states.
template <class Job>
void check_holds_states(std::size_t states, Job job) {
    vector y(block / sizeof(double), 1.0);
    BOOST_TEST(bytes_allocated_by([&] { job(y); }) >= states * block);
    BOOST_TEST(peak_bytes_during([&] { job(y); }) >= states * block);
}

} // namespace allocations_suite

BOOST_AUTO_TEST_SUITE(allocations_suite)

BOOST_AUTO_TEST_CASE(an_idle_job_counts_nothing) {
    BOOST_TEST(bytes_allocated_by([] {}) == 0U);
    BOOST_TEST(peak_bytes_during([] {}) == 0U);
}

BOOST_AUTO_TEST_CASE(operator_new_is_seen) {
    check_one_block([] { make_and_drop<std::vector<char>>(block); });
    check_one_block([] { delete[] keep(new (std::nothrow) char[block]); });
}

BOOST_AUTO_TEST_CASE(aligned_operator_new_is_seen) {
    struct alignas(128) line {
        char first;
    };
    check_one_block([] { make_and_drop<std::vector<line>>(block / sizeof(line)); });
}

BOOST_AUTO_TEST_CASE(boosts_aligned_allocator_is_seen) {
    using bytes = std::vector<char, boost::alignment::aligned_allocator<char, 64>>;
    check_one_block([] { make_and_drop<bytes>(block); });
}

BOOST_AUTO_TEST_CASE(eigen_is_seen) {
    check_one_block([] { make_and_drop<Eigen::VectorXd>(block / sizeof(double)); });
}

BOOST_AUTO_TEST_CASE(the_c_allocators_are_seen) {
    check_one_block([] { std::free(keep(std::malloc(block))); });
    check_one_block([] { std::free(keep(std::calloc(block / 8, 8))); });
    check_one_block([] { std::free(keep(std::aligned_alloc(64, block))); });
    check_one_block([] { std::free(keep(std::realloc(keep(std::malloc(16)), block))); });
}

BOOST_AUTO_TEST_CASE(the_peak_is_the_growth_since_the_start) {
    auto older = std::make_unique<std::vector<char>>(4 * block);
    keep(older->data());
    BOOST_TEST(peak_bytes_during([&] {
                   older.reset();
                   make_and_drop<std::vector<char>>(block);
               }) == 0U);
}

BOOST_AUTO_TEST_CASE(peaks_may_nest) {
    std::size_t inner = 0;
    const std::size_t outer = peak_bytes_during([&] {
        make_and_drop<std::vector<char>>(4 * block);
        inner = peak_bytes_during([] { make_and_drop<std::vector<char>>(block); });
    });
    BOOST_TEST(inner / block == 1U);
    BOOST_TEST(outer / block == 4U);
}

BOOST_AUTO_TEST_CASE(caputos_history_is_seen) {
    // Two sums for each of more than 20 exponentials.
    check_holds_states(40, [](vector& y) {
        odeint::integrate_n_steps(conformable::caputo<vector>(0.5), relaxation(), y, 0.0, 0.01, 5);
    });
}

BOOST_AUTO_TEST_CASE(the_differences_of_adaptive_adams_are_seen) {
    // One difference for each of 12 orders, beside the stepper's few whole states.
    check_holds_states(12, [](vector& y) {
        conformable::adaptive_adams<vector> stepper(0.5, 1e-10, 1e-10);
        odeint::integrate_adaptive(std::ref(stepper), relaxation(), y, 0.0, 1.0, 0.01);
    });
}

BOOST_AUTO_TEST_SUITE_END()
