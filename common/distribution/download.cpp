#include "common/distribution/download.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <fstream>
#include <utility>

namespace railward::distribution {
namespace {

constexpr Seconds quick_round_trip = 0.2_s;
constexpr Seconds slow_round_trip = 0.5_s;
constexpr Seconds patience = 30_s;
/// Leaves most of the gateway's limit on messages to telegrams and uploads.
constexpr Seconds shortest_interval = 0.05_s;
constexpr Seconds longest_rest = 20_s;
constexpr double round_trips_of_rest = 5;

}  // namespace

// Nothing is synced, and no failure of the disk matters: the digest shows whether the whole is sound.
Download::Download(Document document, std::size_t size, const std::filesystem::path& folder)
    : document_(document), size_(size), part_(folder / fmt::format("{:016x}.pieces", document.id)) {
    std::error_code ignored;
    create_directories(folder, ignored);
    for (const std::filesystem::path& file : std::filesystem::directory_iterator{folder, ignored}) {
        if (file.extension() == part_.extension() && (file != part_ || file_size(file, ignored) > size)) {
            remove(file, ignored);
        }
    }
    std::ifstream part{part_, std::ios::binary};
    bytes_.assign(std::istreambuf_iterator{part}, {});
}

bool Download::add(const Piece& piece) {
    if (piece.of != document_ || piece.offset != bytes_.size() || piece.offset + piece.bytes.size() > size_) {
        return false;
    }
    bytes_.insert(bytes_.end(), piece.bytes.begin(), piece.bytes.end());
    if (!part_.empty()) {
        std::ofstream part{part_, std::ios::binary | std::ios::app};
        std::ranges::copy(piece.bytes, std::ostreambuf_iterator{part});
    }
    return true;
}

void Download::forget() const {
    std::error_code absent;
    remove(part_, absent);
}

// Half leaves room for the head. A longer message than the unit takes would cost it the connection.
Pace::Pace(upload::Manners manners, std::size_t longest_message)
    : manners_(manners), largest_(std::clamp(longest_message / 2, smallest_piece, largest_piece)) {}

std::size_t Pace::ask(Instant now) {
    if (asked_) {
        size_ = smallest_piece;
    }
    asked_ = now;
    due_ = now + patience;
    return size_;
}

void Pace::answered(Instant now, std::size_t size) {
    const Instant asked = std::exchange(asked_, std::nullopt).value_or(now);
    const Seconds round_trip = now - asked;
    due_ = asked + shortest_interval;
    if (round_trip < quick_round_trip) {
        size_ = std::clamp(2 * size, size_, largest_);
    } else if (round_trip > slow_round_trip) {
        size_ = smallest_piece;
        if (manners_ == upload::Manners::give_way) {
            due_ = now + std::min(longest_rest, round_trips_of_rest * round_trip);
        }
    }
}

void Pace::start_over(Instant due) {
    size_ = smallest_piece;
    asked_.reset();
    due_ = due;
}

}  // namespace railward::distribution
