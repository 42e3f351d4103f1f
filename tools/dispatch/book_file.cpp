#include "tools/dispatch/book_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "common/base/durable.hpp"
#include "common/base/error.hpp"

namespace railward::dispatch {
namespace {

constexpr std::string_view amending = ".lock";
constexpr std::string_view served = ".served";

// The bytes of the lock files that are locked. Unlike flock's, such locks can be looked at without taking
// them.
constexpr off_t held_byte = 0;
constexpr off_t on_air_byte = 1;

struct flock one_byte(off_t byte, short type) {
    return {.l_type = type, .l_whence = SEEK_SET, .l_start = byte, .l_len = 1};
}

bool set_lock(const Descriptor& file, int command, off_t byte, short type) {
    struct flock range = one_byte(byte, type);
    return fcntl(file.number(), command, &range) == 0;
}

bool is_locked(const Descriptor& file, off_t byte) {
    struct flock range = one_byte(byte, F_WRLCK);
    return fcntl(file.number(), F_OFD_GETLK, &range) == 0 && range.l_type != F_UNLCK;
}

Descriptor open_lock_file(const std::filesystem::path& path) {
    Descriptor file{open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666)};
    if (!file.is_open()) {
        refuse("{}: cannot be written ({}); check the order book's folder", path.string(),
               std::strerror(errno));
    }
    return file;
}

}  // namespace

std::filesystem::path BookFile::beside(std::string_view suffix) const {
    return std::filesystem::path{path_} += suffix;
}

OrderBook BookFile::read() const {
    const bool was_served = std::filesystem::exists(beside(served));
    if (std::filesystem::exists(path_)) {
        return OrderBook{json::Field::read(path_)};
    }
    if (was_served) {
        refuse("{}: the order book has gone; restore it, or remove {} to start with no orders",
               path_.string(), beside(served).string());
    }
    return {};
}

void BookFile::amend(const std::function<void(OrderBook&)>& change) const {
    const Descriptor lock = open_lock_file(beside(amending));
    if (!set_lock(lock, F_OFD_SETLKW, held_byte, F_WRLCK)) {
        refuse("{}: cannot be locked ({}); keep it on a local disk", path_.string(), std::strerror(errno));
    }
    OrderBook book = read();
    change(book);
    // Or a power cut could lift an order that was confirmed.
    write_durably(path_, book.to_json().pretty() + "\n");
}

Service BookFile::service() const {
    const Descriptor file{open(beside(served).c_str(), O_RDONLY | O_CLOEXEC)};
    if (!is_locked(file, held_byte)) {
        return Service::not_running;
    }
    return is_locked(file, on_air_byte) ? Service::on_air : Service::off_air;
}

BookFile::ServiceLock::ServiceLock(const BookFile& book) {
    book.amend([](OrderBook& /*unchanged*/) {});
    file_ = open_lock_file(book.beside(served));
    if (!set_lock(file_, F_OFD_SETLK, held_byte, F_WRLCK)) {
        refuse("{}: another `railward restrict serve` is serving it; stop that one first",
               book.path_.string());
    }
}

void BookFile::ServiceLock::set_on_air(bool on_air) const {
    set_lock(file_, F_OFD_SETLK, on_air_byte, on_air ? F_WRLCK : F_UNLCK);
}

}  // namespace railward::dispatch
