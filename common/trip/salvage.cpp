#include "common/trip/salvage.hpp"

#include <fstream>

#include "common/base/error.hpp"
#include "common/crypto/random.hpp"
#include "common/trip/file.hpp"

namespace railward::trip {
namespace {

using Path = std::filesystem::path;

struct Pages {
    std::uintmax_t size = 0;
    std::uintmax_t count = 0;
};

/// From the file's first bytes, as sqlite.org/fileformat.html gives them. None unless it is a trip log.
std::optional<Pages> stated_pages(const Path& file) {
    std::array<char, 72> head{};
    std::ifstream{file, std::ios::binary}.read(head.data(), head.size());
    const auto number_at = [&](std::size_t offset, std::size_t length) {
        std::uintmax_t number = 0;
        for (const char byte : std::span{head}.subspan(offset, length)) {
            number = number << 8U | static_cast<unsigned char>(byte);
        }
        return number;
    };
    const Pages pages{number_at(16, 2), number_at(28, 4)};
    const bool is_trip = pages.size >= 512 && std::cmp_equal(number_at(68, 4), file_format().application_id);
    return is_trip ? std::optional{pages} : std::nullopt;
}

std::vector<Bytes> blocks_before_damage(const Path& file) {
    std::vector<Bytes> blocks;
    try {
        const store::Database database{file, file_format(), store::Access::read};
        if (!has_blocks(database)) {
            return blocks;
        }
        for (store::Statement row = database.query("SELECT bytes FROM blocks ORDER BY id"); row.next();) {
            blocks.push_back(row.bytes(0));
        }
    } catch (const InputError& /*the_first_missing_page*/) {
        return blocks;
    }
    return blocks;
}

}  // namespace

bool begins_as_trip(const Path& file) {
    return stated_pages(file).has_value();
}

std::optional<std::vector<Bytes>> salvage_blocks(const Path& file) {
    std::error_code failure;
    const std::uintmax_t size = file_size(file, failure);
    // While a log is being written, the missing pages are in its side file.
    if (failure || exists(Path{file.string() + "-wal"}, failure)) {
        return std::nullopt;
    }
    const std::optional<Pages> pages = stated_pages(file);
    if (!pages || size >= pages->size * pages->count) {
        return std::nullopt;
    }
    // A copy is given empty pages in place of those that are missing or in part.
    const Path copy =
        std::filesystem::temp_directory_path() / fmt::format("railward-{:016x}", crypto::random_number());
    copy_file(file, copy, failure);
    permissions(copy, std::filesystem::perms::owner_read | std::filesystem::perms::owner_write, failure);
    resize_file(copy, size - size % pages->size, failure);
    resize_file(copy, pages->size * pages->count, failure);
    std::vector<Bytes> blocks = blocks_before_damage(copy);
    for (const char* ending : {"", "-wal", "-shm"}) {
        std::filesystem::remove(copy.string() + ending, failure);
    }
    return blocks.empty() ? std::nullopt : std::optional{std::move(blocks)};
}

}  // namespace railward::trip
