// What has no Taylor series stops the build, with its cure.
#ifndef CONFORMABLE_DETAIL_METHODS_TAYLOR_REFUSALS_HPP
#define CONFORMABLE_DETAIL_METHODS_TAYLOR_REFUSALS_HPP

#include <conformable/detail/methods/taylor/series.hpp>

#include <type_traits>

namespace conformable::detail::taylor {

using std::abs;
using std::ceil;
using std::floor;
using std::round;

template <class T>
bool refuse_branch() {
    static_assert(!std::is_same_v<T, T>,
                  "conformable: adaptive_taylor cannot follow a branch on y or t. Branch on a "
                  "parameter that an event or a schedule sets, or use adaptive_runge_kutta");
    return false;
}

template <class T>
T refuse_kink(const T& x) {
    static_assert(!std::is_same_v<T, T>,
                  "conformable: this function has a kink or a jump, and so no Taylor series. Use a "
                  "parameter that an event sets, or adaptive_runge_kutta");
    return x;
}

template <class A, class B, if_any_series<A, B> = 0>
bool operator<(const A& /*a*/, const B& /*b*/) {
    return refuse_branch<A>();
}
template <class A, class B, if_any_series<A, B> = 0>
bool operator>(const A& /*a*/, const B& /*b*/) {
    return refuse_branch<A>();
}
template <class A, class B, if_any_series<A, B> = 0>
bool operator<=(const A& /*a*/, const B& /*b*/) {
    return refuse_branch<A>();
}
template <class A, class B, if_any_series<A, B> = 0>
bool operator>=(const A& /*a*/, const B& /*b*/) {
    return refuse_branch<A>();
}
template <class A, class B, if_any_series<A, B> = 0>
bool operator==(const A& /*a*/, const B& /*b*/) {
    return refuse_branch<A>();
}
template <class A, class B, if_any_series<A, B> = 0>
bool operator!=(const A& /*a*/, const B& /*b*/) {
    return refuse_branch<A>();
}

template <class Pass>
series<Pass> abs(const series<Pass>& u) {
    return refuse_kink(u);
}
template <class Pass>
series<Pass> fabs(const series<Pass>& u) {
    return refuse_kink(u);
}
template <class Pass>
series<Pass> floor(const series<Pass>& u) {
    return refuse_kink(u);
}
template <class Pass>
series<Pass> ceil(const series<Pass>& u) {
    return refuse_kink(u);
}
template <class Pass>
series<Pass> round(const series<Pass>& u) {
    return refuse_kink(u);
}
template <class A, class B, if_any_series<A, B> = 0>
auto fmin(const A& a, const B& /*b*/) {
    return refuse_kink(a);
}
template <class A, class B, if_any_series<A, B> = 0>
auto fmax(const A& a, const B& /*b*/) {
    return refuse_kink(a);
}
template <class A, class B, if_any_series<A, B> = 0>
auto fmod(const A& a, const B& /*b*/) {
    return refuse_kink(a);
}
template <class A, class B, if_any_series<A, B> = 0>
auto copysign(const A& a, const B& /*b*/) {
    return refuse_kink(a);
}
template <class A, class B, if_any_series<A, B> = 0>
auto atan2(const A& a, const B& /*b*/) {
    return refuse_kink(a);
}

} // namespace conformable::detail::taylor

#endif
