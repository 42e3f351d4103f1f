railward_library(PUBLIC common_crypto common_line PRIVATE common_line_file common_log common_telegram ZLIB::ZLIB)
