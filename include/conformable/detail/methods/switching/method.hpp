// An explicit method until the problem is stiff, then Radau, and back.
#ifndef CONFORMABLE_DETAIL_METHODS_SWITCHING_METHOD_HPP
#define CONFORMABLE_DETAIL_METHODS_SWITCHING_METHOD_HPP

#include <conformable/detail/methods/adams/method.hpp>
#include <conformable/detail/methods/radau/first_derivative.hpp>
#include <conformable/detail/methods/radau/method.hpp>
#include <conformable/detail/methods/runge_kutta/method.hpp>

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

    /// A problem that was stiff before a stop or an action usually is after it, and soon shows it.
    void start(const state_type& y, const time& tau, const time& longest) {
        explicit_.start(y, tau, longest);
        horizon_ = tau + longest;
        is_stiff_ = was_stiff_ = false;
        calm_steps_ = 0;
        patience_ = 8;
    }

    template <class Equation>
    CONFORMABLE_DETAIL_INLINE bool attempt(const Equation& f, const time& step, bool is_read) {
        if (!CONFORMABLE_DETAIL_USUALLY(!is_stiff_ && explicit_.stiff_steps() < patience_ + 8))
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

    /// Its factors take 320 MB, and seconds each.
    static constexpr std::size_t largest_dense = 2000;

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
        if (!is_stiff_ && !is_worth_switching())
            return attempt_explicit(f, step, is_read);
        if constexpr (can_switch) {
            if (!is_stiff_) {
                if (!implicit_)
                    implicit_.emplace(
                        implicit_type({}, allowed(), given_, this->space().algebra()));
                (*implicit_)->allowed() = allowed();
                (*implicit_)->start(explicit_.state(), explicit_.tau(), step);
                is_stiff_ = true;
                calm_steps_ = 0;
            }
            auto& stiff = **implicit_;
            if (calm_steps_ > patience_) {
                explicit_.start(stiff.state(), stiff.tau(), step);
                is_stiff_ = false;
                return attempt_explicit(f, step, is_read) && grow_patient();
            }
            if (!stiff.attempt(f, step, is_read))
                return false;
            was_stiff_ = true;
            calm_steps_ = stiff.stiffness() < 2 ? calm_steps_ + 1 : 0;
        }
        return true;
    }

    /// Switching back and forth costs more than either method.
    bool grow_patient() {
        patience_ = std::min<std::size_t>(2 * patience_, 256);
        return true;
    }

    /// Weighs the explicit steps still to come against the factors of a dense matrix.
    bool is_worth_switching() const {
        const auto size = static_cast<double>(size_);
        const double steps = (std::max)(static_cast<double>(time((horizon_ - tau()) / proposal())),
                                        static_cast<double>(explicit_.stiff_steps()));
        if (can_switch && (given_ || size_ <= largest_dense))
            return given_ || steps > size * size / 8;
        if (explicit_.stiff_steps() < 64 || (steps < 1e6 && steps * size < 1e8))
            return false;
        throw method_stopped{
            can_switch
                ? "the problem is stiff, and a dense Jacobian for " + to_text(size_) +
                      " components is too large. Use auto_switching<State>(alpha, abs_tol, "
                      "rel_tol, banded{lower, upper}), or sparse(pattern) in place of the band"
                : "the problem is stiff, and the stiff method needs a state whose components can "
                  "be iterated, all in one process. Use such a state, or adaptive_runge_kutta with "
                  "max_steps"};
    }

    explicit_type explicit_;
    std::optional<box<implicit_type, false>> implicit_;
    std::shared_ptr<const structure<real>> given_;
    time horizon_ = 0; ///< the run goes at least so far
    std::size_t size_ = 0;
    std::size_t calm_steps_ = 0; ///< of the stiff method in a row, that an explicit one could take
    std::size_t patience_ = 0;
    bool is_stiff_ = false;
    bool was_stiff_ = false; ///< in the last accepted step
};

} // namespace conformable::detail

#endif
