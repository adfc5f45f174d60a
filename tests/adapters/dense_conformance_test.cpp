#include "../conformance/rescaled_methods.hpp"
#include "../conformance/suite.hpp"

#include <conformable/sundials.hpp>

namespace {

template <conformable::cvode_method Kind>
struct rescaled_cvode : conformable_method {
    static constexpr double accuracy = 1e-7;
    /// CVODE loses its history in an exception, and in a copy.
    static constexpr double retry_distance = 1e-8;

    template <class State, class Alpha>
    static auto make(const Alpha& alpha) {
        return conformable::rescaled(conformable::cvode<State>(1e-10, 1e-10, Kind), alpha);
    }
};

} // namespace

BOOST_AUTO_TEST_SUITE(dense_conformance_suite)

using adams = rescaled_cvode<conformable::cvode_method::adams>;
using methods = std::tuple<dense_dopri5, dense_extrapolation,
#if HAS_UBLAS
                           dense_rosenbrock,
#endif
                           adams, rescaled_cvode<conformable::cvode_method::bdf>>;
CONFORMANCE_OF_ADAPTIVE_STEPS(methods)
CONFORMANCE_OF_DENSE_OUTPUT(methods)
using some_methods = std::tuple<dense_dopri5, adams>;
CONFORMANCE_CASE(references_and_pointers, some_methods)
CONFORMANCE_CASE(other_signatures, some_methods)

BOOST_AUTO_TEST_SUITE_END()
