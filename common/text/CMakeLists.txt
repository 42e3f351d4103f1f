railward_library(PUBLIC common_base PRIVATE PkgConfig::Uchardet)
