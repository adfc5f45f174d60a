// Which entries of a Jacobian are stored, and where.
#ifndef CONFORMABLE_DETAIL_LINEAR_PATTERN_HPP
#define CONFORMABLE_DETAIL_LINEAR_PATTERN_HPP

#include <conformable/detail/support/table.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

namespace conformable::detail {

inline constexpr std::size_t no_entry = ~std::size_t(0);

/// For a short list.
inline bool contains(const std::vector<std::size_t>& all, std::size_t i) {
    bool has = false;
    for (const std::size_t each : all)
        has = has || each == i;
    return has;
}

/// Lists, one after another: list j is items[starts[j]] to items[starts[j + 1] - 1].
struct packed_lists {
    std::vector<std::size_t> starts{0};
    std::vector<std::size_t> items;

    std::size_t size() const { return starts.size() - 1; }
    void close_list() { starts.push_back(items.size()); }
    /// The same, with its items in order and each once.
    void close_set() {
        const auto first = items.begin() + static_cast<std::ptrdiff_t>(starts.back());
        std::sort(first, items.end());
        items.erase(std::unique(first, items.end()), items.end());
        close_list();
    }
    std::size_t length(std::size_t j) const { return starts[j + 1] - starts[j]; }

    template <class Body>
    void for_list(std::size_t j, Body body) const {
        for (std::size_t k = starts[j]; k < starts[j + 1]; ++k)
            body(items[k]);
    }

    /// For each item below `count`, the lists that hold it, in order.
    packed_lists transposed(std::size_t count) const {
        packed_lists result{std::vector<std::size_t>(count + 2), items};
        for (const std::size_t item : items)
            ++result.starts[item + 2];
        for (std::size_t i = 2; i < count + 2; ++i)
            result.starts[i] += result.starts[i - 1];
        for (std::size_t j = 0; j < size(); ++j) {
            for (std::size_t k = starts[j]; k < starts[j + 1]; ++k)
                result.items[result.starts[items[k] + 1]++] = j;
        }
        result.starts.pop_back();
        return result;
    }
};

/// Groups columns that share no row, each into the first group that can take it. One evaluation of
/// f then gives the differences of a whole group, or "colour".
inline packed_lists colour_columns(const packed_lists& columns, std::size_t row_count) {
    const std::size_t n = columns.size();
    const packed_lists rows = columns.transposed(row_count);
    for (std::size_t i = 0; i < row_count; ++i) {
        // A full row gives each column a colour of its own, which would take n² steps to find.
        if (rows.length(i) == n) {
            packed_lists each;
            rows.for_list(i, [&](std::size_t j) { each.items.push_back(j), each.close_list(); });
            return each;
        }
    }
    packed_lists colour_of;
    colour_of.items.reserve(n);
    colour_of.starts.reserve(n + 1);
    std::vector<std::size_t> barred_for;
    for (std::size_t j = 0; j < n; ++j) {
        for (std::size_t k = columns.starts[j]; k < columns.starts[j + 1]; ++k) {
            const std::size_t i = columns.items[k];
            for (std::size_t m = rows.starts[i]; rows.items[m] < j; ++m)
                barred_for[colour_of.items[rows.items[m]]] = j;
        }
        const auto free = std::find_if(barred_for.begin(), barred_for.end(),
                                       [j](std::size_t column) { return column != j; });
        colour_of.items.push_back(static_cast<std::size_t>(free - barred_for.begin()));
        colour_of.close_list();
        if (free == barred_for.end())
            barred_for.push_back(j);
    }
    return colour_of.transposed(barred_for.size());
}

/// A small, dense pattern of a Size that the compiler knows. Entries are stored column by column.
template <std::size_t Size>
struct pattern {
    static constexpr std::size_t size() { return Size; }
    static constexpr std::size_t entries() { return Size * Size; }
    static constexpr std::size_t colours() { return Size; }
    static constexpr bool is_dense() { return true; }
    static void colour() {}
    static std::array<std::size_t, 0> hubs() { return {}; }
    static std::size_t find(std::size_t i, std::size_t j) { return j * Size + i; }

