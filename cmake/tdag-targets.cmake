# The two targets, alike in a source build and an installed package. Whoever includes this file
# sets the tdag_* variables.
add_library(tdag::tdag SHARED IMPORTED ${tdag_target_scope})
set_target_properties(tdag::tdag PROPERTIES
    IMPORTED_LOCATION "${tdag_library_dir}/${tdag_soname}"
    IMPORTED_SONAME "${tdag_soname}"
    INTERFACE_INCLUDE_DIRECTORIES "${tdag_include_dir}")
if(APPLE)
    set_target_properties(tdag::tdag PROPERTIES IMPORTED_SONAME "@rpath/${tdag_soname}")
endif()

add_library(tdag::tdag_static STATIC IMPORTED ${tdag_target_scope})
set_target_properties(tdag::tdag_static PROPERTIES
    IMPORTED_LOCATION "${tdag_library_dir}/libtdag.a"
    INTERFACE_INCLUDE_DIRECTORIES "${tdag_include_dir}"
    INTERFACE_LINK_LIBRARIES "${tdag_system_libraries}")
