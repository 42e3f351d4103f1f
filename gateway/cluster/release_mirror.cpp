#include "gateway/cluster/release_mirror.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <set>
#include <utility>

#include "common/base/clock.hpp"
#include "common/base/error.hpp"
#include "common/base/files.hpp"
#include "common/log/log.hpp"
#include "gateway/cluster/subjects.hpp"

namespace railward::cluster {
namespace {

namespace fs = std::filesystem;
using Kind = Note::Kind;

constexpr Seconds listing_period = 1_s;
constexpr std::chrono::milliseconds look_again{250};
/// Bytes. It is small, since telegrams queue behind it.
constexpr std::size_t part_size = 32'768;
/// What is dropped past this is said again within a second.
constexpr std::size_t most_waiting = 256;
constexpr std::size_t digest_size = crypto::Digest{}.size();

crypto::Digest digest_of(const std::string& content) {
    return crypto::sha256({reinterpret_cast<const std::uint8_t*>(content.data()), content.size()});
}

/// The registry logs what is wrong with a file.
std::optional<std::string> read_if_possible(const fs::path& file) {
    try {
        std::string content = read_file(file, largest_release);
        return content.empty() ? std::nullopt : std::optional{std::move(content)};
    } catch (const InputError&) {
        return std::nullopt;
    }
}

/// The start of the name of each copy from that gateway.
std::string mark_of(std::string_view gateway) {
    constexpr std::size_t longest = 160;
    return subject::token(gateway).substr(0, longest) + '.';
}

std::string copy_name(std::string_view gateway, const Listed& release) {
    return fmt::format("{}{:02x}.release", mark_of(gateway), fmt::join(release.digest, ""));
}

std::set<std::string> copies_from(std::string_view gateway, const fs::path& folder) {
    std::set<std::string> names;
    if (exists(folder)) {
        for (const fs::directory_entry& entry : fs::directory_iterator{folder}) {
            if (std::string name = entry.path().filename(); name.starts_with(mark_of(gateway))) {
                names.insert(std::move(name));
            }
        }
    }
    return names;
}

}  // namespace

ReleaseMirror::ReleaseMirror(Bus& bus, release::Folders folders)
    : bus_(&bus), folders_(std::move(folders)), thread_([this](const std::stop_token& stop) { run(stop); }) {}

void ReleaseMirror::take(const Note& note) {
    const std::scoped_lock lock{mutex_};
    if (notes_.size() < most_waiting) {
        notes_.push_back(encode(note));
        told_.notify_one();
    }
}

void ReleaseMirror::run(const std::stop_token& stop) {
    std::optional<Instant> listed;
    std::string last_trouble;
    while (!stop.stop_requested()) {
        try {
            if (const Instant now = steady_now(); !listed || now - *listed >= listing_period) {
                listed = now;
                list_own();
            }
            std::unique_lock lock{mutex_};
            if (told_.wait_for(lock, stop, look_again, [this] { return !notes_.empty(); })) {
                const Bytes note = std::move(notes_.front());
                notes_.pop_front();
                lock.unlock();
                attend(decode_note(note).value());
            }
        } catch (const std::exception& error) {
            if (std::exchange(last_trouble, error.what()) != error.what()) {
                log::error("releases cannot be shared with the other gateways: {}", error.what());
            }
        }
    }
}

// A folder that cannot be read throws, so that it is not listed as empty.
void ReleaseMirror::list_own() {
    std::map<fs::path, Own> found;
    std::vector<Listed> catalogue;
    for (const fs::directory_entry& entry :
         folders_.own.empty() ? fs::directory_iterator{} : fs::directory_iterator{folders_.own}) {
        if (entry.path().extension() != ".release" || !entry.is_regular_file()) {
            continue;
        }
        Own now{entry.last_write_time(), {.size = entry.file_size()}};
        const auto before = own_.find(entry.path());
        if (before != own_.end() && before->second.written == now.written &&
            before->second.listed.size == now.listed.size) {
            now = before->second;
        } else if (const auto content = read_if_possible(entry.path())) {
            now.listed = {digest_of(*content), content->size()};
        } else {
            continue;
        }
        found.emplace(entry.path(), now);
        catalogue.push_back(now.listed);
    }
    own_ = std::move(found);
    bus_->publish(subject::all_gateways(), {.kind = Kind::catalogue, .payload = encode(catalogue)});
}

void ReleaseMirror::attend(const Note& note) {
    if (note.kind == Kind::fetch) {
        answer(note);
    } else if (note.kind == Kind::part) {
        take_part(note);
    } else if (const auto catalogue = decode_catalogue(note.payload)) {
        compare(std::string{note.gateway}, *catalogue);
    }
}

// Old copies go only once the new ones are here, since one may take the place of another.
void ReleaseMirror::compare(const std::string& gateway, const std::vector<Listed>& catalogue) {
    Peer& peer = peers_[gateway];
    peer.missing.clear();
    const std::set<std::string> copies = copies_from(gateway, folders_.copies);
    std::set<std::string> withdrawn = copies;
    for (const Listed& release : catalogue) {
        const std::string name = copy_name(gateway, release);
        withdrawn.erase(name);
        if (!copies.contains(name) && find_own(release.digest) == nullptr) {
            peer.missing.push_back(release);
        }
    }
    fetch_next(gateway, peer);
    if (peer.missing.empty()) {
        for (const std::string& name : withdrawn) {
            fs::remove(folders_.copies / name);
        }
    }
}

// It is also called with each catalogue, which makes up for a request or a part that was lost.
void ReleaseMirror::fetch_next(const std::string& gateway, Peer& peer) {
    std::size_t lacking = 0;
    for (const auto& [name, each] : peers_) {
        lacking += each.missing.size();
    }
    lacking_ = lacking;
    if (peer.missing.empty()) {
        peer = {};
        return;
    }
    if (std::ranges::count(peer.missing, peer.fetched) == 0) {
        peer.fetched = peer.missing.front();
        peer.content.clear();
    }
    bus_->publish(subject::gateway(gateway),
                  {.kind = Kind::fetch, .number = peer.content.size(), .payload = peer.fetched.digest});
}

void ReleaseMirror::answer(const Note& request) {
    const fs::path* const file = find_own(request.payload);
    if (file == nullptr || request.number > largest_release) {
        return;
    }
    Bytes part{request.payload.begin(), request.payload.end()};
    part.resize(digest_size + part_size);
    std::ifstream in{*file, std::ios::binary};
    in.seekg(static_cast<std::streamoff>(request.number));
    in.read(reinterpret_cast<char*>(&part[digest_size]), part_size);
    part.resize(digest_size + in.gcount());
    bus_->publish(subject::gateway(request.gateway),
                  {.kind = Kind::part, .number = request.number, .payload = part});
}

void ReleaseMirror::take_part(const Note& part) {
    const auto found = peers_.find(part.gateway);
    if (found == peers_.end() || part.payload.size() <= digest_size) {
        return;
    }
    auto& [gateway, peer] = *found;
    if (part.number != peer.content.size() ||
        !std::ranges::equal(part.payload.first(digest_size), peer.fetched.digest)) {
        return;
    }
    peer.content.append(part.payload.begin() + digest_size, part.payload.end());
    if (peer.content.size() >= peer.fetched.size) {
        const std::string content = std::exchange(peer.content, {});
        // Otherwise the file has changed meanwhile, and the next catalogue says how.
        if (digest_of(content) != peer.fetched.digest) {
            return;
        }
        create_directories(folders_.copies);
        write_file(folders_.copies / copy_name(gateway, peer.fetched), content);
        std::erase(peer.missing, peer.fetched);
    }
    fetch_next(gateway, peer);
}

const fs::path* ReleaseMirror::find_own(ByteView digest) const {
    const auto found = std::ranges::find_if(
        own_, [&](const auto& entry) { return std::ranges::equal(entry.second.listed.digest, digest); });
    return found == own_.end() ? nullptr : &found->first;
}

}  // namespace railward::cluster
