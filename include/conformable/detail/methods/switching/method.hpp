// An explicit method until the problem is stiff, then Radau, and back.
#ifndef CONFORMABLE_DETAIL_METHODS_SWITCHING_METHOD_HPP
#define CONFORMABLE_DETAIL_METHODS_SWITCHING_METHOD_HPP

#include <conformable/detail/methods/adams/method.hpp>
#include <conformable/detail/methods/radau/first_derivative.hpp>
#include <conformable/detail/methods/radau/method.hpp>
#include <conformable/detail/methods/runge_kutta/method.hpp>
#include <conformable/detail/methods/switching/rule.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <optional>
#include <type_traits>
#include <utility>

namespace conformable::detail {

/// The stiff method is built only when it is needed. Each keeps its own last step, so a switch
/// loses nothing that may still be read.
template <class Types>
class switching_method : public method_base<Types> {
    using state_type = typename Types::state_type;
    using value = typename Types::value_type;
    using time = typename Types::time_type;
    static constexpr bool can_switch =
        has_components_v<state_type> && !is_distributed_v<state_type>;

public:
    using real = wider_t<value, typename real_part<component_t<state_type>>::type>;
    static constexpr const char* name = "auto_switching";

    switching_method(tolerances_of<Types> allowed, std::shared_ptr<const structure<real>> given,
                     const typename Types::algebra_type& algebra)
        : method_base<Types>(algebra), explicit_(std::move(allowed), algebra),
          given_(std::move(given)) {}

    tolerances_of<Types>& allowed() { return explicit_.allowed(); }
    const tolerances_of<Types>& allowed() const { return explicit_.allowed(); }

    /// Calls job(the stiff method) or job(the explicit one).
    template <class Self, class Job>
    CONFORMABLE_DETAIL_INLINE static decltype(auto) with(Self& self, [[maybe_unused]] bool stiff,
                                                         Job job) {
        if constexpr (can_switch) {
            if (stiff)
                return job(**self.implicit_);
        }
        return job(self.explicit_);
    }

    time tau() const {
        return with(*this, is_stiff_, [](const auto& m) { return m.tau(); });
    }
    time proposal() const {
        return with(*this, is_stiff_, [](const auto& m) { return m.proposal(); });
    }
    const state_type& state() const {
        return with(*this, is_stiff_, [](const auto& m) -> const state_type& { return m.state(); });
    }

    CONFORMABLE_DETAIL_INLINE void interpolate(const time& tau, state_type& out) const {
        with(*this, was_stiff_,
             [&](const auto& m) CONFORMABLE_DETAIL_INLINE_LAMBDA { m.interpolate(tau, out); });
    }
    const segment<state_type, time>& last_segment() {
        return with(*this, was_stiff_,
                    [](auto& m) -> const segment<state_type, time>& { return m.last_segment(); });
    }

    unsigned short last_order() const {
        return static_cast<unsigned short>(
            with(*this, was_stiff_, [](const auto& m) { return m.last_order(); }));
    }

    template <class State>
    void fit(const State& x) {
        allowed().fit(name, x);
        size_ = across_processes(x, detail::components(x).size, std::plus<std::size_t>());
        if (given_)
            given_->require_fit(name, size_);
    }

    void forget(const state_type& x) {
        explicit_.forget(x);
        is_stiff_ = was_stiff_ = false;
        rule_ = switching_rule(size_, given_ != nullptr, can_switch);
        length_ = 0;
        explicit_.refuse_unstable_step(rule_.hint_of_unstable());
    }

    void expect_length(const time& length) { length_ = abs(length); }

    bool cut(const time& tau) {
        length_ -= abs(tau);
        return with(*this, was_stiff_, [&](auto& m) { return m.cut(tau); });
    }

    void start(const state_type& y, const time& tau, const time& longest) {
        is_stiff_ = was_stiff_;
        with(*this, is_stiff_, [&](auto& m) { m.start(y, tau, longest); });
        length_ = std::max<time>(length_, abs(tau + longest));
    }

