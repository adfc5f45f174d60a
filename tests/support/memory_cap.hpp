// Limits the address space of the test program, as `ulimit -v` does.
#ifndef CONFORMABLE_TESTS_SUPPORT_MEMORY_CAP_HPP
#define CONFORMABLE_TESTS_SUPPORT_MEMORY_CAP_HPP

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <stdexcept>

class memory_cap {
public:
    explicit memory_cap(double bytes) {
        getrlimit(RLIMIT_AS, &before_);
        const rlimit capped{std::min(static_cast<rlim_t>(bytes), before_.rlim_max),
                            before_.rlim_max};
        if (setrlimit(RLIMIT_AS, &capped) != 0)
            throw std::runtime_error("could not cap the memory");
    }
    memory_cap(const memory_cap&) = delete;
    memory_cap& operator=(const memory_cap&) = delete;
    ~memory_cap() { setrlimit(RLIMIT_AS, &before_); }

    /// The address space that the program has now.
    static double in_use() {
        double pages = 0;
        std::ifstream("/proc/self/statm") >> pages;
        return pages * static_cast<double>(sysconf(_SC_PAGESIZE));
    }

private:
    rlimit before_{};
};

#endif
