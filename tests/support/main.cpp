#define BOOST_TEST_MODULE conformable
#include <boost/test/unit_test.hpp>
