// The functions of <conformable/src.hpp> that write files.
#ifndef CONFORMABLE_DETAIL_COMPILED_FILES_HPP
#define CONFORMABLE_DETAIL_COMPILED_FILES_HPP

#include <functional>
#include <iosfwd>
#include <string>

namespace conformable::detail::drawing {
struct figure;
} // namespace conformable::detail::drawing

namespace conformable::detail::compiled {

void write_file(const char* where, const std::string& path,
                const std::function<void(std::ostream&)>& write);
void draw(const drawing::figure& given);

} // namespace conformable::detail::compiled

#endif
