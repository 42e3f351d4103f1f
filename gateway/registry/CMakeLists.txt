railward_library(
  PUBLIC common_distribution gateway_archive
  PRIVATE common_json common_log Threads::Threads)
