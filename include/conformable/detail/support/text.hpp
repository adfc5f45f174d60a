// Text for CSV files and for the terminal.
#ifndef CONFORMABLE_DETAIL_SUPPORT_TEXT_HPP
#define CONFORMABLE_DETAIL_SUPPORT_TEXT_HPP

#include <conformable/detail/support/errors.hpp>

#include <algorithm>
#include <cstddef>
#include <sstream>
#include <string>
#include <string_view>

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

inline void finish_csv(std::ostream& out) {
    if (!out.flush())
        throw_error<std::runtime_error>("write_csv", "could not write to the stream");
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

} // namespace conformable::detail

#endif
