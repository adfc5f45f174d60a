// Runs gnuplot. It works in a folder of its own, so that neither it nor a shell sees the user's
// path.
#ifndef CONFORMABLE_DETAIL_PLOT_GNUPLOT_HPP
#define CONFORMABLE_DETAIL_PLOT_GNUPLOT_HPP

#include <conformable/detail/plot/label.hpp>
#include <conformable/detail/support/file.hpp>
#include <conformable/detail/support/filesystem.hpp>
#include <conformable/detail/support/text.hpp>
#include <conformable/detail/support/work_folder.hpp>

#include <boost/crc.hpp>

#include <cstdint>
#include <cstdlib>
#include <iterator>
#include <string>
#include <string_view>

namespace conformable::detail::drawing {

inline std::string contents_of(const std::filesystem::path& file) {
    std::ifstream in(file, std::ios::binary);
    return {std::istreambuf_iterator<char>(in), std::istreambuf_iterator<char>()};
}

inline std::string for_shell(const std::filesystem::path& path) {
    std::string name = files::name_of(path);
#ifdef _WIN32
    return '"' + name + '"';
#else
    replace_all(name, "'", "'\\''");
    return '\'' + name + '\'';
#endif
}

/// Gives what gnuplot, or the shell, printed. The exit status tells nothing: gnuplot's ignores a
/// failed write, and a program that ignores SIGCHLD never gets it.
inline std::string call_gnuplot(const work_folder& folder, const std::string& arguments) {
    const std::string command = "gnuplot " + arguments + " >" + for_shell(folder / "log") + " 2>&1";
#ifdef _WIN32
    [[maybe_unused]] const int status = _wsystem(files::path_of(command).c_str());
#else
    [[maybe_unused]] const int status = std::system(command.c_str());
#endif
    return contents_of(folder / "log");
}

/// Whether the picture ends as its format must, but for line breaks.
inline bool is_whole(const std::string& format, const std::string& picture) {
    const std::string_view end = format == "svg"   ? "</svg>"
                                 : format == "png" ? "IEND\xAE\x42\x60\x82"
                                                   : "%%EOF";
    const std::size_t size = picture.find_last_not_of("\r\n") + 1;
    return size > end.size() && picture.compare(size - end.size(), end.size(), end) == 0;
}

/// Puts a pHYs chunk after the header of a PNG, so that other programs know its size in inches.
inline void set_resolution(std::string& png, int dots_per_inch) {
    const auto bytes_of = [](std::uint32_t number) {
        std::string bytes;
        for (const unsigned shift : {24U, 16U, 8U, 0U})
            bytes += static_cast<char>(number >> shift & 0xFFU);
        return bytes;
    };
    const std::string per_metre =
        bytes_of(static_cast<std::uint32_t>(dots_per_inch * 10'000 / 254));
    const std::string chunk = "pHYs" + per_metre + per_metre + '\1';
    boost::crc_32_type sum;
    sum.process_bytes(chunk.data(), chunk.size());
    constexpr std::size_t end_of_header = 33;
    if (png.size() > end_of_header && png.find("pHYs") > png.find("IDAT"))
        png.insert(end_of_header, bytes_of(9) + chunk + bytes_of(sum.checksum()));
}

[[noreturn]] inline void report_failure(const work_folder& folder, const std::string& log) {
    const std::string version = call_gnuplot(folder, "--version");
    if (!version.empty() && version.find(" patchlevel ") == std::string::npos)
        throw_error<std::runtime_error>(
            "plot",
            "gnuplot was not found. Install it, as Debian's gnuplot-nox, and put it on the PATH");
    constexpr std::size_t longest_quote = 400;
    throw_error<std::runtime_error>(
        "plot", "gnuplot failed: ",
        log.empty() ? "it stopped without a message"
                    : one_line(log.substr(log.size() - (std::min)(log.size(), longest_quote))));
}

/// Gives the bytes of the picture that the script draws. `terminal` makes that `format`.
inline std::string run_gnuplot(const std::string& format, const std::string& terminal,
                               const std::string& script) {
    // After an error gnuplot closes the picture properly, but does not come to print this.
    const std::string last_words = "end of the script";
    const std::filesystem::path temporary = std::filesystem::temp_directory_path();
    const work_folder folder(temporary);
    write_file("plot", files::name_of(folder / "script"), [&](std::ostream& out) {
        out << "set encoding utf8\nset terminal " << terminal << "\nset output "
            << literal(files::name_of(folder / "picture")) << '\n'
            << script << "unset output\nprint " << literal(last_words) << '\n';
    });
    const std::string log = call_gnuplot(folder, "-d " + for_shell(folder / "script"));
    if (log.find(last_words) == std::string::npos)
        report_failure(folder, log);
    std::string picture = contents_of(folder / "picture");
    if (!is_whole(format, picture))
        throw_error<std::runtime_error>("plot", "gnuplot wrote an incomplete picture, of ",
                                        picture.size(), " bytes. Is there room in ",
                                        files::name_of(temporary), '?');
    if (format == "svg")
        restore_labels(picture);
    return picture;
}

} // namespace conformable::detail::drawing

#endif
