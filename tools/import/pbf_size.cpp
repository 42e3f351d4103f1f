#include "tools/import/pbf_size.hpp"

#include <algorithm>
#include <protozero/pbf_reader.hpp>

#include "common/base/error.hpp"
#include "common/base/files.hpp"

namespace railward::importer {
namespace {

/// Real extracts unpack to between two and three times their size.
constexpr std::size_t most_growth = 20;
constexpr std::size_t always_allowed = 64 * mebibyte;
constexpr std::size_t most_unpacked = 2048 * mebibyte;

// From OpenStreetMap's fileformat.proto.
constexpr protozero::pbf_tag_type header_datasize = 3;
constexpr protozero::pbf_tag_type blob_raw_size = 2;

std::string_view take(std::string_view& bytes, std::size_t count) {
    const std::string_view taken = bytes.substr(0, count);
    bytes.remove_prefix(taken.size());
    return taken;
}

/// The reader heeds the last of several, so this must not stop at the first.
std::size_t size_in(std::string_view message, protozero::pbf_tag_type tag) {
    std::size_t size = 0;
    for (protozero::pbf_reader reader{message.data(), message.size()};
         reader.next(tag, protozero::pbf_wire_type::varint);) {
        size = reader.get_uint32();
    }
    return size;
}

std::size_t unpacked_size(std::string_view bytes) {
    std::size_t total = 0;
    try {
        while (!bytes.empty()) {
            std::size_t header_size = 0;
            for (const unsigned char byte : take(bytes, 4)) {
                header_size = header_size << 8U | byte;
            }
            const std::string_view blob = take(bytes, size_in(take(bytes, header_size), header_datasize));
            total += std::max(blob.size(), size_in(blob, blob_raw_size));
        }
    } catch (const protozero::exception&) {
        return total;
    }
    return total;
}

}  // namespace

void check_unpacked_size(std::string_view bytes, const std::string& origin) {
    const std::size_t limit = std::clamp(most_growth * bytes.size(), always_allowed, most_unpacked);
    if (const std::size_t size = unpacked_size(bytes); size > limit) {
        refuse(
            "{}: would unpack to {} MiB, and the limit for a file of its size is {} MiB; cut out the "
            "railways "
            "with `osmium tags-filter`",
            origin, size / mebibyte, limit / mebibyte);
    }
}

}  // namespace railward::importer
