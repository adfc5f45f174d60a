// What a user has put into a plot.
#ifndef CONFORMABLE_DETAIL_PLOT_FIGURE_HPP
#define CONFORMABLE_DETAIL_PLOT_FIGURE_HPP

#include <conformable/detail/plot/series.hpp>

#include <cstddef>
#include <stdexcept>
#include <string>
#include <vector>

namespace conformable::detail::drawing {

using indices = std::vector<std::size_t>;

struct figure {
    std::string format; ///< the ending of the path, in small letters
    std::string path;
    std::vector<std::string> names;
    std::vector<series> all{};
    indices phase{}; ///< the components on the axes, unless one is t
    bool is_log_x = false;
    bool is_log_y = false;
};

template <class... Parts>
[[noreturn]] void refuse(const Parts&... parts) {
    throw_error<std::invalid_argument>("plot", parts...);
}

} // namespace conformable::detail::drawing

#endif
