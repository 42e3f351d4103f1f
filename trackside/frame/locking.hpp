#pragma once

#include <bitset>
#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "common/base/names.hpp"

// The mechanical locking of a lever frame.
namespace railward::frame {

/// The number on its plate.
enum class Lever : std::uint8_t {};
inline constexpr int highest_lever = 255;

constexpr int number(Lever lever) {
    return static_cast<int>(lever);
}

enum class Position : std::uint8_t { normal, reversed };
constexpr auto names_of(Position /*tag*/) {
    return names("normal", "reversed");
}

/// A lever standing one way, or the move that puts it so.
struct Setting {
    Lever lever{};
    Position position{};

    bool operator==(const Setting&) const = default;
    Setting opposite() const {
        return {lever, position == Position::normal ? Position::reversed : Position::normal};
    }
};

/// Such as "13R".
std::string to_text(Setting setting);

using LeverSet = std::bitset<highest_lever + 1>;

/// How the whole frame stands. A lever that is in neither set is on its way.
struct Stand {
    LeverSet normal{};
    LeverSet reversed{};

    static Stand with_reversed(const LeverSet& levers) { return {~levers, levers}; }

    bool has(Setting setting) const {
        return (setting.position == Position::normal ? normal : reversed)[number(setting.lever)];
    }
    bool has_all(std::span<const Setting> settings) const;
    void put(Lever lever, std::optional<Position> position);
};

/// One condition of a move.
struct Lock {
    Setting needs;
    std::vector<Setting> when{};  ///< it applies only while all of these stand so
    /// The lever that was pulled under it relies on it until it is put back.
    bool is_lasting = false;

    bool bars(const Stand& stand) const { return !stand.has(needs) && stand.has_all(when); }
};

enum class LeverKind : std::uint8_t { other, signal, points, spare };
constexpr auto names_of(LeverKind /*tag*/) {
    return names("other", "signal", "points", "spare");
}

struct LockedLever {
    LeverKind kind{};
    std::string name{};
    std::vector<Lock> to_pull{};
    std::vector<Lock> to_replace{};
};

struct Locking {
    std::map<Lever, LockedLever> levers;

    /// The locks that bar the move. None means that it is free, unless the lever is a spare.
    std::vector<Lock> holding(Setting move, const Stand& stand) const;
    /// For a signal lever that is reversed: its conditions that no longer hold.
    std::vector<Lock> unheld(Lever lever, const Stand& stand) const;

    /// Such as "lever 5 (points)".
    std::string title(Lever lever) const;
    /// Such as "lever 5 (points) must be normal while lever 3 (starter) is reversed".
    std::string explain(std::span<const Lock> locks) const;
};

}  // namespace railward::frame
