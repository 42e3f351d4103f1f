railward_library(PUBLIC common_base common_line)
set_source_files_properties(places.cpp PROPERTIES COMPILE_DEFINITIONS
  "SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\";PROGRAM_DIR=\"${PROJECT_BINARY_DIR}/bin\"")