    template <class Body>
    static void for_colour(std::size_t colour, Body body) {
        body(colour);
    }

    template <class Body>
    static void for_column(std::size_t j, Body body) {
        for_range<Size>(0, Size, [&](std::size_t i) { body(i, find(i, j)); });
    }
};

/// A band, which may be the whole matrix, or a list of rows for each column.
template <>
class pattern<0> {
public:
    pattern() = default;

    pattern(std::size_t size, std::size_t lower, std::size_t upper)
        : size_(size), lower_(lower), upper_(upper), width_((std::min)(lower + upper + 1, size)) {}

    /// Each list is in order, and holds the diagonal. A hub is an unknown that depends on, or
    /// drives, very many others. Of its row and its column only the diagonal is stored.
    explicit pattern(packed_lists columns, std::vector<std::size_t> hubs = {})
        : size_(columns.size()), sparse_(std::make_shared<const packed_lists>(std::move(columns))),
          hubs_(std::move(hubs)) {}

    /// Finds the colours. With long rows that is slow, so it waits until they are needed.
    void colour() {
        if (!sparse_ || colours_)
            return;
        const packed_lists shared = colour_columns(*sparse_, size_);
        packed_lists all;
        for (std::size_t colour = 0; colour < shared.size(); ++colour) {
            shared.for_list(colour, [&](std::size_t j) {
                if (!contains(hubs_, j))
                    all.items.push_back(j);
            });
            all.close_list();
        }
        for (const std::size_t hub : hubs_) {
            all.items.push_back(hub);
            all.close_list();
        }
        colours_ = std::make_shared<const packed_lists>(std::move(all));
    }

    const std::vector<std::size_t>& hubs() const { return hubs_; }
    std::size_t size() const { return size_; }
    /// Of a pattern that is no band.
    const packed_lists& columns() const { return *sparse_; }
    std::size_t lower() const { return lower_; }
    std::size_t upper() const { return upper_; }
    bool is_dense() const { return !sparse_ && lower_ + 1 >= size_ && upper_ + 1 >= size_; }
    std::size_t entries() const { return sparse_ ? sparse_->items.size() : size_ * width_; }
    /// Until they are found, the mean length of a column stands for their number.
    std::size_t colours() const {
        return colours_ ? colours_->size() : sparse_ && size_ > 0 ? entries() / size_ : width_;
    }

    /// The place of entry (i, j), or no_entry.
    std::size_t find(std::size_t i, std::size_t j) const {
        if (!sparse_)
            return i + upper_ >= j && i <= j + lower_ ? j * width_ + i - first_row(j) : no_entry;
        const packed_lists& columns = *sparse_;
        const std::size_t* rows = columns.items.data();
        const std::size_t* end = rows + columns.starts[j + 1];
        const std::size_t* found = std::lower_bound(rows + columns.starts[j], end, i);
        return found != end && *found == i ? static_cast<std::size_t>(found - rows) : no_entry;
    }

    /// Calls body(j) for each column of the colour.
    template <class Body>
    void for_colour(std::size_t colour, Body body) const {
        if (sparse_)
            return colours_->for_list(colour, body);
        for (std::size_t j = colour; j < size_; j += width_)
            body(j);
    }

    /// Calls body(i, place) for each entry of column j.
    template <class Body>
    CONFORMABLE_DETAIL_INLINE void for_column(std::size_t j, Body body) const {
        if (sparse_) {
            for (std::size_t k = sparse_->starts[j]; k < sparse_->starts[j + 1]; ++k)
                body(sparse_->items[k], k);
            return;
        }
        std::size_t place = j * width_;
        for (std::size_t i = first_row(j); i < (std::min)(j + lower_ + 1, size_); ++i)
            body(i, place++);
    }

private:
    std::size_t first_row(std::size_t j) const { return j > upper_ ? j - upper_ : 0; }

    std::size_t size_ = 0;
    std::size_t lower_ = 0;
    std::size_t upper_ = 0;
    std::size_t width_ = 0;
    std::shared_ptr<const packed_lists> sparse_;
    std::shared_ptr<const packed_lists> colours_;
    std::vector<std::size_t> hubs_;
};

} // namespace conformable::detail

#endif
