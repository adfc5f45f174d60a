// Which entries the Jacobian has: all of a small one, those that the user names, or those found.
#ifndef CONFORMABLE_DETAIL_METHODS_RADAU_JACOBIAN_SHAPE_HPP
#define CONFORMABLE_DETAIL_METHODS_RADAU_JACOBIAN_SHAPE_HPP

#include <conformable/detail/linear/solver.hpp>
#include <conformable/detail/methods/radau/structure_finder.hpp>

#include <algorithm>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

namespace conformable::detail::radau {

struct band_estimate {
    double half_band;
    bool is_exact;
};

template <class Types>
class jacobian_shape {
    using rows = layout<Types>;
    using real = typename rows::real;
    using evaluator = typename structure_finder<Types>::evaluator;
    static constexpr std::size_t fixed = rows::size;

public:
    /// With no structure, it is found from f.
    /// `left` may be null, and must outlive it.
    jacobian_shape(std::shared_ptr<const structure<real>> given, const mass<real>* left)
        : given_(std::move(given)), mass_(left) {}

    const std::shared_ptr<const structure<real>>& given() const { return given_; }

    void require_fit(const char* where, std::size_t components) const {
        if (given_)
            given_->require_fit(where, components);
    }

    /// Gives whether the size has changed.
    bool resize(const char* where, std::size_t components) {
        where_ = where;
        const bool is_new =
            std::exchange(size_, components * rows::width) != components * rows::width;
        if (is_new)
            drop();
        if (fixed == 0 && !used_ && !is_searched())
            adopt(given_);
        return is_new;
    }

    /// Another run may have another f. Gives whether that makes the structure unknown.
    bool forget() {
        if (is_searched())
            drop();
        return is_searched();
    }

    /// Null until it is known, and for a size that the compiler knows.
    const structure<real>* known() const { return used_.get(); }
    bool is_from_f() const { return finder_.found() != nullptr; }

    /// It may be too large to make, so that waits until the entries are needed.
    bool has_pattern() const { return used_ && pattern_.size() == size_; }
    void make_pattern() {
        pattern_ = {};
        pattern_ = used_->make_pattern(where_, size_ / rows::width, rows::width);
    }
    pattern<fixed>& places() { return pattern_; }
    const pattern<fixed>& places() const { return pattern_; }

    /// For a complex state: the components that have an entry in any of their real rows.
    pattern<0> places_of_components() const {
        packed_lists columns;
        for (std::size_t j = 0; j < size_; j += rows::width) {
            for (std::size_t part = 0; part < rows::width; ++part)
                pattern_.for_column(j + part, [&](std::size_t i, std::size_t /*place*/) {
                    columns.items.push_back(i / rows::width);
                });
            columns.close_set();
        }
        return pattern<0>(std::move(columns));
    }

    bool wants_search(bool is_mismatch, bool is_slow) {
        return finder_.wants_search(is_mismatch, is_slow);
    }

    /// Searches near y, once the increments are set. It is thorough if that is less work than to
    /// factor a band of this half width. If not, the structure may stay unknown, with an estimate
    /// of its band.
    void search(stages<Types>& work, const real* y, const evaluator& evaluate,
                double widest = infinity<double>()) {
        const bool is_thorough = widest * widest > 4 * static_cast<double>(size_);
        if (finder_.is_provisional())
            finder_ = {};
        if (finder_.search(work, y, size_, evaluate, pattern_, mass_, is_thorough) &&
            !finder_.is_provisional())
            adopt(finder_.found());
    }

    /// What the pattern leaves out, as far as it is known.
    const low_rank<real>& sums() const { return sums_; }
    bool has_sums() const { return fixed == 0 && sums_.rank() > 0; }
    bool wants_sums() const { return finder_.wants_sums(); }

    /// The work space has y and f there as its base, and the increments. stiffness(i) is the rate
    /// from which row i is stiff for the step.
    CONFORMABLE_DETAIL_RARE void learn_sums(stages<Types>& work, const evaluator& evaluate,
                                            const std::function<real(std::size_t)>& stiffness) {
        // One unknown changes a sum little, and that must stand above the rounding of f.
        constexpr int longer = 64;
        const real* const y = work.y(slot::base);
        const real* const steps = work.y(slot::increments);
        low_rank<real> sums(steps, size_);
        scattered_order order(size_);
        bool is_low = true;
        for (std::size_t k = 0; k < size_ && is_low; ++k) {
            const std::size_t j = order.next();
            std::copy_n(y, size_, work.y(slot::moved));
            work.y(slot::moved)[j] += longer * steps[j];
            evaluate(slot::moved);
            std::vector<real> change(work.f(slot::moved), work.f(slot::moved) + size_);
            std::transform(change.begin(), change.end(), work.f(slot::base), change.begin(),
                           std::minus<real>());
            std::vector<std::size_t> own;
            pattern_.for_column(j, [&](std::size_t i, std::size_t /*place*/) { own.push_back(i); });
            is_low = sums.learn(j, longer * steps[j], std::move(change), own);
        }
        // The trace of a matrix of low rank is about its largest eigenvalue.
        real trace = 0;
        for (std::size_t i = 0; i < size_; ++i)
            trace += abs(sums.entry(i, i)) / stiffness(i);
        finder_.sums().note_learnt(is_low ? std::optional(sums.rank()) : std::nullopt,
                                   8 * trace > 1);
        sums_ = is_low ? std::move(sums) : low_rank<real>();
    }

    /// With a few evaluations: a lower bound on half the width of the band, if that is above
    /// `widest` or a search would be too costly.
    std::optional<band_estimate> rule_out(stages<Types>& work, const real* y,
                                          const evaluator& evaluate, double widest) const {
        const std::optional<double> least =
            least_half_band(finder_.point_near(work, y, size_, evaluate), widest);
        if (least ? *least > widest : size_ > largest_with_hub)
            return band_estimate{least.value_or(static_cast<double>(size_) / 2), false};
        return std::nullopt;
    }

    band_estimate band() const {
        return {
            or_dense(used_ ? used_ : finder_.found())->half_band(size_ / rows::width, rows::width),
            true};
    }

private:
    /// Up to so many rows, a search would cost more than it saves.
    static constexpr std::size_t largest_dense = 16;
    /// Beyond so many, a search that may end in a dense matrix takes too much memory to try.
    static constexpr std::size_t largest_with_hub = 250'000;

    static std::shared_ptr<const structure<real>>
    or_dense(std::shared_ptr<const structure<real>> known) {
        return known ? std::move(known) : std::make_shared<const band_structure<real>>();
    }

    bool is_searched() const { return !given_ && size_ > largest_dense; }

    void adopt(std::shared_ptr<const structure<real>> known) {
        used_ = or_dense(std::move(known));
        pattern_ = {};
        sums_ = {};
    }

    void drop() {
        sums_ = {};
        used_.reset();
        finder_ = {};
    }

    std::shared_ptr<const structure<real>> given_;
    const mass<real>* mass_;
    std::shared_ptr<const structure<real>> used_;
    structure_finder<Types> finder_;
    pattern<fixed> pattern_;
    low_rank<real> sums_;
    const char* where_ = "";
    std::size_t size_ = 0; ///< in rows
};

} // namespace conformable::detail::radau

#endif
