#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "common/line/line.hpp"
#include "gateway/trips/catalogue.hpp"

namespace railward::trips {

struct Note {
    std::int64_t written_ms = 0;  ///< UTC, since 1970
    std::string author;
    std::optional<std::int64_t> at_ms;  ///< the moment of the trip that it is about
    std::string text;
};

/// One whole trip, opened for a page, a report or an export.
struct Dossier {
    Entry entry;
    trip::Contents log;                 ///< has a header, and each event's sample exists
    std::vector<double> distances_m{};  ///< run so far, for each sample
    std::vector<Note> notes{};
    bool hides_drivers = false;

    /// The last sample up to that moment, or else the first. There must be one.
    std::size_t sample_at(std::int64_t at_ms) const;
    /// In UTC, such as "2026-03-01T14:30:05.200Z".
    std::string time_of(std::int64_t at_ms) const;
    /// How far it can be trusted, and whether the locomotive lost any of it.
    std::string proof() const;
    /// The name in the train data that was last entered, or empty.
    std::string train_name() const;
    /// For an alert, why it came; else the locomotive's own sentence.
    std::string sentence_of(const trip::Event& event) const;
    /// For a brake among the events: what went before it, and how it ended. Else empty.
    std::string circumstances(std::size_t event) const;
};

Dossier open_dossier(const store::Database& archive, Entry entry);
/// Checks the file against the key that it names itself. Refuses anything but a trip log with an
/// `InputError`.
Dossier open_dossier(const std::filesystem::path& file);

/// Takes the ids of the trip's drivers out of everything in it, reviewers' notes too.
void hide_drivers(Dossier& dossier);

std::vector<Bytes> stored_blocks(const store::Database& archive, TripId id);

/// The line data that was in force, if the trip holds it and this program can read it.
std::optional<Line> recorded_line(ByteView packed_line);
std::optional<Line> recorded_line(const store::Database& archive, TripId id);

}  // namespace railward::trips
