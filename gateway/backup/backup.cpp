#include "gateway/backup/backup.hpp"

#include <fcntl.h>
#include <sqlite3.h>
#include <sys/file.h>
#include <unistd.h>

#include <list>

#include "common/base/clock.hpp"
#include "common/base/files.hpp"
#include "common/calendar/timestamp.hpp"
#include "gateway/archive/archive.hpp"
#include "gateway/depot/access/users.hpp"

namespace railward::gateway {
namespace {

namespace fs = std::filesystem;
using Connection = std::unique_ptr<sqlite3, decltype(&sqlite3_close_v2)>;

constexpr const char* archive_name = "archive.sqlite";
constexpr const char* users_name = "users.sqlite";

/// A file or folder under a passing name, which is removed unless it is put in place.
class Draft {
public:
    explicit Draft(fs::path target)
        : target_(std::move(target)), path_(fmt::format("{}.{}.part", target_.string(), getpid())) {}
    Draft(const Draft&) = delete;
    Draft& operator=(const Draft&) = delete;
    ~Draft() {
        std::error_code ignored;
        fs::remove_all(path_, ignored);
    }

    const fs::path& path() const { return path_; }
    const fs::path& target() const { return target_; }

    void put_in_place() const {
        fs::rename(path_, target_);
        fsync(Descriptor{open(absolute(target_).parent_path().c_str(), O_RDONLY | O_CLOEXEC)}.number());
    }

private:
    fs::path target_;
    fs::path path_;
};

Connection connect(const fs::path& file, int flags) {
    sqlite3* opened = nullptr;
    const int result = sqlite3_open_v2(absolute(file).c_str(), &opened, flags, nullptr);
    Connection connection{opened, sqlite3_close_v2};
    if (result != SQLITE_OK) {
        refuse("{}: cannot be opened ({}); check the path", file.string(), sqlite3_errstr(result));
    }
    sqlite3_busy_timeout(opened, 10'000);
    return connection;
}

/// In one step, which reads one snapshot and holds up no writer. The copy is one plain file.
void copy_pages(const fs::path& from, const fs::path& to) {
    const Connection source = connect(from, SQLITE_OPEN_READONLY);
    const Connection copy = connect(to, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE);
    sqlite3_backup* backup = sqlite3_backup_init(copy.get(), "main", source.get(), "main");
    if (backup == nullptr) {
        store::refuse_for_last_error(copy.get());
    }
    const int result = sqlite3_backup_step(backup, -1);
    sqlite3_backup_finish(backup);
    if (result != SQLITE_DONE) {
        refuse("{}: cannot be copied to {} ({}); check the space on that disk", from.string(), to.string(),
               sqlite3_errstr(result));
    }
    if (sqlite3_exec(copy.get(), "PRAGMA journal_mode = DELETE", nullptr, nullptr, nullptr) != SQLITE_OK) {
        store::refuse_for_last_error(copy.get());
    }
}

void copy_checked(const fs::path& from, const store::Format& format, const fs::path& to) {
    const store::Database known_kind{from, format, store::Access::read};
    write_file(to, "", Readers::owner);
    copy_pages(from, to);
    std::string verdict;
    try {
        const store::Database copy{to, format, store::Access::read};
        store::Statement row = copy.query("PRAGMA integrity_check(1)");
        verdict = row.next() ? row.text(0) : "";
    } catch (const InputError& unreadable) {
        verdict = unreadable.what();
    }
    if (verdict != "ok") {
        refuse("{}: is damaged ({}); use an earlier backup", from.string(), verdict);
    }
}

/// Keeps a gateway from starting on the old file meanwhile.
Descriptor claim(const fs::path& archive) {
    Descriptor lock{open(archive.c_str(), O_RDONLY | O_CLOEXEC)};
    if (lock.is_open() && flock(lock.number(), LOCK_EX | LOCK_NB) != 0) {
        refuse("{}: a gateway is writing it; stop that gateway first", archive.string());
    }
    return lock;
}

/// With its journals, which SQLite would otherwise play into the restored file.
void set_aside(const fs::path& file, const fs::path& aside) {
    for (const char* ending : {"-wal", "-shm", "-journal", ""}) {
        if (fs::exists(file.string() + ending)) {
            fs::rename(file.string() + ending, aside.string() + ending);
        }
    }
}

[[noreturn]] void refuse_for(const fs::filesystem_error& error) {
    refuse("{}: cannot be written ({}); check the folder and the space on its disk", error.path1().string(),
           error.code().message());
}

}  // namespace

Holdings back_up(const Holdings& originals, const fs::path& folder) try {
    if (exists(symlink_status(folder))) {
        refuse("{}: exists already; name a new folder for each backup", folder.string());
    }
    const Draft draft{folder.has_filename() ? folder : folder.parent_path()};
    create_directories(draft.path());
    permissions(draft.path(), fs::perms::owner_all);
    copy_checked(originals.archive, archive_format(), draft.path() / archive_name);
    Holdings copies{folder / archive_name};
    if (originals.users) {
        copy_checked(*originals.users, depot::users_format(), draft.path() / users_name);
        copies.users = folder / users_name;
    }
    draft.put_in_place();
    return copies;
} catch (const fs::filesystem_error& error) {
    refuse_for(error);
}

Restored restore(const fs::path& folder, const Holdings& places) try {
    const Descriptor lock = claim(places.archive);
    std::list<Draft> drafts;
    const auto prepare = [&](const char* name, const store::Format& format, const fs::path& place) {
        // Through a link, it is the file that is replaced and not the link.
        const fs::path target = weakly_canonical(absolute(place));
        create_directories(target.parent_path());
        copy_checked(folder / name, format, drafts.emplace_back(target).path());
        if (exists(target)) {
            permissions(drafts.back().path(), status(target).permissions());
        }
    };
    Restored restored{{places.archive}};
    prepare(archive_name, archive_format(), places.archive);
    if (places.users && exists(folder / users_name)) {
        prepare(users_name, depot::users_format(), *places.users);
        restored.holdings.users = places.users;
    }
    std::string now = to_iso8601(from_unix_ms(wall_clock_ms()));
    std::erase(now, ':');
    for (const Draft& draft : drafts) {
        const fs::path aside = fmt::format("{}.before-{}", draft.target().string(), now);
        set_aside(draft.target(), aside);
        if (exists(aside)) {
            restored.set_aside.push_back(aside);
        }
        draft.put_in_place();
    }
    return restored;
} catch (const fs::filesystem_error& error) {
    refuse_for(error);
}

}  // namespace railward::gateway
