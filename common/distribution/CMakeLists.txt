railward_library(
  PUBLIC common_link common_release common_telegram common_trust common_upload
  PRIVATE common_log Threads::Threads)
