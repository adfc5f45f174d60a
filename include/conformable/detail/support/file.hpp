// Replaces a file whole, or says why not and leaves it as it was.
#ifndef CONFORMABLE_DETAIL_SUPPORT_FILE_HPP
#define CONFORMABLE_DETAIL_SUPPORT_FILE_HPP

#include <conformable/detail/support/errors.hpp>
#include <conformable/detail/support/filesystem.hpp>
#include <conformable/detail/support/work_folder.hpp>

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <functional>
#include <optional>
#include <sstream>
#include <stdexcept>
#include <string>
#include <system_error>

#ifndef _WIN32
#include <sys/stat.h>
#endif
#ifdef __linux__
#include <sys/xattr.h>
#endif

namespace conformable::detail::files {

namespace fs = std::filesystem;

/// It gives the same bytes each time it is called.
using writer = std::function<void(std::ostream&)>;

/// A name is UTF-8. On Windows one that is not is left to the ANSI code page.
inline fs::path path_of(const std::string& name) {
#ifdef _WIN32
    try {
#ifdef __cpp_lib_char8_t
        return std::u8string(name.begin(), name.end());
#else
        return fs::u8path(name);
#endif
    } catch (const std::system_error&) {
        return name;
    }
#else
    return name;
#endif
}

inline std::string name_of(const fs::path& path) {
    const auto name = path.u8string();
    return {name.begin(), name.end()};
}

/// Throws fs::filesystem_error unless all that `write` gives reaches the file.
inline void send(const fs::path& path, std::ios::openmode mode, const writer& write) {
    errno = 0;
    std::ofstream file;
    try {
        file.exceptions(std::ios::failbit | std::ios::badbit);
        file.open(path, mode | std::ios::binary);
        write(file);
        file.close();
    } catch (const std::exception&) {
        if (file.good())
            throw;
        throw fs::filesystem_error("", {errno == 0 ? EIO : errno, std::generic_category()});
    }
}

/// The ordinary file that the path leads to, which need not exist yet. There is none for a device,
/// a pipe, or a descriptor such as /dev/stdout, which Linux shows as a link in /proc.
inline std::optional<fs::path> file_behind(fs::path path) {
    const fs::file_status kind = fs::status(path);
    if (fs::exists(kind) && !fs::is_regular_file(kind))
        return std::nullopt;
    path = fs::absolute(path);
    for (; fs::is_symlink(path); path = path.parent_path() / fs::read_symlink(path)) {
        if (name_of(fs::canonical(path.parent_path())).rfind("/proc/", 0) == 0)
            return std::nullopt;
    }
    return path;
}

/// Whether the same people may use both files, once their permissions agree.
inline bool have_same_users([[maybe_unused]] const fs::path& a,
                            [[maybe_unused]] const fs::path& b) {
#ifdef __linux__
    for (const fs::path& each : {a, b}) {
        if (::getxattr(each.c_str(), "system.posix_acl_access", nullptr, 0) > 0)
            return false;
    }
#endif
#ifdef _WIN32
    return true;
#else
    struct stat first {};
    struct stat second {};
    return ::stat(a.c_str(), &first) == 0 && ::stat(b.c_str(), &second) == 0 &&
           first.st_uid == second.st_uid && first.st_gid == second.st_gid;
#endif
}

/// Writes a draft beside the file, and renames it. Gives false, with nothing changed, if the folder
/// does not allow that, or if the file would lose its other names or its owner.
inline bool replace_by_draft(const fs::path& file, const writer& write) {
    const bool is_new = !fs::exists(file);
    if (!is_new && fs::hard_link_count(file) > 1)
        return false;
    std::optional<work_folder> folder;
    try {
        folder.emplace(file.parent_path());
    } catch (const fs::filesystem_error&) {
        return false;
    }
    const fs::path draft = *folder / "draft";
    send(draft, std::ios::trunc, write);
    std::error_code error;
    if (!is_new) {
        if (!have_same_users(file, draft))
            return false;
        fs::permissions(draft, fs::status(file).permissions(), error);
    }
    if (!error)
        fs::rename(draft, file, error);
    return !error;
}

/// Writes the end first. A lack of room shows there, before any of the old bytes has changed.
/// `bytes` is not empty.
inline void overwrite(const fs::path& file, const std::string& bytes) {
    const bool is_new = !fs::exists(file);
    const std::uintmax_t old_size = is_new ? 0 : fs::file_size(file);
    const auto put = [&](std::uintmax_t from, std::uintmax_t to) {
        // Any other mode would empty the file.
        send(file, from == old_size ? std::ios::app : std::ios::in, [&](std::ostream& out) {
            out.seekp(static_cast<std::streamoff>(from));
            out.write(bytes.data() + from, static_cast<std::streamsize>(to - from));
        });
    };
    const std::uintmax_t end = std::min<std::uintmax_t>(old_size, bytes.size() - 1);
    try {
        put(end, bytes.size());
    } catch (const fs::filesystem_error&) {
        std::error_code ignored;
        if (is_new)
            fs::remove(file, ignored);
        else
            fs::resize_file(file, old_size, ignored);
        throw;
    }
    if (end > 0)
        put(0, end);
    fs::resize_file(file, bytes.size());
}

inline void replace(const fs::path& path, const writer& write) {
    const std::optional<fs::path> file = file_behind(path);
    if (!file)
        return send(path, std::ios::trunc, write);
    // A rename would also replace a file that is protected from writing.
    if (fs::exists(*file))
        send(*file, std::ios::app, [](std::ostream& /*out*/) {});
    if (replace_by_draft(*file, write))
        return;
    std::ostringstream text;
    text.exceptions(std::ios::badbit);
    write(text);
    // With no new bytes nothing can fail, and a file that may not be read opens in no other way.
    if (text.tellp() == 0 || (fs::exists(*file) && !std::ifstream(*file)))
        return send(*file, std::ios::trunc, write);
    overwrite(*file, text.str());
}

} // namespace conformable::detail::files

namespace conformable::detail {

/// Makes the file hold what write(stream) gives, or throws std::runtime_error.
inline void write_file(const char* where, const std::string& path, const files::writer& write) {
    try {
        files::replace(files::path_of(path), write);
    } catch (const std::filesystem::filesystem_error& error) {
        throw_error<std::runtime_error>(where, "could not write the file ", path, ": ",
                                        error.code().message());
    }
}

} // namespace conformable::detail

#endif
