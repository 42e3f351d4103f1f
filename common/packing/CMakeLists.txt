railward_library(PUBLIC common_base PRIVATE ZLIB::ZLIB)
