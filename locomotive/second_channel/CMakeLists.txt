# It must not link locomotive_braking: a fault there is what it is meant to catch.
railward_library(PUBLIC locomotive_train)
