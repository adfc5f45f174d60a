// The structure of a Jacobian that the user has said nothing of, and when to look for it again.
#ifndef CONFORMABLE_DETAIL_METHODS_RADAU_STRUCTURE_FINDER_HPP
#define CONFORMABLE_DETAIL_METHODS_RADAU_STRUCTURE_FINDER_HPP

#include <conformable/detail/linear/found_structure.hpp>
#include <conformable/detail/linear/mass.hpp>
#include <conformable/detail/linear/strong_links.hpp>
#include <conformable/detail/methods/radau/stages.hpp>
#include <conformable/detail/methods/radau/sums_schedule.hpp>
#include <conformable/detail/state/perturbation.hpp>

#include <algorithm>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <utility>

namespace conformable::detail::radau {

/// Lets fewer and fewer alarms through while they turn out to be false.
class back_off {
public:
    explicit back_off(int first_wait) : first_wait_(first_wait), wait_(first_wait) {}

    bool is_due() { return ++alarms_ >= wait_; }
    void note(bool was_true) {
        wait_ = was_true ? first_wait_ : (std::min)(4 * wait_, 16 * first_wait_);
        alarms_ = 0;
    }

private:
    int first_wait_;
    int wait_;
    int alarms_ = 0;
};

template <class Types>
class structure_finder {
    using rows = layout<Types>;
    using real = typename rows::real;

public:
    /// evaluate(k) sets f(k) of the stages from their y(k).
    using evaluator = std::function<void(std::size_t)>;

    /// Null unless the Jacobian is known to be a band in some order.
    const std::shared_ptr<const found_structure<real>>& found() const { return found_; }

    /// Whether a thorough search might have found a better one.
    bool is_provisional() const { return is_provisional_; }

    /// Whether to search again, because f differs from what the Jacobian says, or because
    /// Newton's method is slow. An entry that is small beside the others shows only in that.
    bool wants_search(bool is_mismatch, bool is_slow) {
        alarm_ = is_mismatch ? &structure_finder::mismatches_ : &structure_finder::slow_steps_;
        slow_count_ += is_slow || sums_.are_moving() ? 1U : 0U;
        sums_.note_alarm();
        return found_ && ((this->*alarm_).is_due() || is_too_slow());
    }

    /// Whether to learn the links that were left out as a part of low rank, or to learn them again.
    bool wants_sums() const {
        return found_ && ignores_weak_links_ && sums_.is_due(found_->size());
    }
    sums_schedule& sums() { return sums_; }

    /// Searches near y, once the increments are set. Gives whether the
    /// structure has changed from the one whose pattern is `shape`. Beside a mass matrix, which may
    /// be null, no link is left out: a constraint may rest on any. Only if it `is_thorough` may
    /// it move the unknowns one by one.
    bool search(stages<Types>& work, const real* y, std::size_t n, const evaluator& evaluate,
                const pattern<0>& shape, const mass<real>* left, bool is_thorough) {
        if (is_too_slow()) {
            found_ = found_->leaves_out_hubs()
                         ? std::make_shared<const found_structure<real>>(found_->links(), true)
                         : nullptr;
            slow_count_ = 0;
            return true;
        }
        trial_point<real> point = point_near(work, y, n, evaluate);
        const bool may_omit = n >= least_with_omissions && left == nullptr;
        const bool has_omitted = found_ && ignores_weak_links_;
        std::optional<dependence> seen;
        for (int round = ignores_weak_links_ ? 1 : 0; !seen && round < (may_omit ? 2 : 1);
             ++round) {
            if ((ignores_weak_links_ = round == 1))
                point.ignore_weak_links();
            seen = dependence_search<real>(point).run();
        }
        if (may_omit && (!seen || may_hold_sums(*seen))) {
            // If the structure has come to lack links, the rank of the rest will show that.
            if (has_omitted && sums_.may_have_low_rank())
                return (this->*alarm_).note(false), false;
            is_provisional_ = !is_thorough;
            if (is_thorough && (!seen || !found_ || has_omitted))
                look_closer(point, seen);
        }
        if (seen && left != nullptr)
            seen = found_structure<real>::joined(std::move(*seen),
                                                 {left->matrix.columns.transposed(n), {}});
        const bool is_new = !seen || !found_ || !found_->holds(*seen, shape);
        (this->*alarm_).note(is_new);
        if (!is_new)
            return false;
        found_ = !seen
                     ? nullptr
                     : std::make_shared<const found_structure<real>>(
                           found_ ? found_structure<real>::joined(std::move(*seen), found_->links())
                                  : std::move(*seen),
                           left != nullptr || (found_ && found_->has_border()));
        if (found_ && found_->is_full())
            found_.reset();
        return true;
    }

