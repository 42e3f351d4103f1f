#pragma once

#include "tools/demo/commentary.hpp"
#include "tools/demo/desk.hpp"
#include "tools/demo/rig.hpp"

namespace railward::demo {

/// One trial on its rig, and whatever is done at the desk during and after it.
class Performance {
public:
    /// Starts the programs that lie beside the running one, in a new temporary folder. The trial must outlive
    /// it, and so must the desk, if there is one.
    Performance(const Trial& trial, Desk* desk, std::uint16_t cab_port);

    /// Call it about ten times a second. Returns the timeline's new lines.
    std::vector<Remark> follow();

    Rig& rig() { return rig_; }
    const Commentary& commentary() const { return commentary_; }
    bool is_wanted_again() const { return wanted_again_; }

private:
    void obey(const Touch& touch, const simulator::Truth& truth);
    const Trial::Post* next_signal(Metres front) const;
    void show(const simulator::Truth& truth);

    const Trial* trial_;
    Desk* desk_;
    Rig rig_;
    Commentary commentary_;
    bool wanted_again_ = false;
};

/// Such as "The train stopped 154 m short of signal N."
std::string describe(const Result& result, const Trial& trial);

}  // namespace railward::demo
