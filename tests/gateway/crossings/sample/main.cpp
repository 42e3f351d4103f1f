#include "tests/gateway/crossings/sample/sample.hpp"

// Writes the sample into the archive that its argument names, for the browser's test.
int main(int argc, char** argv) {
    if (argc != 2) {
        return 2;
    }
    railward::gateway::Archive archive{argv[1], {}};
    railward::test::upload_crossing_sample(archive);
    archive.finish();
}
