#pragma once

#include <functional>

#include "common/release/release.hpp"

namespace railward::release {

/// Its name among a unit's other state.
inline constexpr std::string_view received_folder = "received";

/// A unit's line data: the installed file, which it may not be able to write, and the later revisions that it
/// has received into a folder of its own. A copy can take up the next while the original stays as it is.
class LineStore {
public:
    /// Writes nothing. Refuses a received revision that has been damaged, rather than go back to an older
    /// one.
    LineStore(const std::filesystem::path& installed, std::filesystem::path folder);

    /// Lives until the store ends or `start` takes up another.
    const Line& in_force() const { return *in_force_; }
    const std::filesystem::path& folder() const { return folder_; }

    /// Has `begin` set the unit up. A revision that waits is tried first, and is in force for good if `begin`
    /// throws no `InputError`. Otherwise `begin` is called again with the one before. Each line outlives the
    /// unit that is made from it.
    void start(const std::function<void(const Line&)>& begin);
    /// The revision with which the unit could not start.
    std::optional<std::uint32_t> unfit() const { return unfit_; }

    /// For the next `start`. Only for a line with an owner.
    void keep_waiting(const Release& release) const;

private:
    std::filesystem::path file(std::string_view extension) const;
    bool take_up(const std::function<void(const Line&)>& begin);

    std::filesystem::path folder_;
    std::shared_ptr<const Line> in_force_;
    std::shared_ptr<const Line> on_trial_;
    /// Of the installed file, so that installing another line or owner by hand ends all that was received.
    std::optional<Lineage> lineage_;
    std::optional<std::uint32_t> unfit_;
};

}  // namespace railward::release