    /// The point is moved off y first, so that a product with a component that is zero shows too.
    static trial_point<real> point_near(stages<Types>& work, const real* y, std::size_t n,
                                        const evaluator& evaluate) {
        real* const base = work.y(slot::base);
        real* const moved = work.y(slot::increments);
        // Where that leaves the domain of f, it goes to the other side.
        for (const int side : {1, -1}) {
            for (std::size_t j = 0; j < n; ++j)
                base[j] = y[j] + side * moved[j] * (1 + 2 * shift_share<real>(j));
            evaluate(slot::base);
            if (side < 0 || std::all_of(work.f(slot::base), work.f(slot::base) + n,
                                        [](const real& x) { return is_finite(x); }))
                break;
        }
        for (std::size_t j = 0; j < n; ++j)
            moved[j] = base[j] + (base[j] - y[j]) * (1 + 2 * shift_share<real>(n + j)) / 2;
        std::copy_n(base, n, work.y(slot::moved));
        return {n, base, moved, work.f(slot::base), work.y(slot::moved), [&] {
                    return evaluate(slot::moved), work.f(slot::moved);
                }};
    }

private:
    /// A sum over a part of the unknowns fills a block. One that is about as strong as what counts
    /// as weak leaves stray links, which make hubs, or a band whose factors outweigh a closer look.
    bool may_hold_sums(const dependence& seen) const {
        constexpr std::size_t most_in_stencil = 32;
        const std::size_t n = seen.columns.size();
        if (seen.columns.items.size() > most_in_stencil * n)
            return true;
        if (!ignores_weak_links_)
            return false;
        const double band = found_structure<real>(seen, false).half_band(n, 1);
        return !seen.hubs.empty() || 32 * band * band > static_cast<double>(n);
    }

    void look_closer(const trial_point<real>& point, std::optional<dependence>& seen) {
        // Its work grows like n², and a user is better served by a quick refusal than by minutes.
        constexpr std::size_t most_unknowns = 10'000;
        if (point.size > most_unknowns)
            return;
        std::optional<dependence> strong = strong_links(point);
        if (strong && (ignores_weak_links_ ||
                       2 * strong->columns.items.size() < seen->columns.items.size())) {
            seen = std::move(strong);
            ignores_weak_links_ = true;
        }
    }

    /// Links that were left out keep the steps short if they are stiff. They are taken in once the
    /// slow steps have cost as much as that would. A border takes n evaluations, or the work of
    /// about n / 100 steps, and a dense matrix that of n² / 300. Sums of low rank get their turn
    /// first, but a very strong one can hide smaller links.
    bool is_too_slow() const {
        if (!found_ || (ignores_weak_links_ && sums_.may_have_low_rank() && !sums_.are_moving()))
            return false;
        const std::size_t n = found_->size();
        return found_->leaves_out_hubs() ? 100 * slow_count_ > n
                                         : ignores_weak_links_ && 300 * slow_count_ / n > n;
    }

    std::shared_ptr<const found_structure<real>> found_;
    bool ignores_weak_links_ = false;
    bool is_provisional_ = false;
    sums_schedule sums_;
    std::size_t slow_count_ = 0;
    back_off mismatches_{1};
    back_off slow_steps_{4};
    back_off structure_finder::*alarm_ = &structure_finder::mismatches_;
};

} // namespace conformable::detail::radau

#endif
