// A private folder that lasts as long as its object.
#ifndef CONFORMABLE_DETAIL_SUPPORT_WORK_FOLDER_HPP
#define CONFORMABLE_DETAIL_SUPPORT_WORK_FOLDER_HPP

#include <conformable/detail/support/filesystem.hpp>

#include <chrono>
#include <string>
#include <system_error>

namespace conformable::detail {

class work_folder {
public:
    /// Makes it inside `parent`, or throws std::filesystem::filesystem_error.
    explicit work_folder(const std::filesystem::path& parent) {
        using std::filesystem::perm_options, std::filesystem::perms;
        // Only one caller can create a name, so threads and processes never share a folder.
        auto number = std::chrono::steady_clock::now().time_since_epoch().count();
        do
            path_ =
                std::filesystem::absolute(parent / (".conformable-" + std::to_string(number++)));
        while (!std::filesystem::create_directory(path_));
        // The bit by which new files inherit the group must stay.
        std::error_code ignored;
        std::filesystem::permissions(path_, perms::owner_all, perm_options::add, ignored);
        std::filesystem::permissions(path_, perms::group_all | perms::others_all,
                                     perm_options::remove, ignored);
    }
    work_folder(const work_folder&) = delete;
    work_folder& operator=(const work_folder&) = delete;
    ~work_folder() {
        std::error_code ignored;
        std::filesystem::remove_all(path_, ignored);
    }

    std::filesystem::path operator/(const char* file) const { return path_ / file; }

private:
    std::filesystem::path path_;
};

} // namespace conformable::detail

#endif
