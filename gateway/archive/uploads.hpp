#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <string>

#include "common/line/line_data.hpp"
#include "common/store/database.hpp"
#include "common/upload/batch.hpp"

namespace railward::gateway {

/// Who has sent a batch, by its certificate.
struct Uploader {
    std::string unit;
    Role role{};
    std::int64_t received_ms = 0;
};

struct Origin {
    std::string unit;
    upload::Stream stream{};
    std::uint64_t number = 0;  ///< the record's, in its stream, from 1
    std::int64_t received_ms = 0;
};

/// Stores one record within the archive's transaction. It is given each record once, in the order of its
/// stream; but again after a failed transaction, so it must change nothing except the database. If it throws
/// anything but a `store::DiskError`, what it did is undone and the record is kept in `unfiled_records`.
using Filer = std::function<void(store::Database&, const Origin&, const records::Record&)>;
using Filers = std::map<records::Kind, Filer>;

/// Files those of the batch's records that come next in their stream. Returns how many the stream has now.
std::uint64_t file_batch(store::Database& database, const Uploader& from, const upload::Batch& batch,
                         const Filers& filers);

}  // namespace railward::gateway
