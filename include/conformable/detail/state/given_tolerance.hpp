// An absolute tolerance as a user gives it.
#ifndef CONFORMABLE_DETAIL_STATE_GIVEN_TOLERANCE_HPP
#define CONFORMABLE_DETAIL_STATE_GIVEN_TOLERANCE_HPP

#include <conformable/absolute_tolerance.hpp>

#include <algorithm>
#include <memory>
#include <type_traits>
#include <vector>

namespace conformable::detail {

/// An `abs_tol` argument: a number, or an absolute_tolerance.
template <class Value>
struct number_or_absolute_tolerance {
    number_or_absolute_tolerance(const Value& number) : smallest(number) {}

    template <class Number, class = std::enable_if_t<std::is_convertible_v<const Number&, Value>>>
    number_or_absolute_tolerance(const Number& number) : smallest(static_cast<Value>(number)) {}

    template <class Real>
    number_or_absolute_tolerance(const absolute_tolerance<Real>& given)
        : each(std::make_shared<std::vector<Value>>(given.values().begin(), given.values().end())),
          smallest(each->empty() ? Value(1) : *std::min_element(each->begin(), each->end())) {}

    /// Null if `smallest` serves every component.
    std::shared_ptr<const std::vector<Value>> each;
    Value smallest;
};

} // namespace conformable::detail

#endif
