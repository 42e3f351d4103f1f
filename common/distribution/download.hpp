#pragma once

#include <filesystem>

#include "common/distribution/messages.hpp"
#include "common/units/instant.hpp"
#include "common/upload/sender.hpp"

namespace railward::distribution {

/// One document, as far as it has come.
class Download {
public:
    Download(Document document, std::size_t size) : document_(document), size_(size) {}
    /// Goes on from what `folder` has of it, and removes what it has of any other.
    Download(Document document, std::size_t size, const std::filesystem::path& folder);

    Document document() const { return document_; }
    bool is_whole() const { return bytes_.size() == size_; }
    const Bytes& bytes() const { return bytes_; }

    Fetch next(std::size_t piece_size) const { return {document_, bytes_.size(), piece_size}; }
    /// False for a piece that is not the next.
    bool add(const Piece& piece);
    /// Removes what the folder has of it.
    void forget() const;

private:
    Document document_;
    std::size_t size_;
    std::filesystem::path part_;
    Bytes bytes_;
};

/// When to ask for a piece, and for how long a one. One is under way at a time. On a slow bearer it is so
/// short that a telegram behind it waits for a third of a second, and a train then leaves the bearer alone.
class Pace {
public:
    Pace(upload::Manners manners, std::size_t longest_message);

    Instant due() const { return due_; }
    /// The size to ask for now.
    std::size_t ask(Instant now);
    void answered(Instant now, std::size_t size);
    /// The piece under way is lost with its connection, and the next bearer may be a slower one.
    void start_over(Instant due);

private:
    upload::Manners manners_;
    std::size_t largest_;
    std::size_t size_ = smallest_piece;
    Instant due_;
    std::optional<Instant> asked_;
};

}  // namespace railward::distribution
