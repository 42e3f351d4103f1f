#include <gmock/gmock.h>

#include "common/json/field.hpp"
#include "tests/support/places.hpp"
#include "tests/support/shell.hpp"
#include "tools/process/child.hpp"

namespace railward {
namespace {

using test::run_railward;
using testing::HasSubstr;

class Certificates : public testing::Test {
protected:
    void SetUp() override { ASSERT_EQ(run_railward({"keys", "authority", folder / "ca"}).status, 0); }

    test::Finished issue(std::vector<std::string> words, std::string_view by = "ca") const {
        words.insert(words.begin(), {"keys", "issue"});
        words.insert(words.end(), {"--authority", folder / by, "-o", folder / "unit", "--json"});
        return run_railward(words);
    }

    bool openssl_accepts(std::vector<std::string> words, std::string_view certificate) const {
        words.insert(words.begin(), {"verify", "-x509_strict", "-CAfile", folder / "unit/authority.crt"});
        words.push_back(folder / certificate);
        return process::Child{"openssl", words, folder / "errors"}.wait(30_s) == 0;
    }

    static void expect_refused(const test::Finished& run, const std::string& why) {
        EXPECT_EQ(run.status, 2);
        EXPECT_THAT(run.errors, HasSubstr(why));
    }

    test::ScratchFolder folder;
};

// Verifies SR-U1.
TEST_F(Certificates, AreGoodForTheirOwnPurposeAlone) {
    ASSERT_EQ(issue({"gw", "--role", "gateway", "--host", "gw.example", "--host", "10.0.0.1"}).status, 0);
    const test::Finished train = issue({"M62", "--role", "train", "--days", "30"});
    const auto key = json::Field::parse(train.output, "output")["key"].path();
    using std::filesystem::perms;
    EXPECT_EQ(status(key).permissions(), perms::owner_read | perms::owner_write);
    EXPECT_EQ(status(folder / "ca/authority.key").permissions(), perms::owner_read | perms::owner_write);
    EXPECT_FALSE(exists(folder / "unit/authority.key"));

    EXPECT_TRUE(openssl_accepts({"-purpose", "sslserver", "-verify_hostname", "gw.example"}, "unit/gw.crt"));
    EXPECT_TRUE(openssl_accepts({"-verify_ip", "10.0.0.1"}, "unit/gw.crt"));
    EXPECT_TRUE(openssl_accepts({"-purpose", "sslclient"}, "unit/M62.crt"));
    EXPECT_FALSE(openssl_accepts({"-purpose", "sslserver"}, "unit/M62.crt"));
    const auto in_days = [](int days) { return std::to_string(time(nullptr) + std::time_t{days} * 86'400); };
    EXPECT_TRUE(openssl_accepts({"-attime", in_days(29)}, "unit/M62.crt"));
    EXPECT_FALSE(openssl_accepts({"-attime", in_days(31)}, "unit/M62.crt"));
}

TEST_F(Certificates, NeverReplaceAFile) {
    ASSERT_EQ(issue({"M62", "--role", "train"}).status, 0);
    const auto keys = [&] {
        return read_file(folder / "ca/authority.key", mebibyte) +
               read_file(folder / "unit/M62.tls.key", mebibyte);
    };
    const std::string before = keys();
    expect_refused(run_railward({"keys", "authority", folder / "ca"}), "authority.crt: exists already");
    expect_refused(issue({"M62", "--role", "train"}), "M62.crt: exists already");
    ASSERT_EQ(run_railward({"keys", "authority", folder / "other"}).status, 0);
    expect_refused(issue({"M63", "--role", "train"}, "other"), "is another authority's");
    EXPECT_TRUE(keys() == before);
}

TEST_F(Certificates, AreNotIssuedOnAFaultyApplication) {
    expect_refused(issue({"a", "--role", "driver"}), "trackside, train, dispatcher or gateway");
    expect_refused(issue({"../a", "--role", "train"}), "cannot name a unit's files");
    expect_refused(issue({std::string(65, 'a'), "--role", "train"}), "1 to 64 characters");
    expect_refused(issue({"a", "--role", "train", "--days", "0"}), "--days");
    expect_refused(issue({"a", "--role", "gateway"}), "needs a host");
    expect_refused(issue({"a", "--role", "gateway", "--host", "a,DNS:b"}), "neither a host name");
    expect_refused(issue({"a", "--role", "train"}, "nowhere"), "railward keys authority");
    EXPECT_FALSE(exists(folder / "unit"));
}

}  // namespace
}  // namespace railward
