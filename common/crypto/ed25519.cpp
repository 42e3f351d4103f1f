#include "common/crypto/ed25519.hpp"

#include <fcntl.h>
#include <openssl/err.h>
#include <openssl/evp.h>
#include <openssl/pem.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "common/base/error.hpp"
#include "common/base/files.hpp"
#include "common/text/text_file.hpp"

namespace railward::crypto {
namespace {

constexpr std::size_t largest_key_file = mebibyte;

using Context = std::unique_ptr<EVP_MD_CTX, decltype(&EVP_MD_CTX_free)>;
using Stream = std::unique_ptr<BIO, decltype(&BIO_free)>;

void require(bool succeeded) {
    if (!succeeded) {
        throw std::runtime_error("OpenSSL has failed at Ed25519");
    }
}

// Without this OpenSSL would wait at the terminal for an encrypted key's passphrase.
int no_passphrase(char* /*into*/, int /*size*/, int /*writing*/, void* /*context*/) {
    return -1;
}

void refuse_if_shared(const std::filesystem::path& file) {
    using std::filesystem::perms;
    if ((std::filesystem::status(file).permissions() & (perms::group_all | perms::others_all)) !=
        perms::none) {
        refuse("{0}: others than its owner may use this private key; run chmod 600 {0}", file.string());
    }
}

// Zeros that were typed as a placeholder make a point of small order, for which anyone can sign.
bool is_placeholder(const PublicKey& key) {
    return std::all_of(key.begin() + 1, key.end() - 1, [](std::uint8_t byte) { return byte == 0; });
}

}  // namespace

SigningKey::SigningKey(evp_pkey_st* owned) : key_(owned, EVP_PKEY_free) {
    require(owned != nullptr);
}

SigningKey::SigningKey(const Secret& secret)
    : SigningKey(EVP_PKEY_new_raw_private_key(EVP_PKEY_ED25519, nullptr, secret.data(), secret.size())) {}

SigningKey SigningKey::read(const std::filesystem::path& file) {
    const std::string text = read_text_file(file, largest_key_file);
    const Stream stream{BIO_new_mem_buf(text.data(), static_cast<int>(text.size())), BIO_free};
    EVP_PKEY* const found = PEM_read_bio_PrivateKey(stream.get(), nullptr, no_passphrase, nullptr);
    ERR_clear_error();
    if (found == nullptr || EVP_PKEY_get_id(found) != EVP_PKEY_ED25519) {
        EVP_PKEY_free(found);
        refuse("{}: is not an unencrypted Ed25519 private key; make one with `railward keys new`",
               file.string());
    }
    SigningKey key{found};
    refuse_if_shared(file);
    return key;
}

void SigningKey::write(const std::filesystem::path& file) const {
    const int descriptor = open(file.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (descriptor < 0 && errno == EEXIST) {
        refuse("{}: exists already, and a key is never overwritten; choose another name", file.string());
    }
    if (descriptor < 0) {
        refuse("{}: cannot be written ({}); check the folder", file.string(), std::strerror(errno));
    }
    const Stream stream{BIO_new_fd(descriptor, BIO_CLOSE), BIO_free};
    if (PEM_write_bio_PrivateKey(stream.get(), key_.get(), nullptr, nullptr, 0, nullptr, nullptr) != 1 ||
        fsync(descriptor) != 0) {
        unlink(file.c_str());
        refuse("{}: cannot be written; check the space on its disk", file.string());
    }
}

PublicKey SigningKey::public_key() const {
    PublicKey key{};
    std::size_t size = key.size();
    require(EVP_PKEY_get_raw_public_key(key_.get(), key.data(), &size) == 1);
    return key;
}

Signature SigningKey::sign(ByteView message) const {
    const Context context{EVP_MD_CTX_new(), EVP_MD_CTX_free};
    Signature signature{};
    std::size_t size = signature.size();
    require(context && EVP_DigestSignInit(context.get(), nullptr, nullptr, nullptr, key_.get()) == 1 &&
            EVP_DigestSign(context.get(), signature.data(), &size, message.data(), message.size()) == 1);
    return signature;
}

bool Ed25519Verifier::verify(const PublicKey& key, ByteView message, const Signature& signature) const {
    const std::unique_ptr<EVP_PKEY, decltype(&EVP_PKEY_free)> loaded{
        EVP_PKEY_new_raw_public_key(EVP_PKEY_ED25519, nullptr, key.data(), key.size()), EVP_PKEY_free};
    const Context context{EVP_MD_CTX_new(), EVP_MD_CTX_free};
    const bool is_valid = loaded && context &&
                          EVP_DigestVerifyInit(context.get(), nullptr, nullptr, nullptr, loaded.get()) == 1 &&
                          EVP_DigestVerify(context.get(), signature.data(), signature.size(), message.data(),
                                           message.size()) == 1;
    ERR_clear_error();  // or a TLS stream on this thread would take the failure for its own
    return is_valid && !is_placeholder(key);
}

}  // namespace railward::crypto
