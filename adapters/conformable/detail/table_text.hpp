// Cells of CSV files and of tables for the eye.
#ifndef CONFORMABLE_DETAIL_TABLE_TEXT_HPP
#define CONFORMABLE_DETAIL_TABLE_TEXT_HPP

#include <conformable/detail/errors.hpp>

#include <algorithm>
#include <cstddef>
#include <sstream>
#include <string>
#include <string_view>
#include <vector>

namespace conformable::detail {

inline std::string csv_text(const std::string& text) {
    const std::size_t first = text.find_first_not_of(' ');
    const bool formula = first != std::string::npos &&
                         std::string_view("=+-@\t\r\n").find(text[first]) != std::string_view::npos;
    std::string cell = formula ? "\"'" : "\"";
    for (const char letter : text)
        cell.append(letter == '"' ? 2 : 1, letter);
    return cell + '"';
}

inline std::string csv_number(double number) {
    return is_nan(number) ? "" : to_text(number);
}

inline std::string rounded(double number, std::ios::fmtflags notation, int precision) {
    std::ostringstream text;
    text.imbue(std::locale::classic());
    text.setf(notation, std::ios::floatfield);
    text.precision(precision);
    text << number;
    return is_nan(number) ? "-" : text.str();
}

/// Control characters become spaces, so that a name cannot break a line or drive the terminal.
inline std::string one_line(std::string text) {
    std::replace_if(
        text.begin(), text.end(),
        [](unsigned char letter) { return letter < ' ' || letter == 127; }, ' ');
    return text;
}

/// Counts the characters of UTF-8.
inline std::size_t width_of(const std::string& text) {
    return static_cast<std::size_t>(std::count_if(
        text.begin(), text.end(), [](unsigned char byte) { return (byte & 0xC0U) != 0x80U; }));
}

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
