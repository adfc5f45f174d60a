// The uBLAS of Boost 1.74 calls members of std::allocator that C++20 removed. This gives its arrays
// an allocator that has them, so that every test also runs as C++20.
#ifndef CONFORMABLE_TESTS_SUPPORT_UBLAS_IN_CXX20_HPP
#define CONFORMABLE_TESTS_SUPPORT_UBLAS_IN_CXX20_HPP

#include <boost/numeric/ublas/storage.hpp>
#include <boost/version.hpp>

#include <cstddef>
#include <memory>

#if __cplusplus > 201703L && BOOST_VERSION < 108100

template <class T>
struct cxx17_allocator : std::allocator<T> {
    void construct(T* place, const T& value) { std::construct_at(place, value); }
    void destroy(T* place) { std::destroy_at(place); }
};

namespace boost::numeric::ublas {
template <class T>
class unbounded_array<T, std::allocator<T>> : public unbounded_array<T, cxx17_allocator<T>> {
public:
    using unbounded_array<T, cxx17_allocator<T>>::unbounded_array;
};
} // namespace boost::numeric::ublas

#endif

#endif
