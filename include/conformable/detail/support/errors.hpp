// Composes and throws the library's error messages.
#ifndef CONFORMABLE_DETAIL_SUPPORT_ERRORS_HPP
#define CONFORMABLE_DETAIL_SUPPORT_ERRORS_HPP

#include <conformable/detail/support/real.hpp>
#include <conformable/detail/support/unroll.hpp>

#include <cstddef>
#include <initializer_list>
#include <locale>
#include <memory>
#include <sstream>
#include <stdexcept>
#include <string>

namespace conformable::detail {

/// A real number gets all its digits only if the usual count would not identify it.
template <class Part>
std::string to_text(const Part& part) {
    std::stringstream text;
    text.imbue(std::locale::classic());
    if constexpr (is_real_v<Part>) {
        text.precision(std::numeric_limits<Part>::digits10);
        text << part;
        Part parsed = 0;
        if (!is_finite(part) || (text >> parsed && parsed == part))
            return text.str();
        text.clear();
        text.str("");
        text.precision(std::numeric_limits<Part>::max_digits10);
    }
    text << part;
    return text.str();
}

#ifdef CONFORMABLE_SEPARATE_COMPILATION
extern template std::string to_text(const double&);
#endif

inline std::string to_text(std::size_t count) {
    return std::to_string(count);
}

inline const std::string& to_text(const std::string& text) {
    return text;
}

/// Refers to anything that to_text takes. The code that joins them is compiled once.
class text_part {
public:
    template <class Part>
    text_part(const Part& part)
        : part_(std::addressof(part)), append_([](std::string& text, const void* own) {
              text += to_text(*static_cast<const Part*>(own));
          }) {}
    text_part(const char* words)
        : part_(words), append_([](std::string& text, const void* own) {
              text += static_cast<const char*>(own);
          }) {}

    void append_to(std::string& text) const { append_(text, part_); }

private:
    const void* part_;
    void (*append_)(std::string&, const void*);
};

CONFORMABLE_DETAIL_RARE inline std::string joined(std::initializer_list<text_part> parts) {
    std::string text;
    for (const text_part& part : parts)
        part.append_to(text);
    return text;
}

template <class Error>
[[noreturn]] CONFORMABLE_DETAIL_RARE void throw_joined(std::initializer_list<text_part> parts) {
    throw Error{joined(parts)};
}

/// Throws Error("conformable::<where>: <parts>"). The parts come by value so that a caller's
/// variables can stay in registers.
template <class Error, class... Parts>
[[noreturn]] CONFORMABLE_DETAIL_RARE void throw_error(const char* where, Parts... parts) {
    throw_joined<Error>({"conformable::", where, ": ", parts...});
}

/// Thrown by code that knows only τ, for the code around it to report with the time in t.
struct method_stopped {
    std::string reason;
};

template <class... Parts>
[[noreturn]] CONFORMABLE_DETAIL_RARE void stop_method(Parts... reason) {
    throw_joined<method_stopped>({reason...});
}

/// Reports an adaptive or implicit solve that stopped at time t.
template <class Time>
[[noreturn]] void throw_stopped(const char* where, const Time& t, const char* reason) {
    throw_error<std::runtime_error>(where, "cannot go on from t = ", t, ": ", reason);
}

template <class Time>
void require_finite_time(const char* where, const char* name, const Time& value) {
    if (!is_finite(value))
        throw_error<std::domain_error>(where, name, " must be finite, got ", value);
}

} // namespace conformable::detail

#endif
