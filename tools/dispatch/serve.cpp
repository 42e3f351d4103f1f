#include "tools/dispatch/serve.hpp"

#include "common/base/clock.hpp"
#include "common/base/error.hpp"
#include "common/base/origin.hpp"
#include "common/crypto/ed25519.hpp"
#include "common/distribution/updater.hpp"
#include "common/link/client.hpp"
#include "common/link/own_identity.hpp"
#include "common/log/log.hpp"
#include "common/stop/stop_signal.hpp"
#include "tools/dispatch/book_file.hpp"
#include "tools/dispatch/dispatcher.hpp"

namespace railward::dispatch {
namespace {

constexpr Seconds reading_period = 0.05_s;

/// Follows the order book, and vouches for it only while it can be read and has not gone back in time.
class BookWatch {
public:
    BookWatch(const BookFile& book, const Line& line)
        : book_(&book), line_(&line), orders_(book.read().in_force(line)) {}

    /// Null while the book is at fault. The trains then keep the last list, and see it grow old.
    const telegram::Orders* look() {
        try {
            take(book_->read().in_force(*line_));
            fault_.clear();
            return &orders_;
        } catch (const std::runtime_error& error) {
            if (std::exchange(fault_, error.what()) != error.what()) {
                log::error("{}. No orders are sent until then.", fault_);
            }
            return nullptr;
        }
    }

private:
    void take(telegram::Orders read) {
        if (read != orders_ && read.serial <= orders_.serial) {
            refuse(
                "the order book was edited, or replaced by an older one; restore it, or check it and "
                "restart");
        }
        if (read != orders_ || !fault_.empty()) {
            log::info("orders in force: {}, with serial {}", read.in_force.size(), read.serial);
        }
        orders_ = std::move(read);
    }

    const BookFile* book_;
    const Line* line_;
    telegram::Orders orders_;
    std::string fault_;
};

crypto::SigningKey enrolled_key(const std::filesystem::path& file, const Settings& settings,
                                const Line& line) {
    auto key = crypto::SigningKey::read(settings.key);
    as_set_in(file, [&] { telegram::check_enrolled(line, settings.id, Role::dispatcher, key.public_key()); });
    return key;
}

/// The dispatcher's service with one revision of the line data.
class Desk {
public:
    Desk(const std::filesystem::path& file, const Settings& settings, const release::LineStore& lines,
         const Line& line)
        : key_(enrolled_key(file, settings, line)),
          book_(settings.book),
          lock_(book_),
          watch_(book_, line),
          gateway_(settings.gateway),
          dispatcher_({settings.id, telegram::fingerprint(line), telegram::Epoch{crypto::random_number()}},
                      key_, settings.period),
          updater_(gateway_, settings.gateway, lines, line,
                   {upload::Manners::trickle, [this, &line, id = settings.id](const Line& next) {
                        telegram::check_enrolled(next, id, Role::dispatcher, key_.public_key());
                        book_.read().check_same_places(line, next);
                    }}) {
        as_set_in(file,
                  [&] { link::expect_identity(gateway_.identity(), {settings.id, link::Role::dispatcher}); });
    }

    /// Until a stop is requested, or another revision waits. The next desk would believe a book that is at
    /// fault.
    void run() {
        for (bool is_sound = true; !stop::requested() && !(is_sound && updater_.waiting());) {
            const Instant now = steady_now();
            const telegram::Orders* const orders = watch_.look();
            if (std::optional<Bytes> telegram = orders ? dispatcher_.step(now, *orders) : std::nullopt) {
                gateway_.send(std::move(*telegram));
            }
            is_sound = orders != nullptr;
            lock_.set_on_air(is_sound && gateway_.connected());
            attend_to_gateway(steady_now() + reading_period);
        }
    }

private:
    void attend_to_gateway(Instant until) {
        for (Instant now = steady_now(); now < until; now = steady_now()) {
            const std::optional<link::Client::Event> event = gateway_.take(until - now);
            if (!event) {
                return;
            }
            updater_.attend_to(*event);
            if (event->kind == link::Client::Event::Kind::connected) {
                dispatcher_.reconnected();
            }
            if (std::optional<Bytes> answer = dispatcher_.receive(steady_now(), event->message)) {
                gateway_.send(std::move(*answer));
            }
        }
    }

    crypto::SigningKey key_;
    BookFile book_;
    BookFile::ServiceLock lock_;
    BookWatch watch_;
    link::Client gateway_;
    Dispatcher dispatcher_;
    distribution::Updater updater_;
};

release::LineStore line_store(const Settings& settings) {
    return {settings.line, fmt::format("{}.{}", settings.book.string(), release::received_folder)};
}

}  // namespace

Line line_in_force(const Settings& settings) {
    return line_store(settings).in_force();
}

void serve(const std::filesystem::path& settings_file) {
    stop::catch_signals();
    const Settings settings = read_settings_file(settings_file);
    do {
        release::LineStore lines = line_store(settings);
        std::optional<Desk> desk;
        lines.start([&](const Line& line) { desk.emplace(settings_file, settings, lines, line); });
        log::announce("dispatcher", settings.id);
        desk->run();
    } while (!stop::requested());
}

}  // namespace railward::dispatch
