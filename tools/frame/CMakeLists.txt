railward_library(PUBLIC common_io trackside_frame PRIVATE common_json common_stop common_web)
railward_page(tools_frame frame_page)
railward_embed(tools_frame frame_examples
  ${PROJECT_SOURCE_DIR}/examples/frame/teaching.json ${PROJECT_SOURCE_DIR}/examples/frame/locking.csv)
