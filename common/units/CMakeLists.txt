railward_library()
