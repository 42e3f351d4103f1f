railward_library(PUBLIC common_units Boost::headers fmt::fmt)
