railward_library(PUBLIC common_link PRIVATE OpenSSL::Crypto)
