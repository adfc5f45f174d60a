// A folder for the files of one test, and a disk that seems full.
#ifndef CONFORMABLE_TESTS_SUPPORT_SCRATCH_FOLDER_HPP
#define CONFORMABLE_TESTS_SUPPORT_SCRATCH_FOLDER_HPP

#include <conformable/detail/support/work_folder.hpp>

#include <sys/resource.h>

#include <csignal>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <stdexcept>
#include <string>

class scratch_folder {
public:
    std::string path(const char* file) const { return (folder_ / file).string(); }

    std::string contents(const char* file) const {
        std::ifstream in(path(file), std::ios::binary);
        return {std::istreambuf_iterator<char>(in), std::istreambuf_iterator<char>()};
    }

    void fill(const char* file, const std::string& text) const {
        std::ofstream(path(file), std::ios::binary) << text;
    }

    std::ptrdiff_t count_files() const {
        return std::distance(std::filesystem::directory_iterator(path("")), {});
    }

private:
    conformable::detail::work_folder folder_{std::filesystem::temp_directory_path()};
};

class ignored_signal {
public:
    explicit ignored_signal(int number) : number_(number), before_(std::signal(number, SIG_IGN)) {}
    ignored_signal(const ignored_signal&) = delete;
    ignored_signal& operator=(const ignored_signal&) = delete;
    ~ignored_signal() { std::signal(number_, before_); }

private:
    int number_;
    void (*before_)(int);
};

/// Writes beyond so many bytes of a file fail, here and in child processes, as on a full disk.
class file_size_cap {
public:
    explicit file_size_cap(rlim_t bytes) {
        getrlimit(RLIMIT_FSIZE, &before_);
        const rlimit capped{bytes, before_.rlim_max};
        if (setrlimit(RLIMIT_FSIZE, &capped) != 0)
            throw std::runtime_error("could not cap the size of files");
    }
    file_size_cap(const file_size_cap&) = delete;
    file_size_cap& operator=(const file_size_cap&) = delete;
    ~file_size_cap() { setrlimit(RLIMIT_FSIZE, &before_); }

private:
    ignored_signal signal_{SIGXFSZ};
    rlimit before_{};
};

#endif
