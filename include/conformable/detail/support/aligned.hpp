// Lays out a table for the eye.
#ifndef CONFORMABLE_DETAIL_SUPPORT_ALIGNED_HPP
#define CONFORMABLE_DETAIL_SUPPORT_ALIGNED_HPP

#include <conformable/detail/support/text.hpp>

#include <algorithm>
#include <cstddef>
#include <string>
#include <vector>

namespace conformable::detail {

/// The first line sets the columns; the first `left` of them are flush left. Further cells follow
/// as they are.
inline std::string aligned(const std::vector<std::vector<std::string>>& lines, std::size_t left) {
    std::vector<std::size_t> widths(lines.front().size());
    for (const auto& line : lines) {
        for (std::size_t i = 0; i < widths.size(); ++i)
            widths[i] = (std::max)(widths[i], width_of(line[i]));
    }
    std::string text;
    for (const auto& line : lines) {
        for (std::size_t i = 0; i < line.size(); ++i) {
            const std::string padding(i < widths.size() ? widths[i] - width_of(line[i]) : 0, ' ');
            text += i < left ? one_line(line[i]) + padding : padding + one_line(line[i]);
            text += i + 1 < line.size() ? "  " : "\n";
        }
    }
    return text;
}

} // namespace conformable::detail

#endif
