// Computes the entries of a Jacobian, from differences of f or from the user, and checks them.
#ifndef CONFORMABLE_DETAIL_METHODS_RADAU_JACOBIAN_ENTRIES_HPP
#define CONFORMABLE_DETAIL_METHODS_RADAU_JACOBIAN_ENTRIES_HPP

#include <conformable/detail/equation/tau_form.hpp>
#include <conformable/detail/linear/user_jacobian.hpp>
#include <conformable/detail/methods/radau/jacobian_shape.hpp>
#include <conformable/detail/state/perturbation.hpp>

#include <boost/numeric/ublas/matrix.hpp>

#include <algorithm>
#include <cstddef>
#include <vector>

namespace conformable::detail::radau {

/// For the rows y. The work space holds them and f there as its base, and the increments.
/// evaluate(k) sets its f(k) from its y(k).
template <class Types>
class jacobian_entries {
    using rows = layout<Types>;
    using real = typename rows::real;
    using time = typename Types::time_type;

public:
    jacobian_entries(jacobian_shape<Types>& shape, stages<Types>& work, const real* y,
                     real* entries)
        : shape_(shape), work_(work), y_(y), entries_(entries) {}

    /// One evaluation for each colour of the pattern.
    template <class Evaluate>
    void from_differences(Evaluate evaluate) {
        const real* const steps = work_.y(slot::increments);
        shape_.places().colour();
        for (std::size_t colour = 0; colour < shape_.places().colours(); ++colour) {
            // A difference that leaves the domain of f is taken on the other side.
            real total = infinity<real>();
            for (int side = 1; side >= -1 && !is_finite(total); side -= 2) {
                std::copy_n(y_, shape_.places().size(), work_.y(slot::moved));
                shape_.places().for_colour(
                    colour, [&](std::size_t j) { work_.y(slot::moved)[j] += side * steps[j]; });
                evaluate_without_sums(evaluate);
                total = 0;
                shape_.places().for_colour(colour, [&, moved = work_.f(slot::moved),
                                                    base = work_.f(slot::base)](std::size_t j) {
                    const real inverse = side / steps[j];
                    shape_.places().for_column(j, [&](std::size_t i, std::size_t place) {
                        total += entries_[place] = (moved[i] - base[i]) * inverse;
                    });
                });
            }
        }
    }

    template <class Equation>
    void from_user(const Equation& f, const time& t, const time& tau) {
        auto& given = unwrap(f.system.second);
        std::copy_n(work_.y(slot::base), shape_.places().size(), work_.y(slot::moved));
        work_.use(slot::moved, [&](auto& state, auto& spare) {
            f.form.signs().apply(state);
            if constexpr (std::is_same_v<typename rows::component, real>) {
                fill_jacobian<false>(given, state, t, spare, shape_.places(), entries_);
            } else {
                // A complex entry z stands for the block (Re z, -Im z; Im z, Re z).
                constexpr std::size_t width = rows::width;
                const pattern<0> shape = shape_.places_of_components();
                std::vector<typename rows::component> own(shape.entries());
                fill_jacobian<false>(given, state, t, spare, shape, own.data());
                for (std::size_t j = 0; j < shape_.places().size(); ++j)
                    shape_.places().for_column(j, [&](std::size_t i, std::size_t place) {
                        const std::size_t from = shape.find(i / width, j / width);
                        entries_[place] =
                            from == no_entry ? real(0) : block_entry(own[from], i % 2, j % 2);
                    });
            }
        });
        work_.clear_slopes(slot::moved, slot::moved + 1);
        // f does not change with a component that it sees as zero.
        for (std::size_t j = 0; j < shape_.places().size() && f.form.signs().is_on(); ++j) {
            if (f.form.signs().holds_for(j) && work_.y(slot::base)[j] < 0)
                shape_.places().for_column(
                    j, [&](std::size_t, std::size_t place) { entries_[place] = 0; });
        }
        // With a user's Jacobian, L is diagonal.
        for (std::size_t j = 0; j < shape_.places().size() && work_.mixing() != nullptr; ++j)
            shape_.places().for_column(j, [&](std::size_t i, std::size_t place) {
                entries_[place] *= work_.mixing()->values[i];
            });
        const auto& orders = f.form.local();
        for (std::size_t j = 0; j < shape_.places().size() && !orders.empty(); ++j)
            shape_.places().for_column(j, [&](std::size_t i, std::size_t place) {
                entries_[place] *=
                    static_cast<real>(f.form.clock().speed(orders[i / rows::width], tau));
            });
        for (std::size_t j = 0; j < shape_.places().size() && shape_.has_sums(); ++j)
            shape_.places().for_column(j, [&](std::size_t i, std::size_t place) {
                entries_[place] -= shape_.sums().entry(i, j);
            });
    }

    /// Compares J v with a difference of f, for an irregular v. That shows a band that is too
    /// narrow, and a mistake in a user's Jacobian.
    template <class Evaluate, class Stiffness>
    bool explains_f(Evaluate evaluate, Stiffness stiffness) {
        // Longer than the steps that gave J, so that rounding in f matters less here than there.
        constexpr int steps_in_check = 3;
        const std::size_t n = shape_.places().size();
        real* const v = work_.y(slot::increments);
        real* const allowed = work_.f(slot::increments);
        for (const std::size_t hub : shape_.places().hubs())
            v[hub] = 0;
        for (std::size_t j = 0; j < n; ++j) {
            v[j] *= steps_in_check * shift_share<real>(j);
            work_.y(slot::moved)[j] = y_[j] + v[j];
            allowed[j] = abs(v[j]) * stiffness(j);
        }
        evaluate_without_sums(evaluate);
        real* const missed = work_.f(slot::moved);
        for (std::size_t j = 0; j < n; ++j) {
            missed[j] -= work_.f(slot::base)[j];
            shape_.places().for_column(j, [&](std::size_t i, std::size_t place) {
                const real term = entries_[place] * v[j];
                missed[i] -= term;
                allowed[i] += abs(term);
            });
        }
        for (const std::size_t hub : shape_.places().hubs())
            missed[hub] = 0;
        bool explains = true;
        for (std::size_t i = 0; i < n; ++i)
            explains = explains && !(64 * abs(missed[i]) > allowed[i]);
        work_.clear_slopes(slot::moved, slot::increments + 1);
        return explains;
    }

private:
    /// The entries are those of the Jacobian less its part of low rank.
    template <class Evaluate>
    void evaluate_without_sums(Evaluate& evaluate) {
        evaluate(slot::moved);
        if (shape_.has_sums())
            shape_.sums().subtract(y_, work_.y(slot::moved), work_.f(slot::moved));
    }

    static real block_entry(const typename rows::component& z, [[maybe_unused]] std::size_t i,
                            [[maybe_unused]] std::size_t j) {
        if constexpr (rows::width == 1)
            return z;
        else
            return i == j ? z.real() : i > j ? z.imag() : -z.imag();
    }

    jacobian_shape<Types>& shape_;
    stages<Types>& work_;
    const real* y_;
    real* entries_;
};

} // namespace conformable::detail::radau

#endif
