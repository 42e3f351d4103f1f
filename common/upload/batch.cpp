#include "common/upload/batch.hpp"

#include <algorithm>
#include <stdexcept>

#include "common/packing/packing.hpp"
#include "common/telegram/wire.hpp"

namespace railward::upload {
namespace {

using telegram::WireReader;
using telegram::WireWriter;

/// Leaves room for the records of a batch in SQLite's signed integers.
constexpr std::uint64_t largest_number = std::uint64_t{1} << 62U;

Bytes deflated(const Bytes& plain) {
    WireWriter out;
    out.number(plain.size());
    std::ranges::copy(packing::pack(plain), std::back_inserter(out.bytes()));
    return std::move(out.bytes());
}

std::optional<Bytes> inflated(ByteView packed) {
    WireReader in{packed};
    const std::size_t size = in.number(largest_batch);
    return packing::unpack(in.rest(), size);
}

}  // namespace

Bytes pack(const Batch& batch) {
    WireWriter out;
    out.fixed(static_cast<std::uint64_t>(batch.stream));
    out.number(batch.first);
    out.byte(batch.is_oldest ? 1 : 0);
    out.number(batch.records.size());
    for (const records::Record& record : batch.records) {
        out.byte(static_cast<std::uint8_t>(record.kind));
        out.signed_number(record.at_ms);
        out.text({reinterpret_cast<const char*>(record.payload.data()), record.payload.size()});
    }
    Bytes packed = deflated(out.bytes());
    if (std::max(packed.size(), out.bytes().size()) > largest_batch) {
        throw std::length_error{"a batch of records is too large to upload"};
    }
    return packed;
}

std::optional<Batch> unpack(ByteView packed) {
    const std::optional<Bytes> plain = inflated(packed);
    if (!plain) {
        return std::nullopt;
    }
    WireReader in{*plain};
    Batch batch{Stream{in.fixed()}, in.number(largest_number)};
    batch.is_oldest = in.byte(1) == 1;
    for (std::size_t left = in.count(); left > 0 && in.is_sound(); --left) {
        records::Record record{records::Kind{in.byte()}, in.signed_number(INT64_MAX)};
        const std::string_view payload = in.text(largest_batch);
        record.payload.assign(payload.begin(), payload.end());
        batch.records.push_back(std::move(record));
    }
    in.require(batch.first >= 1 && !batch.records.empty());
    return in.is_finished() ? std::optional{std::move(batch)} : std::nullopt;
}

}  // namespace railward::upload
