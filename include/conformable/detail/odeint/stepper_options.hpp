// Reads the `options...` of a stepper's constructor.
#ifndef CONFORMABLE_DETAIL_ODEINT_STEPPER_OPTIONS_HPP
#define CONFORMABLE_DETAIL_ODEINT_STEPPER_OPTIONS_HPP

#include <conformable/detail/linear/mass.hpp>
#include <conformable/detail/state/components.hpp>
#include <conformable/matrix_free.hpp>

#include <memory>
#include <optional>
#include <type_traits>

namespace conformable::detail {

template <class Option>
using sparse_shape = typename Option::template structure_for<double>;

template <class Option>
inline constexpr bool is_structure_v =
    std::is_same_v<Option, banded> || is_valid_v<sparse_shape, Option>;

template <class Option>
using mass_shape = typename Option::template mass_for<double>;

/// Any of max_dt, a Jacobian structure and an algebra, in that order. If it `TakesMass`, a mass
/// matrix may stand anywhere among them.
template <class Types, class Real = typename Types::value_type, bool TakesMass = false>
class stepper_options {
    using time = typename Types::time_type;
    using algebra_type = typename Types::algebra_type;

public:
    template <class... Options>
    explicit stepper_options(const Options&... options) {
        static_assert(!(std::is_same_v<Options, matrix_free> || ...),
                      "conformable: matrix_free is for cvode; this library's own method with no "
                      "matrix is runge_kutta_chebyshev");
        static_assert(TakesMass || !(is_mass<Options> || ...),
                      "conformable: a mass matrix needs an implicit method in every step; pass it "
                      "to radau or adaptive_caputo");
        static_assert((0 + ... + int(is_mass<Options>)) <= 1,
                      "conformable: a stepper takes one mass matrix");
        static_assert(in_order<Options...>(),
                      "conformable: the options are max_dt, a Jacobian structure and an algebra, "
                      "each at most once and in that order");
        (take(options), ...);
    }

    const time& max_dt() const { return max_dt_; }
    const std::shared_ptr<const structure<Real>>& jacobian() const { return jacobian_; }
    const std::shared_ptr<const mass<Real>>& mass_matrix() const { return mass_; }

    algebra_type algebra() const {
        if constexpr (std::is_default_constructible_v<algebra_type>)
            return algebra_.value_or(algebra_type());
        else
            return algebra_.value();
    }

private:
    using any_structure = std::shared_ptr<const structure<Real>>;

    using any_mass = std::shared_ptr<const mass<Real>>;

    template <class Option>
    static constexpr bool is_mass =
        is_valid_v<mass_shape, Option> || std::is_same_v<Option, any_mass>;

    template <class Option>
    static constexpr int place = is_structure_v<Option> || std::is_same_v<Option, any_structure> ? 2
                                 : std::is_same_v<Option, algebra_type>                          ? 3
                                 : std::is_convertible_v<Option, time>                           ? 1
                                                                       : 0;

    template <class... Options>
    static constexpr bool in_order() {
        [[maybe_unused]] int last = 0;
        return ((is_mass<Options> || (last < place<Options> && (last = place<Options>) > 0)) &&
                ...);
    }

    template <class Option>
    void take([[maybe_unused]] const Option& option) {
        if constexpr (std::is_same_v<Option, any_mass>)
            mass_ = option;
        else if constexpr (is_mass<Option>)
            mass_ = std::make_shared<typename Option::template mass_for<Real>>(
                option, is_real_v<component_t<typename Types::state_type>> ? 1 : 2);
        else if constexpr (place<Option> == 1)
            max_dt_ = static_cast<time>(option);
        else if constexpr (std::is_same_v<Option, banded>)
            jacobian_ = std::make_shared<band_structure<Real>>(option);
        else if constexpr (std::is_same_v<Option, any_structure>)
            jacobian_ = option;
        else if constexpr (place<Option> == 2)
            jacobian_ = std::make_shared<typename Option::template structure_for<Real>>(option);
        else if constexpr (place<Option> == 3)
            algebra_.emplace(option);
    }

    time max_dt_ = 0;
    std::shared_ptr<const structure<Real>> jacobian_;
    any_mass mass_;
    std::optional<algebra_type> algebra_;
};

} // namespace conformable::detail

#endif
