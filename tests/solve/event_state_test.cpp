// The state machine of an event, on its own.
#include <conformable/detail/run/event_state.hpp>

#include <boost/test/unit_test.hpp>

#include <utility>
#include <vector>

namespace event_state_suite {

using conformable::detail::event_state;
using conformable::detail::finding;
using phase = conformable::detail::event_phase;

/// Whether these findings lead from one state to the other with so many crossings. The same must
/// hold with all signs reversed.
bool leads(event_state from, const std::vector<std::pair<finding, int>>& findings, event_state to,
           int crossings) {
    for (const int mirror : {1, -1}) {
        event_state now{from.phase, mirror * from.side};
        int count = 0;
        for (const auto& [found, sign] : findings) {
            const auto move = next_state(now, found, mirror * sign);
            count += move.is_crossing ? 1 : 0;
            now = move.state;
        }
        if (now.phase != to.phase || now.side != mirror * to.side || count != crossings)
            return false;
    }
    return true;
}

constexpr event_state armed{phase::armed, 1};
constexpr event_state held{phase::held, 1};
constexpr event_state turned_back{phase::turned_back, 1};

} // namespace event_state_suite

BOOST_AUTO_TEST_SUITE(event_state_suite)

BOOST_AUTO_TEST_CASE(leaving_the_root_is_no_crossing) {
    BOOST_TEST(leads({}, {{finding::on_root, -1}, {finding::on_root, 1}}, {}, 0));
    BOOST_TEST(leads({}, {{finding::on_root, -1}, {finding::clear, 1}}, armed, 0));
    BOOST_TEST(leads({}, {{finding::in_band, 1}}, {phase::touching, 1}, 0));
}

BOOST_AUTO_TEST_CASE(a_condition_that_touches_crosses_within_the_band) {
    const event_state touching{phase::touching, 1};
    BOOST_TEST(leads(touching, {{finding::on_root, 1}}, touching, 0));
    BOOST_TEST(leads(touching, {{finding::in_band, -1}}, {phase::touching, -1}, 1));
    BOOST_TEST(leads(touching, {{finding::on_root, -1}, {finding::on_root, 1}}, {}, 1));
    BOOST_TEST(leads(touching, {{finding::clear, 1}}, armed, 0));
}

BOOST_AUTO_TEST_CASE(an_armed_event_takes_any_change_of_sign) {
    BOOST_TEST(leads(armed, {{finding::in_band, 1}, {finding::on_root, 1}}, armed, 0));
    BOOST_TEST(leads(armed, {{finding::clear, -1}, {finding::clear, 1}}, armed, 2));
    BOOST_TEST(leads(armed, {{finding::in_band, -1}}, {phase::held, -1}, 1));
    BOOST_TEST(leads(armed, {{finding::on_root, -1}}, {phase::entering, -1}, 1));
}

BOOST_AUTO_TEST_CASE(arriving_at_zero_is_a_crossing_and_leaving_it_is_none) {
    BOOST_TEST(leads(armed, {{finding::on_root, 0}, {finding::on_root, 0}, {finding::clear, 1}},
                     armed, 1));
}

BOOST_AUTO_TEST_CASE(a_held_event_crosses_only_by_leaving_the_band_backwards) {
    BOOST_TEST(leads(held, {{finding::in_band, -1}, {finding::on_root, 0}, {finding::in_band, 1}},
                     held, 0));
    BOOST_TEST(leads(held, {{finding::in_band, -1}, {finding::clear, 1}}, armed, 0));
    BOOST_TEST(leads(held, {{finding::in_band, -1}, {finding::clear, -1}}, {phase::armed, -1}, 1));
    BOOST_TEST(leads(armed, {{finding::on_jump, 1}}, held, 0));
}

BOOST_AUTO_TEST_CASE(a_way_back_counts_only_from_a_side_that_was_seen) {
    BOOST_TEST(leads(armed, {{finding::passed, -1}, {finding::in_band, 1}, {finding::clear, 1}},
                     armed, 0));
    BOOST_TEST(leads(armed, {{finding::passed, -1}, {finding::in_band, -1}, {finding::clear, 1}},
                     armed, 1));
}

BOOST_AUTO_TEST_CASE(a_bounce_within_the_band_counts) {
    BOOST_TEST(leads(armed,
                     {{finding::passed, -1},
                      {finding::turned_back, 1},
                      {finding::on_root, -1},
                      {finding::in_band, 1}},
                     {phase::bouncing, 1}, 0));
    BOOST_TEST(leads({phase::bouncing, 1}, {{finding::in_band, -1}}, {phase::held, -1}, 1));
}

BOOST_AUTO_TEST_CASE(going_through_after_a_bounce_is_a_pile_up_for_good) {
    for (const finding found : {finding::in_band, finding::clear})
        BOOST_TEST(leads(turned_back, {{found, -1}, {finding::clear, 1}, {finding::moved, 1}},
                         {phase::piled_up, -1}, 0));
}

BOOST_AUTO_TEST_CASE(a_body_at_rest_may_go_through_only_from_a_restart) {
    BOOST_TEST(leads(turned_back, {{finding::still_at_restart, 1}, {finding::clear, -1}},
                     {phase::armed, -1}, 0));
    const event_state at_rest{phase::at_rest, 1};
    BOOST_TEST(leads({phase::released, 1}, {{finding::still_after, 1}, {finding::in_band, -1}},
                     at_rest, 0));
    BOOST_TEST(leads(at_rest, {{finding::clear, -1}}, {phase::piled_up, -1}, 0));
    BOOST_TEST(leads(at_rest, {{finding::clear, 1}}, armed, 0));
}

BOOST_AUTO_TEST_CASE(a_jump_that_an_action_makes_is_no_crossing) {
    for (const event_state from : {event_state{}, armed, held, turned_back}) {
        BOOST_TEST(leads(from, {{finding::moved, -1}}, {phase::armed, -1}, 0));
        BOOST_TEST(leads(from, {{finding::put_on_root, 0}}, {}, 0));
    }
    BOOST_TEST(leads({phase::bouncing, 1}, {{finding::moved, 1}}, {phase::bouncing, 1}, 0));
}

BOOST_AUTO_TEST_SUITE_END()
