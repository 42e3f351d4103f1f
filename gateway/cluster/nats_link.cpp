#include "gateway/cluster/nats_link.hpp"

#include <sys/eventfd.h>

#include <cerrno>
#include <system_error>
#include <tuple>
#include <utility>

#include "common/base/clock.hpp"
#include "common/log/log.hpp"

namespace railward::cluster {
namespace {

/// Bytes that are given to libnats at a time. The rest waits where it is counted.
constexpr std::size_t portion = 32'768;
/// The pings of libnats ring no bell.
constexpr Seconds idle_turn = 0.05_s;
constexpr std::chrono::milliseconds pause_between_rounds{250};

}  // namespace

/// It may outlive the link, in the hands of libnats.
class NatsLink::Inbox {
public:
    explicit Inbox(std::function<void()> wake) : wake_(std::move(wake)) {}

    void put(ByteView note) {
        const std::scoped_lock lock{mutex_};
        if (size_ + sizeof(Bytes) + note.size() > longest_queue) {
            ++dropped_;
            return;
        }
        ++received_;
        size_ += sizeof(Bytes) + note.size();
        notes_.emplace_back(note.begin(), note.end());
        if (notes_.size() == 1) {
            wake_();
        }
    }

    std::vector<Bytes> take(std::size_t most) {
        std::vector<Bytes> taken;
        const std::scoped_lock lock{mutex_};
        for (; taken.size() < most && !notes_.empty(); notes_.pop_front()) {
            size_ -= sizeof(Bytes) + notes_.front().size();
            taken.push_back(std::move(notes_.front()));
        }
        return taken;
    }

    void wake() {
        const std::scoped_lock lock{mutex_};
        wake_();
    }

    void close() {
        const std::scoped_lock lock{mutex_};
        wake_ = [] {};
    }

    void add_to(Figures& figures) const {
        const std::scoped_lock lock{mutex_};
        figures.received += received_;
        figures.dropped += dropped_;
    }

private:
    mutable std::mutex mutex_;
    std::function<void()> wake_;
    std::deque<Bytes> notes_;
    std::size_t size_ = 0;
    std::uint64_t received_ = 0;
    std::uint64_t dropped_ = 0;
};

NatsLink::NatsLink(Settings settings, const link::Credentials& credentials, std::function<void()> wake)
    : settings_(std::move(settings)),
      papers_(credentials),
      inbox_(std::make_shared<Inbox>(std::move(wake))),
      bell_(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) {
    if (!bell_.is_open()) {
        throw std::system_error{errno, std::generic_category(), "cannot make an eventfd"};
    }
    thread_ = std::jthread{[this](const std::stop_token& stop) { run(stop); }};
}

NatsLink::~NatsLink() {
    inbox_->close();
}

void NatsLink::publish(std::string subject, Note note) {
    note.gateway = papers_.name;
    Letter letter{std::move(subject), encode(note)};
    const std::scoped_lock lock{mutex_};
    if (!figures_.node || outbox_size_ + letter.size() > longest_queue) {
        ++figures_.dropped;
        return;
    }
    ring();
    outbox_size_ += letter.size();
    outbox_.push_back(std::move(letter));
}

void NatsLink::listen(const std::string& subject, bool wanted) {
    const std::scoped_lock lock{mutex_};
    const bool is_change = wanted ? subjects_.insert(subject).second : subjects_.erase(subject) > 0;
    if (is_change && figures_.node) {
        ring();
        changed_.insert(subject);
    }
}

/// With the mutex held, before something is added. If anything waits, the thread knows already.
void NatsLink::ring() const {
    if (outbox_.empty() && changed_.empty()) {
        std::ignore = eventfd_write(bell_.number(), 1);
    }
}

std::vector<Bytes> NatsLink::take(std::size_t most) {
    return inbox_->take(most);
}

NatsLink::Figures NatsLink::figures() const {
    std::unique_lock lock{mutex_};
    Figures now = figures_;
    now.subjects = subjects_.size();
    lock.unlock();
    inbox_->add_to(now);
    return now;
}

void NatsLink::run(const std::stop_token& stop) {
    std::vector<std::string> troubles(settings_.nodes.size());
    std::size_t failures = 0;
    for (std::size_t next = 0; !stop.stop_requested(); next = (next + 1) % troubles.size()) {
        const Instant began = steady_now();
        const std::uint64_t joins = figures().joins;
        const std::string why = serve(settings_.nodes[next], stop);
        set_joined(std::nullopt);
        const bool has_joined = figures().joins != joins;
        if ((std::exchange(troubles[next], why) != why || has_joined) && !stop.stop_requested()) {
            log::warning("no link to NATS at {}: {}", settings_.nodes[next].address(), why);
        }
        failures = has_joined && steady_now() - began > settings_.silence ? 0 : failures + 1;
        if (failures >= troubles.size()) {
            failures = 0;
            std::mutex alone;
            std::unique_lock lock{alone};
            std::condition_variable_any{}.wait_for(lock, stop, pause_between_rounds, [] { return false; });
        }
    }
}

/// Returns why it has ended.
std::string NatsLink::serve(const Node& node, const std::stop_token& stop) {
    try {
        NatsSession session{node, papers_, settings_.silence,
                            [inbox = inbox_](ByteView note) { inbox->put(note); }};
        set_joined(node.address());
        log::info("joined NATS at {}", node.address());
        inbox_->wake();
        while (!stop.stop_requested()) {
            const bool more_waits = !session.is_written_out() || hand_over(session);
            if (auto why = session.turn(bell_, more_waits ? 0_s : idle_turn)) {
                return std::move(*why);
            }
        }
        return "the gateway is stopping";
    } catch (const std::runtime_error& error) {
        return error.what();
    }
}

void NatsLink::set_joined(std::optional<std::string> node) {
    const std::scoped_lock lock{mutex_};
    figures_.joins += node ? 1 : 0;
    figures_.dropped += std::exchange(outbox_, {}).size();
    outbox_size_ = 0;
    changed_ = node ? subjects_ : std::unordered_set<std::string>{};
    figures_.node = std::move(node);
}

bool NatsLink::hand_over(NatsSession& session) {
    eventfd_t rings = 0;
    std::ignore = eventfd_read(bell_.number(), &rings);
    std::vector<std::pair<std::string, bool>> subjects;
    std::vector<Letter> letters;

    std::unique_lock lock{mutex_};
    for (const std::string& subject : std::exchange(changed_, {})) {
        subjects.emplace_back(subject, subjects_.contains(subject));
    }
    for (const std::size_t before = outbox_size_; !outbox_.empty() && before - outbox_size_ < portion;
         outbox_.pop_front()) {
        outbox_size_ -= outbox_.front().size();
        letters.push_back(std::move(outbox_.front()));
    }
    const bool more_waits = !outbox_.empty();
    lock.unlock();

    for (const auto& [subject, wanted] : subjects) {
        session.listen(subject, wanted);
    }
    std::size_t published = 0;
    for (const Letter& letter : letters) {
        published += session.publish(letter.subject, letter.note) ? 1 : 0;
    }
    lock.lock();
    figures_.published += published;
    figures_.dropped += letters.size() - published;
    return more_waits;
}

}  // namespace railward::cluster
