#include "trackside/relays/circuits.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "common/base/error.hpp"

namespace railward::relays {
namespace {

using ladder::Coil;
using ladder::Element;
using ladder::Network;
using ladder::Rung;

constexpr std::size_t longest_unsensed_chain = 100;

bool is_junction(const Network& network) {
    return network.element == Element::series || network.element == Element::parallel;
}

bool is_timer(const Network& block) {
    return block.block == "TON" || block.block == "TOF" || block.block == "TP";
}

bool has_edge(const Network& network) {
    return network.element == Element::rising || network.element == Element::falling ||
           (is_junction(network) && std::ranges::any_of(network.parts, has_edge));
}

}  // namespace

class Circuits::FeedTrace {
public:
    explicit FeedTrace(const Circuits& circuits) : circuits_(&circuits) {}

    Feed from(VariableId coil) && {
        for (const Rung* rung : circuits_->rungs_[coil]) {
            follow(rung->network);
        }
        return std::move(feed_);
    }

private:
    void follow(const Network& network) {
        if (network.element == Element::comparison) {
            feed_.has_hidden_memory = true;
        } else if (network.element == Element::block) {
            pass_block(network);
        } else if (!is_junction(network)) {
            reach(network.variable);
        }
        for (const Network& part : network.parts) {
            follow(part);
        }
    }

    void pass_block(const Network& block) {
        if (!is_timer(block)) {
            feed_.has_hidden_memory |= !block.block.ends_with("_TRIG");
        } else if (timers_.insert(block.variable).second) {
            feed_.timers += Seconds{static_cast<double>(block.preset) / 1000};
        }
    }

    void reach(VariableId variable) {
        const auto [visit, is_first] = is_being_traced_.try_emplace(variable, false);
        const ladder::Variable& declared = circuits_->logic_->variables[variable];
        if (!is_first) {
            feed_.has_hidden_memory |= visit->second;
        } else if (circuits_->is_sensed_[variable]) {
            feed_.sensed.push_back(variable);
        } else if (declared.is_driven) {
            visit->second = true;
            pass_coil(variable);
            visit->second = false;
        } else if (!declared.is_constant) {
            feed_.unsensed_inputs.push_back(variable);
        }
    }

    void pass_coil(VariableId variable) {
        const std::vector<const Rung*>& rungs = circuits_->rungs_[variable];
        feed_.has_hidden_memory |= rungs.empty();
        for (const Rung* rung : rungs) {
            if (++depth_ > longest_unsensed_chain) {
                refuse("{}: more than {} coils in a row have no sensor; give one of them a node", rung->place,
                       longest_unsensed_chain);
            }
            feed_.has_hidden_memory |= rung->coil == Coil::set || rung->coil == Coil::reset;
            follow(rung->network);
            --depth_;
        }
    }

    const Circuits* circuits_;
    Feed feed_;
    std::map<VariableId, bool> is_being_traced_;
    std::set<VariableId> timers_;
    std::size_t depth_ = 0;
};

class Circuits::SuspectTrace {
public:
    SuspectTrace(const Circuits& circuits, const IsUp& is_up, bool single_failure)
        : circuits_(&circuits), is_up_(&is_up), single_failure_(single_failure) {}

    std::vector<Contact> from(VariableId coil) && {
        explain_coil(coil);
        return std::move(found_);
    }

private:
    void explain_coil(VariableId coil) {
        if (explained_.insert(coil).second) {
            for (const Rung* rung : circuits_->rungs_[coil]) {
                explain(rung->network);
            }
        }
    }

    void explain(const Network& network) {
        if (is_junction(network)) {
            explain_junction(network);
        } else if (network.element == Element::block) {
            std::ranges::for_each(network.parts, [this](const Network& part) { explain(part); });
        } else {
            const Contact contact{network.variable, network.closed};
            if (circuits_->is_real_[contact.variable] && std::ranges::count(found_, contact) == 0) {
                found_.push_back(contact);
            }
            if (!circuits_->is_sensed_[contact.variable]) {
                explain_coil(contact.variable);
            }
        }
    }

    /// One gap is enough to break a series, and one path to feed a parallel. Two cover for each other.
    void explain_junction(const Network& junction) {
        const bool deciding = junction.element == Element::parallel;
        const auto decides = [&](const Network& part) { return conducts(part, *is_up_) == deciding; };
        const auto deciders = std::ranges::count_if(junction.parts, decides);
        if (deciders > 1 && single_failure_) {
            return;
        }
        for (const Network& part : junction.parts) {
            if (deciders == 0 || decides(part)) {
                explain(part);
            }
        }
    }

    const Circuits* circuits_;
    const IsUp* is_up_;
    bool single_failure_;
    std::vector<Contact> found_;
    std::set<VariableId> explained_;
};

Circuits::Circuits(std::shared_ptr<const ladder::Logic> logic, std::vector<bool> is_sensed,
                   std::vector<bool> is_real)
    : logic_(std::move(logic)),
      is_sensed_(std::move(is_sensed)),
      is_real_(std::move(is_real)),
      rungs_(logic_->variables.size()) {
    for (const Rung& rung : logic_->rungs) {
        rungs_[rung.variable].push_back(&rung);
    }
}

Feed Circuits::feed(VariableId coil) const {
    return FeedTrace{*this}.from(coil);
}

bool Circuits::is_steady(VariableId coil) const {
    return !rungs_[coil].empty() && std::ranges::none_of(rungs_[coil], [](const Rung* rung) {
        return rung->coil == Coil::rising || rung->coil == Coil::falling || has_edge(rung->network);
    });
}

const Network* Circuits::before_slow_release(VariableId coil) const {
    if (rungs_[coil].size() != 1 || rungs_[coil].front()->coil != Coil::plain) {
        return nullptr;
    }
    const Network* network = &rungs_[coil].front()->network;
    while (is_junction(*network) && network->parts.size() == 1) {
        network = &network->parts.front();
    }
    return network->block == "TOF" && !network->closed && !network->parts.empty() ? &network->parts.front()
                                                                                  : nullptr;
}

std::vector<Contact> Circuits::suspects(VariableId coil, const IsUp& is_up) const {
    std::vector<Contact> found = SuspectTrace{*this, is_up, true}.from(coil);
    return found.empty() ? SuspectTrace{*this, is_up, false}.from(coil) : found;
}

}  // namespace railward::relays
