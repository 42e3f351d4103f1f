railward_library(
  PUBLIC common_line
  PRIVATE common_json common_line_file common_table common_text common_xml Threads::Threads ZLIB::ZLIB)
