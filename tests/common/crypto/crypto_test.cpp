#include <gmock/gmock.h>

#include "common/base/error.hpp"
#include "common/base/files.hpp"
#include "common/crypto/ed25519.hpp"
#include "common/crypto/sha256.hpp"
#include "tests/support/places.hpp"

namespace railward::crypto {
namespace {

using std::filesystem::perms;
using testing::HasSubstr;
using testing::ThrowsMessage;

template <std::size_t Size>
std::array<std::uint8_t, Size> from_hex(const std::string& hex) {
    std::array<std::uint8_t, Size> bytes{};
    for (std::size_t i = 0; i < Size; ++i) {
        bytes.at(i) = static_cast<std::uint8_t>(std::stoi(hex.substr(2 * i, 2), nullptr, 16));
    }
    return bytes;
}

TEST(Ed25519, MatchesTheSecondVectorOfRfc8032) {
    const SigningKey key{from_hex<32>("4ccd089b28ff96da9db6c346ec114e0f5b8a319f35aba624da8cf6ed4fb8a6fb")};
    const Bytes message{0x72};
    const Signature signature = from_hex<64>(
        "92a009a9f0d4cab8720e820b5f642540a2b27b5416503f8fb3762223ebdb69da"
        "085ac1e43e15996e458f3613d0f11d8c387b2eaeb4302aeeb00d291612bb0c00");
    EXPECT_EQ(key.public_key(),
              from_hex<32>("3d4017c3e843895a92b70aa74d1b7ebc9c982ccf2ec4968cc0cd55f12af4660c"));
    EXPECT_EQ(key.sign(message), signature);
    EXPECT_TRUE(Ed25519Verifier{}.verify(key.public_key(), message, signature));
    EXPECT_FALSE(Ed25519Verifier{}.verify(key.public_key(), Bytes{0x73}, signature));
}

// Verifies SR-L7.
TEST(Ed25519, BelievesNothingOfAKeyOfZeros) {
    for (std::uint8_t message = 0; message < 40; ++message) {
        EXPECT_FALSE(Ed25519Verifier{}.verify(PublicKey{}, Bytes{message}, Signature{}));
    }
}

TEST(Sha256, MatchesTheExampleOfFips180) {
    EXPECT_EQ(sha256(Bytes{'a', 'b', 'c'}),
              from_hex<32>("ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"));
}

TEST(Randomness, DoesNotRepeat) {
    EXPECT_NE(random_secret(), random_secret());
    EXPECT_NE(random_number(), random_number());
}

TEST(KeyFile, IsForItsOwnerAloneAndIsNeverReplaced) {
    const test::ScratchFolder folder;
    const SigningKey key = SigningKey::generate();
    key.write(folder / "unit.key");
    EXPECT_EQ(std::filesystem::status(folder / "unit.key").permissions(),
              perms::owner_read | perms::owner_write);
    EXPECT_THAT([&] { SigningKey::generate().write(folder / "unit.key"); },
                ThrowsMessage<InputError>(HasSubstr("never overwritten")));
    EXPECT_EQ(SigningKey::read(folder / "unit.key").public_key(), key.public_key());

    std::filesystem::permissions(folder / "unit.key", perms::group_read, std::filesystem::perm_options::add);
    EXPECT_THAT([&] { SigningKey::read(folder / "unit.key"); },
                ThrowsMessage<InputError>(HasSubstr("chmod 600")));
}

TEST(KeyFile, SurvivesAWindowsEditor) {
    const test::ScratchFolder folder;
    const SigningKey key = SigningKey::generate();
    key.write(folder / "unit.key");
    std::string saved = "\xEF\xBB\xBF";
    for (const char letter : read_file(folder / "unit.key", mebibyte)) {
        saved += letter == '\n' ? "\r\n" : std::string{letter};
    }
    write_file(folder / "unit.key", saved, Readers::owner);
    EXPECT_EQ(SigningKey::read(folder / "unit.key").public_key(), key.public_key());
}

TEST(KeyFile, ThatHoldsNoKeyIsRefusedWithTheRemedy) {
    const test::ScratchFolder folder;
    for (const char* content : {"", "-----BEGIN PRIVATE KEY-----\nAAAA\n-----END PRIVATE KEY-----\n"}) {
        EXPECT_THAT([&] { SigningKey::read(folder.write("unit.key", content)); },
                    ThrowsMessage<InputError>(HasSubstr("railward keys new")));
    }
}

}  // namespace
}  // namespace railward::crypto
