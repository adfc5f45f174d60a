#ifndef CONFORMABLE_TESTS_SUPPORT_FAILURES_HPP
#define CONFORMABLE_TESTS_SUPPORT_FAILURES_HPP

#include "checks.hpp"

#include <conformable/solution.hpp>

/// What a run had computed when it failed, with these words in its message.
template <class Job>
conformable::solution<vector> partial_of(const std::string& words, Job job) {
    try {
        job();
    } catch (const conformable::solve_error<vector>& error) {
        BOOST_TEST(std::string(error.what()).find(words) != std::string::npos, error.what());
        return error.partial();
    }
    BOOST_FAIL("nothing was thrown");
    return {};
}

#endif
