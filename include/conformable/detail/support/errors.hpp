// Composes and throws the library's error messages.
#ifndef CONFORMABLE_DETAIL_SUPPORT_ERRORS_HPP
#define CONFORMABLE_DETAIL_SUPPORT_ERRORS_HPP

#include <conformable/detail/support/real.hpp>

#include <boost/config.hpp>

#include <locale>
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

/// Throws Error("conformable::<where>: <parts>"). The parts come by value so that a caller's
/// variables can stay in registers.
template <class Error, class... Parts>
[[noreturn]] BOOST_NOINLINE void throw_error(const char* where, Parts... parts) {
    std::string message = std::string("conformable::") + where + ": ";
    (message.append(to_text(parts)), ...);
    throw Error(message);
}

/// Thrown by code that knows only τ, for the code around it to report with the time in t.
struct method_stopped {
    std::string reason;
};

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
