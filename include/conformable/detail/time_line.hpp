// The tests and benchmarks of release 0.1 include this path.
#include <conformable/detail/clock/time_line.hpp>
