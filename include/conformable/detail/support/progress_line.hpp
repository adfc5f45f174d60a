// A line on the terminal that shows how far a long job has come.
#ifndef CONFORMABLE_DETAIL_SUPPORT_PROGRESS_LINE_HPP
#define CONFORMABLE_DETAIL_SUPPORT_PROGRESS_LINE_HPP

#include <conformable/detail/support/text.hpp>

#include <chrono>
#include <iostream>
#include <string>
#include <utility>

#if __has_include(<unistd.h>)
#include <unistd.h>
#endif

namespace conformable::detail {

/// Standard error if it is a terminal, else null.
inline std::ostream* terminal_stream() {
#if __has_include(<unistd.h>)
    return isatty(STDERR_FILENO) != 0 ? &std::cerr : nullptr;
#else
    return nullptr;
#endif
}

/// A job shorter than `pause` prints nothing. The line is wiped at the end.
class progress_line {
    using clock = std::chrono::steady_clock;

public:
    explicit progress_line(std::ostream* out,
                           clock::duration pause = std::chrono::milliseconds(500))
        : out_(out), pause_(pause) {}
    progress_line(const progress_line&) = delete;
    progress_line& operator=(const progress_line&) = delete;

    ~progress_line() {
        if (width_ > 0)
            *out_ << '\r' << std::string(width_, ' ') << '\r' << std::flush;
    }

    void begin(const std::string& task) {
        task_ = one_line(task);
        show(0);
    }

    void show(double fraction) {
        if (out_ == nullptr || clock::now() - shown_ < pause_)
            return;
        const std::string line = task_ + ": " + rounded(100 * fraction, std::ios::fixed, 0) + '%';
        width_ = (std::max)(width_, width_of(line));
        *out_ << '\r' << line << std::string(width_ - width_of(line), ' ') << std::flush;
        shown_ = clock::now();
    }

private:
    std::ostream* out_;
    clock::duration pause_;
    clock::time_point shown_ = clock::now();
    std::string task_;
    std::size_t width_ = 0;
};

} // namespace conformable::detail

#endif