    void damp(state_type& change) {
        with(*this, is_stiff_, [&](auto& m) { m.damp(change); });
    }

    template <class Equation>
    CONFORMABLE_DETAIL_INLINE bool attempt(const Equation& f, const time& step, bool is_read) {
        if (!CONFORMABLE_DETAIL_USUALLY(!is_stiff_ && explicit_.hinting_steps() < rule_.patience()))
            return attempt_or_switch(f, step, is_read);
        return attempt_explicit(f, step, is_read);
    }

    void forget_attempts() {
        is_stiff_ = was_stiff_;
        with(*this, is_stiff_, [](auto& m) { m.forget_attempts(); });
    }

    template <class Equation>
    bool review(const Equation& f) {
        return with(*this, is_stiff_, [&](auto& m) { return m.review(f); });
    }

private:
    using explicit_type = std::conditional_t<runge_kutta::has_enough_digits_v<value>,
                                             runge_kutta::method<Types>, adams::method<Types>>;
    using implicit_type =
        std::conditional_t<can_switch, radau::method<Types, radau::first_derivative<real>>, char>;

    template <class Equation>
    CONFORMABLE_DETAIL_INLINE bool attempt_explicit(const Equation& f, const time& step,
                                                    bool is_read) {
        if (!explicit_.attempt(f, step, is_read))
            return false;
        was_stiff_ = false;
        return true;
    }

    template <class Equation>
    BOOST_NOINLINE bool attempt_or_switch(const Equation& f, const time& step, bool is_read) {
        if (!is_stiff_ && !rule_.is_worth_trying(
                              static_cast<double>(time((length_ - abs(tau())) / abs(proposal()))),
                              explicit_.hinting_steps(), explicit_.stiff_steps()))
            return attempt_explicit(f, step, is_read);
        if constexpr (can_switch) {
            if (!is_stiff_)
                turn_implicit(step);
            auto& stiff = **implicit_;
            if (rule_.has_calmed()) {
                explicit_.forget(stiff.state());
                explicit_.start(stiff.state(), stiff.tau(), step);
                is_stiff_ = false;
                rule_.note_return();
                return attempt_explicit(f, step, is_read);
            }
            stiff.allowed() = allowed();
            const std::size_t before = f.evaluations;
            const time from = stiff.tau();
            if (!stiff.attempt(f, step, is_read))
                return false;
            was_stiff_ = true;
            const auto reach = [&](const time& length) {
                return static_cast<double>(
                    real(abs(static_cast<real>(length)) * stiff.fastest_rate()));
            };
            if (entry_step_ != 0)
                rule_.note_entry(reach(std::exchange(entry_step_, 0)));
            // Neither a step that still grows fast nor one cut short by a stop shows its cost.
            if (abs(stiff.proposal()) < 2 * abs(stiff.tau() - from))
                rule_.note_implicit_step(reach(stiff.proposal()), f.evaluations - before);
        }
        return true;
    }

    void turn_implicit(const time& step) {
        if (!implicit_)
            implicit_.emplace(implicit_type({}, allowed(), given_, this->space().algebra()));
        (*implicit_)->allowed() = allowed();
        (*implicit_)->take_over(explicit_.state(), explicit_.tau(), step);
        entry_step_ = explicit_.proposal();
        is_stiff_ = true;
    }

    explicit_type explicit_;
    std::optional<box<implicit_type, false>> implicit_;
    std::shared_ptr<const structure<real>> given_;
    switching_rule rule_{0, false, false};
    time length_ = 0;     ///< the run goes at least so far from the origin of the clock
    time entry_step_ = 0; ///< the last explicit one, until the rule has been told of it
    std::size_t size_ = 0;
    bool is_stiff_ = false;
    bool was_stiff_ = false; ///< in the last accepted step
};

} // namespace conformable::detail

#endif
