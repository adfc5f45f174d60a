// Which entries the Jacobian has: all of a small one, those that the user names, or those found.
#ifndef CONFORMABLE_DETAIL_METHODS_RADAU_JACOBIAN_SHAPE_HPP
#define CONFORMABLE_DETAIL_METHODS_RADAU_JACOBIAN_SHAPE_HPP

#include <conformable/detail/linear/solver.hpp>
#include <conformable/detail/methods/radau/structure_finder.hpp>

#include <cstddef>
#include <memory>
#include <optional>
#include <utility>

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

    bool wants_search(bool is_mismatch) { return finder_.wants_search(is_mismatch); }

    /// Searches near y, once the increments are set.
    void search(stages<Types>& work, const real* y, const evaluator& evaluate) {
        if (finder_.search(work, y, size_, evaluate, pattern_, mass_))
            adopt(finder_.found());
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
        return {or_dense(used_)->half_band(size_ / rows::width, rows::width), true};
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
    }

    void drop() {
        used_.reset();
        finder_ = {};
    }

    std::shared_ptr<const structure<real>> given_;
    const mass<real>* mass_;
    std::shared_ptr<const structure<real>> used_;
    structure_finder<Types> finder_;
    pattern<fixed> pattern_;
    const char* where_ = "";
    std::size_t size_ = 0; ///< in rows
};

} // namespace conformable::detail::radau

#endif
