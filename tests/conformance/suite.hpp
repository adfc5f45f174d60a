// The conformance suite. Each macro declares test cases for every method in a std::tuple.
#ifndef CONFORMABLE_TESTS_CONFORMANCE_SUITE_HPP
#define CONFORMABLE_TESTS_CONFORMANCE_SUITE_HPP

#include "adaptive_traps.hpp"
#include "disturbances.hpp"
#include "drivers.hpp"
#include "solving.hpp"
#include "traps.hpp"

#define CONFORMANCE_CASE(name, methods)                                                            \
    BOOST_AUTO_TEST_CASE_TEMPLATE(name, Method, methods) {                                         \
        check_##name<Method>();                                                                    \
    }

#define CONFORMANCE_OF_ANY_STEPPER(methods)                                                        \
    CONFORMANCE_CASE(integrate_functions, methods)                                                 \
    CONFORMANCE_CASE(iterators, methods)                                                           \
    CONFORMANCE_CASE(max_step_checker, methods)                                                    \
    CONFORMANCE_CASE(copies_are_independent, methods)                                              \
    CONFORMANCE_CASE(short_last_step_on_the_original, methods)                                     \
    CONFORMANCE_CASE(reuse_with_another_size, methods)                                             \
    CONFORMANCE_CASE(nothing_is_lost, methods)                                                     \
    CONFORMANCE_CASE(terminals, methods)                                                           \
    CONFORMANCE_CASE(late_start, methods)                                                          \
    CONFORMANCE_CASE(backwards, methods)                                                           \
    CONFORMANCE_CASE(bad_input, methods)                                                           \
    CONFORMANCE_CASE(several_orders, methods)                                                      \
    CONFORMANCE_CASE(a_throwing_system, methods)                                                   \
    CONFORMANCE_CASE(a_system_must_write_something, methods)                                       \
    CONFORMANCE_CASE(an_edited_state_starts_a_new_run, methods)                                    \
    CONFORMANCE_CASE(a_retried_step_is_undisturbed, methods)                                       \
    CONFORMANCE_CASE(random_disturbances, methods)

#define CONFORMANCE_OF_FIXED_STEPS(methods)                                                        \
    CONFORMANCE_OF_ANY_STEPPER(methods)                                                            \
    CONFORMANCE_CASE(references_and_pointers, methods)                                             \
    CONFORMANCE_CASE(other_signatures, methods)                                                    \
    CONFORMANCE_CASE(do_step_forms, methods)                                                       \
    CONFORMANCE_CASE(a_skipped_step_is_noticed, methods)                                           \
    CONFORMANCE_CASE(steps_of_no_length, methods)                                                  \
    CONFORMANCE_CASE(both_ways_of_counting_time, methods)

#define CONFORMANCE_OF_ADAPTIVE_STEPS(methods)                                                     \
    CONFORMANCE_OF_ANY_STEPPER(methods)                                                            \
    CONFORMANCE_CASE(small_orders_at_any_terminal, methods)                                        \
    CONFORMANCE_CASE(hopeless_runs_throw, methods)                                                 \
    CONFORMANCE_CASE(nan_is_rejected_then_avoided, methods)                                        \
    CONFORMANCE_CASE(every_ending_of_integrate_const, methods)

#define CONFORMANCE_OF_DENSE_OUTPUT_ON_FORMULAS(methods)                                           \
    CONFORMANCE_CASE(dense_interface, methods)                                                     \
    CONFORMANCE_CASE(calc_state_calls_no_system, methods)                                          \
    CONFORMANCE_CASE(const_members_are_safe_to_share, methods)                                     \
    CONFORMANCE_CASE(the_last_step_outlives_a_failure, methods)                                    \
    CONFORMANCE_CASE(initialize_notices_a_new_right_side, methods)                                 \
    CONFORMANCE_CASE(the_curve_is_right_everywhere, methods)                                       \
    CONFORMANCE_CASE(solve_with_several_orders_and_backwards, methods)                             \
    CONFORMANCE_CASE(a_solution_is_safe_to_share, methods)                                         \
    CONFORMANCE_CASE(outputs_take_flat_memory, methods)                                            \
    CONFORMANCE_CASE(the_check_measures_the_same_answer, methods)                                  \
    CONFORMANCE_CASE(a_hundred_doses, methods)                                                     \
    CONFORMANCE_CASE(a_failure_keeps_what_was_computed, methods)

#define CONFORMANCE_OF_DENSE_OUTPUT(methods)                                                       \
    CONFORMANCE_OF_DENSE_OUTPUT_ON_FORMULAS(methods)                                               \
    CONFORMANCE_CASE(stops_fence_a_pulse, methods)                                                 \
    CONFORMANCE_CASE(steps_stride_over_no_pulse, methods)                                          \
    CONFORMANCE_CASE(solve_keeps_within_its_interval, methods)

/// These need odd_states.hpp. They take minutes to compile, so only the sanitizers' build has them.
#ifndef CONFORMABLE_TEST_EVERY_STATE
#define CONFORMANCE_OF_STATES(methods) CONFORMANCE_CASE(large_arrays_stay_off_the_stack, methods)
#else
#define CONFORMANCE_OF_STATES(methods)                                                             \
    CONFORMANCE_CASE(states, methods)                                                              \
    CONFORMANCE_CASE(values, methods)                                                              \
    CONFORMANCE_CASE(nested_states, methods)                                                       \
    CONFORMANCE_CASE(wide_components, methods)                                                     \
    CONFORMANCE_CASE(large_arrays_stay_off_the_stack, methods)
#endif

#endif
