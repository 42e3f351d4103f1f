railward_library(
  PUBLIC gateway_depot_access gateway_depot_https gateway_depot_live
  PRIVATE common_text)
railward_embed(gateway_depot depot_openapi openapi.json)

# The style sheets are imported by the scripts, so that a feature brings its own.
set(out ${CMAKE_CURRENT_BINARY_DIR}/page)
railward_bundle(
  OUTPUTS ${out}/main.js ${out}/main.css
  ARGUMENTS page/main.ts --outdir=${out} --minify --target=es2022 --loader:.png=dataurl)
railward_embed(gateway_depot depot_page page/index.html page/icon.svg ${out}/main.js ${out}/main.css)
