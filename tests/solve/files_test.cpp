#include "../support/checks.hpp"
#include "../support/scratch_folder.hpp"

#include <conformable/adaptive_adams.hpp>
#include <conformable/solve.hpp>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <filesystem>
#include <sstream>

using namespace conformable;

namespace files_suite {

namespace fs = std::filesystem;

/// An id that owns nothing.
constexpr uid_t nobody = 65534;

/// Permissions do not bind root, so root becomes another user for a while.
class ordinary_user {
public:
    explicit ordinary_user(const std::string& folder) {
        if (!is_root_)
            return;
        BOOST_REQUIRE(chown(folder.c_str(), nobody, getegid()) == 0);
        BOOST_REQUIRE(seteuid(nobody) == 0);
    }
    ordinary_user(const ordinary_user&) = delete;
    ordinary_user& operator=(const ordinary_user&) = delete;
    ~ordinary_user() { BOOST_CHECK(!is_root_ || seteuid(0) == 0); }

private:
    bool is_root_ = geteuid() == 0;
};

struct saving : scratch_folder {
    saving() {
        const any_system f = relaxation();
        y = solve(adaptive_adams<vector>(1, 1e-6, 1e-6), f, vector{1, 2}, 0, 10.0);
        std::ostringstream out;
        y.write_csv(out);
        text = out.str();
    }

    void save(const char* file) const { y.write_csv(path(file)); }

    /// Over a shorter file and a longer one: a write that fails leaves it, and the next replaces
    /// it.
    void check_replacement(const char* file, const char* other_name) const {
        for (const std::string& old : {std::string("old"), std::string(3 * text.size(), 'o')}) {
            fill(file, old);
            const auto count = count_files();
            BOOST_TEST(throws<std::runtime_error>("could not write the file", [&] {
                const file_size_cap cap(text.size() / 2);
                save(file);
            }));
            BOOST_TEST(contents(other_name) == old);
            save(file);
            BOOST_TEST(contents(other_name) == text);
            BOOST_TEST(count_files() == count);
        }
    }

    solution<vector> y;
    std::string text;
};

} // namespace files_suite

BOOST_FIXTURE_TEST_SUITE(files_suite, saving)

BOOST_AUTO_TEST_CASE(a_file_is_replaced_whole_or_not_at_all) {
    check_replacement("y.csv", "y.csv");
}

BOOST_AUTO_TEST_CASE(a_failed_write_leaves_no_new_file) {
    CHECK_THROWS(std::runtime_error, "too large", const file_size_cap cap(10); save("y.csv"));
    BOOST_TEST(count_files() == 0);
}

BOOST_AUTO_TEST_CASE(a_reader_of_the_old_file_is_not_disturbed) {
    fill("y.csv", "old");
    std::ifstream reader(path("y.csv"));
    save("y.csv");
    std::string word;
    reader >> word;
    BOOST_TEST(word == "old");
}

BOOST_AUTO_TEST_CASE(permissions_and_the_owner_stay) {
    fill("usual", "");
    save("y.csv");
    BOOST_CHECK(fs::status(path("y.csv")).permissions() == fs::status(path("usual")).permissions());
    const uid_t owner = geteuid() == 0 ? nobody : geteuid();
    for (const uid_t user : {geteuid(), owner}) {
        BOOST_REQUIRE(chown(path("y.csv").c_str(), user, getegid()) == 0);
        BOOST_REQUIRE(chmod(path("y.csv").c_str(), 0640) == 0);
        check_replacement("y.csv", "y.csv");
        struct stat after {};
        BOOST_REQUIRE(stat(path("y.csv").c_str(), &after) == 0);
        BOOST_TEST((after.st_mode & 07777U) == 0640U);
        BOOST_TEST(after.st_uid == user);
    }
}

BOOST_AUTO_TEST_CASE(links_stay_links) {
    fs::create_symlink("target", path("near"));
    fs::create_symlink(path("near"), path("soft"));
    save("soft");
    BOOST_TEST(contents("target") == text);
    check_replacement("soft", "target");
    BOOST_TEST(fs::is_symlink(path("soft")));
    BOOST_TEST(fs::is_symlink(path("near")));

    fs::create_hard_link(path("target"), path("hard"));
    check_replacement("hard", "target");

    fs::create_symlink("loop", path("loop"));
    CHECK_THROWS(std::runtime_error, "could not write the file", save("loop"));
}

BOOST_AUTO_TEST_CASE(the_permissions_of_the_file_decide_and_not_those_of_the_folder) {
    const ordinary_user user(path(""));
    fill("locked", "old");
    fs::permissions(path("locked"), fs::perms::owner_read);
    CHECK_THROWS(std::runtime_error, "Permission denied", save("locked"));
    BOOST_TEST(contents("locked") == "old");

    fill("y.csv", "");
    fs::permissions(path(""), fs::perms::owner_write, fs::perm_options::remove);
    check_replacement("y.csv", "y.csv");
    CHECK_THROWS(std::runtime_error, "Permission denied", save("new.csv"));
    fs::permissions(path(""), fs::perms::owner_all);
}

BOOST_AUTO_TEST_CASE(pipes_and_descriptors_are_written_through) {
    BOOST_REQUIRE(mkfifo(path("pipe").c_str(), 0600) == 0);
    fill("file", "old");
    const int pipe = open(path("pipe").c_str(), O_RDONLY | O_NONBLOCK);
    const int file = open(path("file").c_str(), O_RDWR);
    save("pipe");
    y.write_csv("/dev/fd/" + std::to_string(file));
    for (const int descriptor : {pipe, file}) {
        std::string got(text.size(), ' ');
        BOOST_TEST(read(descriptor, got.data(), got.size()) > 0);
        BOOST_TEST(got == text);
        close(descriptor);
    }
    BOOST_TEST(fs::is_fifo(path("pipe")));
}

BOOST_AUTO_TEST_CASE(a_folder_is_no_file) {
    fs::create_directory(path("folder"));
    for (const std::string& name : {path("folder"), path("none/"), std::string()})
        CHECK_THROWS(std::runtime_error, "could not write the file", y.write_csv(name));
    BOOST_TEST(count_files() == 1);
}

BOOST_AUTO_TEST_SUITE_END()
