# Builds the libraries with cargo, and gathers them under their installed names in tdag_library_dir.
find_program(TDAG_CARGO cargo HINTS ENV CARGO_HOME "$ENV{HOME}/.cargo" PATH_SUFFIXES bin)
if(NOT TDAG_CARGO)
    message(FATAL_ERROR "Building tdag needs Rust's cargo: see https://rustup.rs")
endif()
get_filename_component(cargo_dir "${TDAG_CARGO}" DIRECTORY)
find_program(TDAG_RUSTC rustc HINTS "${cargo_dir}" REQUIRED)

# Cargo takes a package for part of any workspace above it. A [workspace] table in Cargo.toml would end
# that, but then no workspace could hold tdag as a path dependency. So only a copy of it gets the table.
set(tdag_cargo_root "${PROJECT_SOURCE_DIR}")
execute_process(COMMAND "${TDAG_CARGO}" locate-project --workspace --message-format plain
    WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
    OUTPUT_VARIABLE workspace OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
get_filename_component(own_manifest "${PROJECT_SOURCE_DIR}/Cargo.toml" REALPATH)
if(NOT workspace STREQUAL own_manifest)
    set(tdag_cargo_root "${PROJECT_BINARY_DIR}/workspace")
    file(READ "${own_manifest}" manifest)
    file(CONFIGURE OUTPUT "${tdag_cargo_root}/Cargo.toml" CONTENT "@manifest@\n[workspace]\n" @ONLY)
    foreach(entry Cargo.lock build.rs src tests)
        file(CREATE_LINK "${PROJECT_SOURCE_DIR}/${entry}" "${tdag_cargo_root}/${entry}" SYMBOLIC)
    endforeach()
endif()

set(tdag_cargo_target "")
if(TDAG_CARGO_TARGET)
    set(tdag_cargo_target "--target=${TDAG_CARGO_TARGET}")
elseif(CMAKE_CROSSCOMPILING)
    message(FATAL_ERROR "For a cross build, set TDAG_CARGO_TARGET to Rust's name for the target")
endif()

# The system libraries that Rust's standard library needs. The C compiler adds its own two, in the
# form that suits a static or a dynamic link.
file(WRITE "${PROJECT_BINARY_DIR}/empty.rs" "")
execute_process(
    COMMAND "${TDAG_RUSTC}" ${tdag_cargo_target} --crate-type staticlib --print native-static-libs
            --color never empty.rs
    WORKING_DIRECTORY "${PROJECT_BINARY_DIR}"
    ERROR_VARIABLE rustc_notes)
file(REMOVE "${PROJECT_BINARY_DIR}/empty.rs" "${PROJECT_BINARY_DIR}/libempty.a")
if(NOT rustc_notes MATCHES "native-static-libs: ([^\n]*)")
    message(FATAL_ERROR "${TDAG_RUSTC} did not name its system libraries:\n${rustc_notes}")
endif()
separate_arguments(tdag_system_libraries UNIX_COMMAND "${CMAKE_MATCH_1}")
list(REMOVE_ITEM tdag_system_libraries -lgcc_s -lc)

# build.rs puts the same versioned name inside the library.
set(tdag_link_name libtdag${CMAKE_SHARED_LIBRARY_SUFFIX})
if(APPLE)
    set(tdag_soname libtdag.${PROJECT_VERSION_MAJOR}.dylib)
else()
    set(tdag_soname libtdag.so.${PROJECT_VERSION_MAJOR})
endif()

string(REGEX REPLACE "^dev$" debug tdag_cargo_output "${TDAG_CARGO_PROFILE}")
set(tdag_cargo_output "${TDAG_CARGO_TARGET_DIR}/${TDAG_CARGO_TARGET}/${tdag_cargo_output}")
set(tdag_cargo_features "")
set(cargo_lib_only "")
if(NOT TDAG_BUILD_COMMAND)
    set(tdag_cargo_features --no-default-features --features xml,json,zstd,xz,bzip2)
    set(cargo_lib_only --lib)
endif()

set(tdag_library_dir "${PROJECT_BINARY_DIR}/lib")
set(tdag_include_dir "${PROJECT_SOURCE_DIR}/include")
file(MAKE_DIRECTORY "${tdag_library_dir}")

# Runs in every build: cargo knows best what is out of date, and unchanged copies relink nothing.
add_custom_target(tdag_cargo ALL
    COMMAND "${TDAG_CARGO}" build --locked --profile ${TDAG_CARGO_PROFILE} --target-dir "${TDAG_CARGO_TARGET_DIR}"
            ${cargo_lib_only} ${tdag_cargo_target} ${tdag_cargo_features}
    COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${tdag_cargo_output}/libtdag.a" "${tdag_library_dir}"
    COMMAND "${CMAKE_COMMAND}" -E copy_if_different
            "${tdag_cargo_output}/${tdag_link_name}" "${tdag_library_dir}/${tdag_soname}"
    COMMAND "${CMAKE_COMMAND}" -E create_symlink ${tdag_soname} "${tdag_library_dir}/${tdag_link_name}"
    BYPRODUCTS "${tdag_library_dir}/libtdag.a" "${tdag_library_dir}/${tdag_soname}"
    WORKING_DIRECTORY "${tdag_cargo_root}"
    COMMENT "Building tdag with cargo"
    USES_TERMINAL VERBATIM)

set(tdag_target_scope GLOBAL)
include("${CMAKE_CURRENT_LIST_DIR}/tdag-targets.cmake")
add_dependencies(tdag::tdag tdag_cargo)
add_dependencies(tdag::tdag_static tdag_cargo)
