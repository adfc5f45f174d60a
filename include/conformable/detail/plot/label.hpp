// Brings any text through gnuplot unchanged.
#ifndef CONFORMABLE_DETAIL_PLOT_LABEL_HPP
#define CONFORMABLE_DETAIL_PLOT_LABEL_HPP

#include <conformable/detail/support/text.hpp>

#include <array>
#include <cstddef>
#include <string>
#include <string_view>

namespace conformable::detail::drawing {

/// A string of gnuplot's that holds just these bytes. Its escapes are read after backticks and
/// macros. Digits are escaped too, since gnuplot 5 would take one as the fourth of an escape.
inline std::string literal(const std::string& text) {
    std::string all = "\"";
    for (const char letter : text) {
        const auto byte = static_cast<unsigned char>(letter);
        if (byte == ' ' || (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z'))
            all += letter;
        else
            all += '\\' + std::to_string(byte / 64) + std::to_string(byte / 8 % 8) +
                   std::to_string(byte % 8);
    }
    return all + '"';
}

/// The bytes of the first character, or 0 unless it is UTF-8 that XML allows.
inline std::size_t character_length(std::string_view text) {
    const auto first = static_cast<unsigned char>(text[0]);
    if (first < 0x80)
        return 1;
    const std::size_t length = first < 0xE0 ? 2 : first < 0xF0 ? 3 : 4;
    if (first < 0xC0 || first >= 0xF8 || text.size() < length)
        return 0;
    char32_t code = first & (0x7FU >> length);
    for (const char next : text.substr(1, length - 1)) {
        const auto byte = static_cast<unsigned char>(next);
        if ((byte & 0xC0U) != 0x80U)
            return 0;
        code = code << 6U | (byte & 0x3FU);
    }
    constexpr std::array<char32_t, 3> least_code{0x80, 0x800, 0x10000};
    const bool is_allowed = code < 0xD800 || (code >= 0xE000 && code <= 0xFFFD) ||
                            (code >= 0x10000 && code <= 0x10FFFF);
    return is_allowed && code >= least_code[length - 2] ? length : 0;
}

/// Each byte that is no part of a character becomes U+FFFD, the replacement character.
inline std::string well_formed(std::string_view text) {
    std::string all;
    while (!text.empty()) {
        const std::size_t length = character_length(text);
        all += length > 0 ? text.substr(0, length) : "\xEF\xBF\xBD";
        text.remove_prefix(length > 0 ? length : 1);
    }
    return all;
}

/// Letters that gnuplot reads as an escape while it draws, or copies into SVG as markup. The
/// invisible U+2060 between `head` and `tail` keeps them text.
struct markup {
    std::string_view head, tail;
    std::string_view head_in_svg; ///< as gnuplot writes it
    std::string_view tail_in_svg; ///< as it should be

    std::string parted(std::string_view start) const {
        return std::string(start).append("\xE2\x81\xA0").append(tail);
    }
};

inline constexpr std::array<markup, 3> markups{
    {{"\\", "U+", "\\", "U+"}, {"&", "#", "&amp;", "#"}, {"]]", ">", "]]", "&gt;"}}};

inline void replace_all(std::string& text, const std::string& part, const std::string& by) {
    for (std::size_t at = 0; (at = text.find(part, at)) != std::string::npos; at += by.size())
        text.replace(at, part.size(), by);
}

/// A string of gnuplot's that is drawn as this text.
inline std::string label(const std::string& text) {
    std::string shown = well_formed(one_line(text));
    for (const markup& each : markups)
        replace_all(shown, std::string(each.head).append(each.tail), each.parted(each.head));
    return literal(shown);
}

/// Takes out what `label` put in, so that the text of an SVG picture can be searched and copied.
inline void restore_labels(std::string& svg) {
    for (const markup& each : markups)
        replace_all(svg, each.parted(each.head_in_svg),
                    std::string(each.head_in_svg).append(each.tail_in_svg));
}

} // namespace conformable::detail::drawing

#endif
