#include "tools/dispatch/serve.hpp"

#include "common/base/clock.hpp"
#include "common/base/error.hpp"
#include "common/crypto/ed25519.hpp"
#include "common/line_file/line_file.hpp"
#include "common/link/client.hpp"
#include "common/log/log.hpp"
#include "common/stop/stop_signal.hpp"
#include "tools/dispatch/book_file.hpp"
#include "tools/dispatch/dispatcher.hpp"
#include "tools/dispatch/settings.hpp"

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

void attend_to_gateway(link::Client& gateway, Dispatcher& dispatcher, Instant until) {
    for (Instant now = steady_now(); now < until; now = steady_now()) {
        const std::optional<link::Client::Event> event = gateway.take(until - now);
        if (!event) {
            return;
        }
        if (event->kind == link::Client::Event::Kind::connected) {
            dispatcher.reconnected();
        }
        if (std::optional<Bytes> answer = dispatcher.receive(steady_now(), event->message)) {
            gateway.send(std::move(*answer));
        }
    }
}

}  // namespace

void serve(const std::filesystem::path& settings_file) {
    stop::catch_signals();
    const Settings settings = read_settings_file(settings_file);
    const Line line = read_line_file(settings.line);
    const auto key = crypto::SigningKey::read(settings.key);
    try {
        telegram::check_enrolled(line, settings.id, Role::dispatcher, key.public_key());
    } catch (const InputError& error) {
        refuse("{}: {}", settings_file.string(), error.what());
    }
    const BookFile book{settings.book};
    const BookFile::ServiceLock lock{book};
    BookWatch watch{book, line};
    link::Client gateway{settings.gateway};
    if (gateway.identity().name != settings.id) {
        refuse("{}: gateway.certificate names {}; issue one to {} with `railward keys issue`",
               settings_file.string(), gateway.identity().name, settings.id);
    }
    Dispatcher dispatcher{
        {settings.id, telegram::fingerprint(line), telegram::Epoch{crypto::random_number()}},
        key,
        settings.period};
    log::announce("dispatcher", settings.id);

    while (!stop::requested()) {
        const Instant now = steady_now();
        const telegram::Orders* const orders = watch.look();
        if (std::optional<Bytes> telegram = orders ? dispatcher.step(now, *orders) : std::nullopt) {
            gateway.send(std::move(*telegram));
        }
        lock.set_on_air(orders != nullptr && gateway.connected());
        attend_to_gateway(gateway, dispatcher, steady_now() + reading_period);
    }
}

}  // namespace railward::dispatch
