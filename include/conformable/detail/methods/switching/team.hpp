// The three methods of auto_switching, and the hand-over between them.
#ifndef CONFORMABLE_DETAIL_METHODS_SWITCHING_TEAM_HPP
#define CONFORMABLE_DETAIL_METHODS_SWITCHING_TEAM_HPP

#include <conformable/detail/equation/hidden_system.hpp>
#include <conformable/detail/methods/adams/method.hpp>
#include <conformable/detail/methods/chebyshev/method.hpp>
#include <conformable/detail/methods/radau/first_derivative.hpp>
#include <conformable/detail/methods/radau/method.hpp>
#include <conformable/detail/methods/runge_kutta/method.hpp>
#include <conformable/detail/methods/switching/costs.hpp>

#include <boost/assert.hpp>

#include <memory>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

namespace conformable::detail {

/// A stiff method is built only when it is needed. Each keeps its own last step, so a change loses
/// nothing that may still be read. The explicit method holds the tolerances.
template <class Types>
class method_team : public method_base<Types> {
    using state_type = typename Types::state_type;
    using value = typename Types::value_type;
    using time = typename Types::time_type;

public:
    using real = wider_t<value, typename real_part<component_t<state_type>>::type>;

    method_team(tolerances_of<Types> allowed, std::shared_ptr<const structure<real>> given,
                const typename Types::algebra_type& algebra)
        : method_base<Types>(algebra), explicit_(std::move(allowed), algebra),
          given_(std::move(given)) {}

    tolerances_of<Types>& allowed() { return explicit_.allowed(); }
    const tolerances_of<Types>& allowed() const { return explicit_.allowed(); }

    void tighten(std::size_t i, int times) { allowed().tighten(i, times); }
    void scale_tolerances(const value& factor) { allowed().scale(factor); }

    /// Calls job(the method of that kind).
    template <class Self, class Job>
    CONFORMABLE_DETAIL_INLINE static decltype(auto) with(Self& self,
                                                         [[maybe_unused]] step_kind kind, Job job) {
        if constexpr (has_implicit) {
            if (kind == step_kind::implicit)
                return job(**self.implicit_);
        }
        if constexpr (has_chebyshev) {
            if (kind == step_kind::chebyshev)
                return job(**self.chebyshev_);
        }
        return job(self.explicit_);
    }

    time tau() const {
        return with(*this, now_, [](const auto& m) { return m.tau(); });
    }
    time proposal() const {
        return with(*this, now_, [](const auto& m) { return m.proposal(); });
    }
    const state_type& state() const {
        return with(*this, now_, [](const auto& m) -> const state_type& { return m.state(); });
    }

    CONFORMABLE_DETAIL_INLINE void interpolate(const time& tau, state_type& out) const {
        with(*this, last_,
             [&](const auto& m) CONFORMABLE_DETAIL_INLINE_LAMBDA { m.interpolate(tau, out); });
    }
    const segment<state_type, time>& last_segment() {
        return with(*this, last_,
                    [](auto& m) -> const segment<state_type, time>& { return m.last_segment(); });
    }

    unsigned short last_order() const {
        return static_cast<unsigned short>(
            with(*this, last_, [](const auto& m) { return m.last_order(); }));
    }

    std::size_t last_method() const { return static_cast<std::size_t>(last_); }

    void filter(state_type& change) {
        with(*this, now_, [&](auto& m) { m.filter(change); });
    }

    std::vector<double> small_jacobian() const {
        return with(*this, last_, [](const auto& m) { return m.small_jacobian(); });
    }

    void renew_jacobian() {
        with(*this, now_, [](auto& m) { m.renew_jacobian(); });
    }

    void forget_attempts() {
        now_ = last_;
        with(*this, now_, [](auto& m) { m.forget_attempts(); });
    }

    template <class Equation>
    bool review(const Equation& f) {
        return with(*this, now_, [&](auto& m) { return m.review(f); });
    }

