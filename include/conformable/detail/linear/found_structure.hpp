// A structure that was found from f, and is solved as a band with a border.
#ifndef CONFORMABLE_DETAIL_LINEAR_FOUND_STRUCTURE_HPP
#define CONFORMABLE_DETAIL_LINEAR_FOUND_STRUCTURE_HPP

#include <conformable/detail/linear/bordered_lu.hpp>
#include <conformable/detail/linear/dependence.hpp>
#include <conformable/detail/linear/solver.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

namespace conformable::detail {

/// It counts in rows, so a complex component is two unknowns.
template <class Real>
class found_structure final : public structure<Real> {
    using number = complex_quad<Real>;

public:
    /// The links of the hubs are left out, unless it `has_border`.
    found_structure(dependence found, bool has_border)
        : found_(std::move(found)), order_(narrowest_band(found_.columns)),
          has_border_(has_border && !found_.hubs.empty()) {}

    std::size_t size() const { return found_.columns.size(); }
    const dependence& links() const { return found_; }
    bool has_border() const { return has_border_; }
    bool leaves_out_hubs() const { return !found_.hubs.empty() && !has_border_; }

    /// Whether a dense matrix would be no more work.
    bool is_full() const { return stored_width() >= size(); }

    /// Whether its pattern has all of these entries.
    bool holds(const dependence& other, const pattern<0>& shape) const {
        bool has_all = std::all_of(other.hubs.begin(), other.hubs.end(),
                                   [&](std::size_t i) { return is_hub(i); });
        for (std::size_t j = 0; j < size(); ++j)
            other.columns.for_list(j, [&](std::size_t i) {
                has_all = has_all && (shape.find(i, j) != no_entry || is_hub(i) || is_hub(j));
            });
        return has_all;
    }

    /// The entries of both.
    static dependence joined(dependence first, const dependence& second) {
        for (const std::size_t i : second.hubs) {
            if (!contains(first.hubs, i))
                first.hubs.push_back(i);
        }
        first.columns = gather(first, [&](std::size_t j, auto add) {
            first.columns.for_list(j, add);
            second.columns.for_list(j, add);
        });
        return first;
    }

    void require_fit(const char* /*where*/, std::size_t /*components*/) const override {}

    /// A narrow band is stored whole, since an entry in it that is zero now may not stay so.
    pattern<0> make_pattern(const char* where, std::size_t components,
                            std::size_t /*width*/) const override {
        require_room<Real>(where, components, size(), stored_width() + 2 * border().size(), false);
        if (order_.rank.empty() && found_.hubs.empty() && !is_wide())
            return {size(), order_.lower, order_.upper};
        std::vector<std::size_t> unknowns(size());
        for (std::size_t i = 0; i < size(); ++i)
            unknowns[order_.place(i)] = i;
        const auto rows = [&](std::size_t j, auto add) {
            if (is_wide())
                return found_.columns.for_list(j, add);
            const std::size_t k = order_.place(j);
            for (std::size_t m = k - (std::min)(k, order_.upper);
                 m < (std::min)(k + order_.lower + 1, size()); ++m)
                add(unknowns[m]);
        };
        if (!has_border_)
            return pattern<0>(gather(found_, rows), found_.hubs);
        const packed_lists band = gather(found_, rows);
        packed_lists all;
        for (std::size_t j = 0; j < size(); ++j) {
            const auto add = [&](std::size_t i) { all.items.push_back(i); };
            for (std::size_t i = 0, count = is_hub(j) ? size() : 0; i < count; ++i)
                add(i);
            band.for_list(j, add);
            std::for_each(found_.hubs.begin(), found_.hubs.end(), add);
            all.close_set();
        }
        return pattern<0>(std::move(all));
    }

    std::unique_ptr<linear_solver<Real>> make_solver(const pattern<0>& /*shape*/) const override {
        if (order_.rank.empty() && !has_border_)
            return std::make_unique<lu_solver<Real, band_lu<number>>>(
                band_lu<number>(order_.lower, order_.upper), order_.lower);
        return std::make_unique<lu_solver<Real, bordered_lu<Real>>>(
            bordered_lu<Real>(order_, size(), border()), order_.lower);
    }

    double half_band(std::size_t /*components*/, std::size_t /*width*/) const override {
        return static_cast<double>(order_.lower + order_.upper + border().size()) / 2;
    }

private:
    std::vector<std::size_t> border() const {
        return has_border_ ? found_.hubs : std::vector<std::size_t>();
    }
    std::size_t stored_width() const { return 2 * order_.lower + order_.upper + 1; }
    bool is_hub(std::size_t i) const { return contains(found_.hubs, i); }

    /// Whether the band has several times the entries that were found.
    bool is_wide() const {
        return order_.lower + order_.upper > 4 + 2 * found_.columns.items.size() / size();
    }

    /// Each column has the diagonal, and what rows(j, add) adds outside the hubs.
    template <class Rows>
    static packed_lists gather(const dependence& like, Rows rows) {
        const std::vector<std::size_t>& hubs = like.hubs;
        packed_lists all;
        for (std::size_t j = 0; j < like.columns.size(); ++j) {
            all.items.push_back(j);
            if (!contains(hubs, j))
                rows(j, [&](std::size_t i) {
                    if (!contains(hubs, i))
                        all.items.push_back(i);
                });
            all.close_set();
        }
        return all;
    }

    dependence found_;
    band_order order_;
    bool has_border_;
};

} // namespace conformable::detail

#endif
