// Runs gnuplot. It works in a folder of its own, so that neither it nor a shell sees the user's
// path.
#ifndef CONFORMABLE_DETAIL_PLOT_GNUPLOT_HPP
#define CONFORMABLE_DETAIL_PLOT_GNUPLOT_HPP

#include <conformable/detail/support/file.hpp>
#include <conformable/detail/support/text.hpp>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <random>
#include <string>
#include <system_error>

namespace conformable::detail::drawing {

/// A string of gnuplot's that means just this text. Its escapes are read after backticks and
/// macros.
inline std::string literal(const std::string& text) {
    std::string all = "\"";
    for (const char letter : text) {
        const auto byte = static_cast<unsigned char>(letter);
        if (byte == ' ' || (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z'))
            all += letter;
        else
            all += "\\0" + std::to_string(byte / 64) + std::to_string(byte / 8 % 8) +
                   std::to_string(byte % 8);
    }
    return all + '"';
}

class work_folder {
public:
    work_folder() {
        std::random_device random;
        do
            path_ = std::filesystem::absolute(std::filesystem::temp_directory_path()) /
                    ("conformable-" + std::to_string(random()));
        while (!std::filesystem::create_directory(path_));
        std::error_code ignored;
        std::filesystem::permissions(path_, std::filesystem::perms::owner_all, ignored);
    }
    work_folder(const work_folder&) = delete;
    work_folder& operator=(const work_folder&) = delete;
    ~work_folder() {
        std::error_code ignored;
        std::filesystem::remove_all(path_, ignored);
    }

    std::string path(const char* file) const { return (path_ / file).string(); }

    std::string path_for_shell(const char* file) const {
#ifdef _WIN32
        return '"' + path(file) + '"';
#else
        std::string all = "'";
        for (const char letter : path(file))
            all += letter == '\'' ? std::string("'\\''") : std::string(1, letter);
        return all + '\'';
#endif
    }

    std::string contents(const char* file) const {
        std::ifstream in(path_ / file, std::ios::binary);
        return {std::istreambuf_iterator<char>(in), std::istreambuf_iterator<char>()};
    }

private:
    std::filesystem::path path_;
};

/// Gives the bytes of the picture that the script draws on this terminal.
inline std::string run_gnuplot(const std::string& terminal, const std::string& script) {
    const work_folder folder;
    write_file("plot", folder.path("script"), [&](std::ostream& out) {
        out << "set encoding utf8\nset terminal " << terminal << "\nset output "
            << literal(folder.path("picture")) << '\n'
            << script << "unset output\n";
    });
    const auto succeeds = [&](const std::string& arguments, const char* log) {
        return std::system(("gnuplot " + arguments + " >" + folder.path_for_shell(log) + " 2>&1")
                               .c_str()) == 0;
    };
    if (succeeds("-d " + folder.path_for_shell("script"), "log"))
        return folder.contents("picture");
    if (!succeeds("--version", "version"))
        throw_error<std::runtime_error>(
            "plot",
            "gnuplot was not found. Install it, as Debian's gnuplot-nox, and put it on the PATH");
    constexpr std::size_t longest_quote = 400;
    const std::string log = folder.contents("log");
    throw_error<std::runtime_error>(
        "plot", "gnuplot failed: ",
        one_line(log.substr(log.size() - (std::min)(log.size(), longest_quote))));
}

} // namespace conformable::detail::drawing

#endif
