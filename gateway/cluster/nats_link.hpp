#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>
#include <unordered_set>
#include <vector>

#include "gateway/cluster/bus.hpp"
#include "gateway/cluster/nats_session.hpp"

namespace railward::cluster {

/// The bus over NATS. A thread of its own keeps it joined to one of the nodes. Any thread may call it.
class NatsLink final : public Bus {
public:
    /// Bytes that may wait in each direction. Past that, notes are dropped.
    static constexpr std::size_t longest_queue = 32 * mebibyte;

    struct Figures {
        std::optional<std::string> node{};  ///< the address of the one that is joined
        std::uint64_t joins = 0;
        std::uint64_t published = 0;
        std::uint64_t received = 0;
        std::uint64_t dropped = 0;
        std::size_t subjects = 0;
    };

    /// `wake` is called, on any thread, when it has joined a node, and when a note arrives while none waits.
    /// Refuses unusable credentials with an `InputError`. An absent node is no error.
    NatsLink(Settings settings, const link::Credentials& credentials, std::function<void()> wake);
    NatsLink(const NatsLink&) = delete;
    NatsLink& operator=(const NatsLink&) = delete;
    ~NatsLink() override;

    /// Nothing is kept for a later connection, since it would be stale by then.
    void publish(std::string subject, Note note) override;
    void listen(const std::string& subject, bool wanted) override;

    /// The oldest notes that have arrived.
    std::vector<Bytes> take(std::size_t most);
    Figures figures() const;

private:
    class Inbox;
    struct Letter {
        std::string subject;
        Bytes note;

        std::size_t size() const { return sizeof(Letter) + subject.size() + note.size(); }
    };

    void run(const std::stop_token& stop);
    std::string serve(const Node& node, const std::stop_token& stop);
    void set_joined(std::optional<std::string> node);
    /// True if more waits.
    bool hand_over(NatsSession& session);
    void ring() const;

    Settings settings_;
    Papers papers_;
    std::shared_ptr<Inbox> inbox_;
    Descriptor bell_;

    mutable std::mutex mutex_;  ///< never held while libnats is called
    std::unordered_set<std::string> subjects_;
    std::unordered_set<std::string> changed_;  ///< those that the node has yet to be told of
    std::deque<Letter> outbox_;
    std::size_t outbox_size_ = 0;
    Figures figures_;

    std::jthread thread_;
};

}  // namespace railward::cluster
