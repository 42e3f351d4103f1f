#pragma once

#include <future>

#include "gateway/archive/archive.hpp"

namespace railward::test {

/// Files the records as one whole stream of a trackside unit, and waits for the disk.
inline void upload_stream(gateway::Archive& archive, const std::string& unit, std::uint64_t stream,
                          std::vector<records::Record> records) {
    std::promise<void> filed;
    if (!archive.upload({unit, Role::trackside},
                        upload::pack({upload::Stream{stream}, 1, std::move(records)}),
                        [&](std::optional<std::uint64_t> /*count*/) { filed.set_value(); })) {
        throw std::runtime_error{"the archive is busy"};
    }
    filed.get_future().wait();
}

}  // namespace railward::test
