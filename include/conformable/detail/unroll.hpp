// The tests and benchmarks of release 0.1 include this path.
#include <conformable/detail/support/unroll.hpp>