    // The rest is for the policies.

    static constexpr bool has_implicit =
        has_components_v<state_type> && !is_distributed_v<state_type>;
    /// For a few numbers the implicit method is always the cheaper.
    static constexpr bool has_chebyshev = !is_small_v<state_type>;

    using explicit_type = std::conditional_t<runge_kutta::has_enough_digits_v<value>,
                                             runge_kutta::method<Types>, adams::method<Types>>;
    using chebyshev_type = std::conditional_t<has_chebyshev, chebyshev::steps<Types>, char>;
    using implicit_type =
        std::conditional_t<has_implicit, radau::method<Types, radau::first_derivative<real>>, char>;

    /// In the order of step_kind.
    static constexpr method_names members{explicit_type::name, "runge_kutta_chebyshev", "radau"};
    static constexpr int fewest_steps = explicit_type::fewest_steps;

    /// The kind of the next step, and that of the last accepted one.
    step_kind now() const { return now_; }
    step_kind last() const { return last_; }
    bool has_given_structure() const { return given_ != nullptr; }
    const stiffness_signs& signs() const { return explicit_.signs(); }

    template <class Equation>
    CONFORMABLE_DETAIL_INLINE bool attempt_explicit(const Equation& f, const time& step,
                                                    bool is_read) {
        if (!explicit_.attempt(f, step, is_read))
            return false;
        last_ = step_kind::explicit_steps;
        return true;
    }

    /// A step of the present kind has been accepted.
    void note_step() { last_ = now_; }

    /// Only a state that lives in registers gains from an inlined f in the stiff methods.
    template <class Equation, class Job>
    CONFORMABLE_DETAIL_INLINE static auto for_stiff_method(const Equation& f, Job job) {
        if constexpr (is_small_v<state_type>)
            return job(f);
        else
            return with_system_hidden<Types>(f, job);
    }

    template <class Job>
    decltype(auto) with_last(Job job) {
        return with(*this, last_, job);
    }

    auto& chebyshev_method() {
        if (!chebyshev_)
            chebyshev_.emplace(std::in_place, this->space().algebra());
        return **chebyshev_;
    }

    /// With the present tolerances.
    auto& implicit_method() {
        if (!implicit_)
            implicit_.emplace(std::in_place, radau::first_derivative<real>(), allowed(), given_,
                              this->space().algebra());
        else
            (*implicit_)->allowed() = allowed();
        return **implicit_;
    }

    auto& last_implicit_method() { return **implicit_; }

    /// The next step is at most `step`, and if that `is_fit` it need not be shorter.
    void hand_over_to(step_kind next, const time& step, [[maybe_unused]] bool is_fit) {
        BOOST_ASSERT(next != now_);
        const state_type& y = state();
        const time from = tau();
        if (next == step_kind::implicit) {
            if constexpr (has_implicit)
                implicit_method().take_over(y, from, step, is_fit);
        } else if (next == step_kind::chebyshev) {
            if constexpr (has_chebyshev) {
                chebyshev_method().forget(y);
                chebyshev_method().start(y, from, step);
            }
        } else {
            explicit_.forget(y);
            explicit_.start(y, from, step);
        }
        now_ = next;
    }

    /// Frees the work space of a method whose last step is no longer needed.
    void release(step_kind kind) {
        BOOST_ASSERT(kind != now_ && kind != last_);
        if (kind == step_kind::explicit_steps)
            explicit_.release();
        else if (kind == step_kind::chebyshev)
            chebyshev_.reset();
        else
            implicit_.reset();
    }

protected:
    explicit_type explicit_;
    std::optional<box<chebyshev_type, false>> chebyshev_;
    std::optional<box<implicit_type, false>> implicit_;
    std::shared_ptr<const structure<real>> given_;
    step_kind now_ = step_kind::explicit_steps;
    step_kind last_ = step_kind::explicit_steps; ///< of the last accepted step
};

} // namespace conformable::detail

#endif
