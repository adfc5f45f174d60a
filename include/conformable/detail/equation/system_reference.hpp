// A system behind a pointer.
#ifndef CONFORMABLE_DETAIL_EQUATION_SYSTEM_REFERENCE_HPP
#define CONFORMABLE_DETAIL_EQUATION_SYSTEM_REFERENCE_HPP

#include <type_traits>

namespace conformable::detail {

template <class State, class Deriv, class Time>
class system_reference {
public:
    template <class System>
    explicit system_reference(System* system)
        : system_(const_cast<std::remove_const_t<System>*>(system)),
          call_([](void* own, State& y, Deriv& f, Time t) {
              (*static_cast<System*>(own))(y, f, t);
          }) {}

    void operator()(State& y, Deriv& f, Time t) const { call_(system_, y, f, t); }

private:
    void* system_;
    void (*call_)(void*, State&, Deriv&, Time);
};

} // namespace conformable::detail

#endif
