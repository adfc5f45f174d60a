// Writes a file, or says why not.
#ifndef CONFORMABLE_DETAIL_SUPPORT_FILE_HPP
#define CONFORMABLE_DETAIL_SUPPORT_FILE_HPP

#include <conformable/detail/support/errors.hpp>

#include <cerrno>
#include <stdexcept>
#include <string>
#include <system_error>

// That of libstdc++ does not survive a macro named min.
#pragma push_macro("min")
#undef min
#include <fstream>
#pragma pop_macro("min")

namespace conformable::detail {

/// Calls write(stream). Throws std::runtime_error unless all of that reaches the file.
template <class Write>
void write_file(const char* where, const std::string& path, Write write) {
    errno = 0;
    std::ofstream file;
    try {
        file.exceptions(std::ios::failbit | std::ios::badbit);
        file.open(path, std::ios::binary);
        write(file);
        file.close();
    } catch (const std::exception&) {
        if (file.good())
            throw;
        throw_error<std::runtime_error>(where, "could not write the file ", path,
                                        errno == 0 ? ""
                                                   : ": " + std::generic_category().message(errno));
    }
}

} // namespace conformable::detail

#endif
