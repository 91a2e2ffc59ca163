# Each file in suites/ is one test against the shared library and one against the static library.
find_package(Threads REQUIRED)
set(CMAKE_C_STANDARD 99)
set(CMAKE_C_EXTENSIONS OFF)
add_compile_options(-g -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Werror
    "$<$<COMPILE_LANGUAGE:C>:-Wstrict-prototypes;-Wmissing-prototypes>")
# Warnings about a system header would be hidden, and ours are the ones under test.
set(CMAKE_NO_SYSTEM_FROM_IMPORTED ON)

if(TDAG_SANITIZE)
    add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
    add_link_options(-fsanitize=address,undefined)
endif()
if(TDAG_VALGRIND)
    if(TDAG_SANITIZE)
        message(FATAL_ERROR "Valgrind cannot run sanitized programs: use TDAG_VALGRIND or TDAG_SANITIZE")
    endif()
    find_program(TDAG_VALGRIND_PROGRAM valgrind REQUIRED)
    set(valgrind "${TDAG_VALGRIND_PROGRAM}" --quiet --error-exitcode=1 --leak-check=full
        "--suppressions=${CMAKE_CURRENT_SOURCE_DIR}/valgrind.supp")
endif()

file(GLOB suites CONFIGURE_DEPENDS suites/*.c)
add_library(tdag_suites OBJECT harness.c plain.c ${suites})
target_include_directories(tdag_suites PRIVATE "${tdag_include_dir}")
add_executable(tdag_tests_shared)
add_executable(tdag_tests_static)
target_link_libraries(tdag_tests_shared tdag_suites tdag::tdag Threads::Threads)
target_link_libraries(tdag_tests_static tdag_suites tdag::tdag_static Threads::Threads)

foreach(file IN LISTS suites)
    get_filename_component(suite "${file}" NAME_WE)
    # Only Linux enforces the address-space limit, and no memory checker can live under it.
    if(suite STREQUAL "memory" AND (TDAG_SANITIZE OR NOT CMAKE_SYSTEM_NAME STREQUAL "Linux"))
        continue()
    endif()
    add_test(NAME shared.${suite} COMMAND tdag_tests_shared ${suite})
    add_test(NAME static.${suite} COMMAND tdag_tests_static ${suite})
    if(TDAG_VALGRIND AND NOT suite STREQUAL "memory")
        add_test(NAME valgrind.${suite} COMMAND ${valgrind} $<TARGET_FILE:tdag_tests_shared> ${suite})
    endif()
endforeach()

add_executable(quickstart ../examples/quickstart.c)
target_link_libraries(quickstart tdag::tdag)
add_test(NAME example.quickstart COMMAND ${valgrind} $<TARGET_FILE:quickstart>)
