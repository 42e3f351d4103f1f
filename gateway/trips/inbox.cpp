#include "gateway/trips/inbox.hpp"

#include <fcntl.h>
#include <sys/file.h>

#include <chrono>
#include <condition_variable>
#include <cstdio>
#include <mutex>

#include "common/base/clock.hpp"
#include "common/base/error.hpp"
#include "common/base/files.hpp"
#include "common/crypto/random.hpp"
#include "common/json/field.hpp"
#include "common/json/value.hpp"
#include "common/log/log.hpp"
#include "common/telegram/wire.hpp"

namespace railward::trips {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

constexpr std::uint8_t parcel_version = 1;
/// A parcel is NAME.trip while it waits and NAME.taken while it is stored. The answer is NAME.receipt.
constexpr const char* waiting = ".trip";
constexpr const char* taken = ".taken";
constexpr const char* answered = ".receipt";
constexpr Seconds patience_to_be_taken = 20_s;
constexpr Seconds patience_to_be_stored = 300_s;

fs::path inbox_of(const fs::path& archive) {
    return weakly_canonical(archive).string() + ".inbox";
}

fs::path with(fs::path parcel, const char* extension) {
    return parcel.replace_extension(extension);
}

/// Whatever else someone has put into the folder is left alone.
bool is_parcel(const fs::path& file) {
    const std::string name = file.stem().string();
    return file.extension() == waiting && name.size() == 16 &&
           name.find_first_not_of("0123456789abcdef") == std::string::npos;
}

bool has_a_writer(const fs::path& archive) {
    const Descriptor file{open(archive.c_str(), O_RDONLY | O_CLOEXEC)};
    return file.is_open() && flock(file.number(), LOCK_SH | LOCK_NB) != 0;
}

std::string_view as_text(ByteView bytes) {
    return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

Bytes pack(const Delivery& delivery, const std::string& user) {
    telegram::WireWriter wire;
    wire.byte(parcel_version);
    wire.text(user);
    wire.text(delivery.file_fault);
    wire.number(delivery.blocks.size());
    for (const Bytes& block : delivery.blocks) {
        wire.text(as_text(block));
    }
    return std::move(wire.bytes());
}

std::pair<Delivery, std::string> unpack(const std::string& parcel) {
    telegram::WireReader wire{{reinterpret_cast<const std::uint8_t*>(parcel.data()), parcel.size()}};
    wire.require(wire.byte() == parcel_version);
    const std::string user{wire.text(256)};
    Delivery delivery{.file_fault = std::string{wire.text(mebibyte)}};
    for (std::size_t left = wire.count(); left > 0 && wire.is_sound(); --left) {
        const std::string_view block = wire.text(largest_trip_file);
        delivery.blocks.emplace_back(block.begin(), block.end());
    }
    if (!wire.is_finished()) {
        refuse(
            "the gateway cannot read what was handed to it; use the railward command of the gateway's "
            "version");
    }
    return {std::move(delivery), user};
}

Receipt import_and_audit(gateway::Archive& archive, const TrainKeys& keys, const Delivery& delivery,
                         const std::string& user) {
    Receipt receipt;
    archive.commit([&](store::Database& database) {
        const std::int64_t now_ms = wall_clock_ms();
        receipt = import_trip(database, delivery, keys, now_ms);
        database.run(
            "INSERT INTO audit (at_ms, user, address, action, subject, detail)"
            " VALUES (?, ?, 'command line', 'trip.import', ?, ?)",
            {now_ms, user, fmt::format("trip {}", number_of(receipt.trip)), describe(receipt)});
    });
    return receipt;
}

template <class Condition>
bool comes_true(Seconds patience, Condition condition) {
    const Instant deadline = steady_now() + patience;
    while (!condition()) {
        if (steady_now() > deadline) {
            return false;
        }
        std::this_thread::sleep_for(20ms);
    }
    return true;
}

}  // namespace

Inbox::Inbox(gateway::Archive& archive) : archive_(&archive), folder_(inbox_of(archive.file())) {
    std::error_code shows_when_importing;
    fs::create_directory(folder_, absolute(archive.file()).parent_path(), shows_when_importing);
    thread_ = std::jthread{[this](const std::stop_token& stop) {
        std::mutex mutex;
        std::condition_variable_any never;
        std::unique_lock lock{mutex};
        while (!never.wait_for(lock, stop, 200ms, [&] { return stop.stop_requested(); })) {
            std::error_code unreadable;
            for (fs::directory_iterator entry{folder_, unreadable}; entry != fs::directory_iterator{};
                 entry.increment(unreadable)) {
                take(entry->path());
            }
        }
    }};
}

void Inbox::take(const fs::path& parcel) {
    if (!is_parcel(parcel) || std::rename(parcel.c_str(), with(parcel, taken).c_str()) != 0) {
        return;
    }
    json::Value answer = json::Value::object();
    try {
        const auto [delivery, user] = unpack(read_file(with(parcel, taken), largest_trip_file));
        const Receipt receipt = import_and_audit(*archive_, train_keys(archive_->lines()), delivery, user);
        answer.set("trip", number_of(receipt.trip))
            .set("arrival", name_of(receipt.arrival))
            .set("fault", receipt.fault);
    } catch (const std::exception& error) {
        answer.set("error", error.what());
    }
    std::error_code absent;
    fs::remove(with(parcel, taken), absent);
    try {
        write_file(with(parcel, answered), answer.compact());
    } catch (const InputError& error) {
        log::error("{}", error.what());
    }
}

Importer::Importer(fs::path archive, std::vector<Line> lines, std::string user)
    : file_(std::move(archive)), user_(std::move(user)) {
    if (!has_a_writer(file_)) {
        archive_ = std::make_unique<gateway::Archive>(file_, std::move(lines));
    }
}

Receipt Importer::import(const Delivery& delivery) {
    return archive_ ? import_and_audit(*archive_, train_keys(archive_->lines()), delivery, user_)
                    : hand_over(delivery);
}

Receipt Importer::hand_over(const Delivery& delivery) const {
    const fs::path parcel = inbox_of(file_) / fmt::format("{:016x}{}", crypto::random_number(), waiting);
    const bool has_inbox = is_directory(parcel.parent_path());
    if (has_inbox) {
        write_file(parcel, as_text(pack(delivery, user_)));
    }
    if (!has_inbox ||
        (!comes_true(patience_to_be_taken, [&] { return !exists(parcel); }) && remove(parcel))) {
        refuse("{}: another program is writing it and takes no trips; try again when that has ended",
               file_.string());
    }
    const fs::path receipt = with(parcel, answered);
    comes_true(patience_to_be_stored, [&] { return exists(receipt) || !has_a_writer(file_); });
    if (!exists(receipt)) {
        refuse(
            "{}: its gateway has not said whether it stored the trip; import it again, which stores nothing "
            "twice",
            file_.string());
    }
    const json::Field answer = json::Field::read(receipt);
    remove(receipt);
    if (const auto error = answer.find("error")) {
        throw InputError{error->text()};
    }
    return {TripId{answer["trip"].integer(1, INT64_MAX)}, answer["arrival"].choice<Arrival>(),
            answer["fault"].text()};
}

}  // namespace railward::trips
