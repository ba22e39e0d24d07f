cmake_minimum_required(VERSION 3.18...3.30)
project(hybrid LANGUAGES CXX)

option(HYBRID_WARNINGS_AS_ERRORS "Fail the build on a compiler warning" OFF)
option(HYBRID_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer, for make test-sanitized" OFF)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

# Some compilers take the flag, warn that they ignore it, and then round lower bounds up.
if(NOT MSVC)
  include(CheckCXXSourceCompiles)
  set(CMAKE_REQUIRED_FLAGS -frounding-math)
  check_cxx_source_compiles("int main() { return 0; }" HYBRID_HAS_ROUNDING_MATH
                            FAIL_REGEX "unsupported rounding mode" FAIL_REGEX "-frounding-math' is not supported")
  unset(CMAKE_REQUIRED_FLAGS)
  if(NOT HYBRID_HAS_ROUNDING_MATH)
    message(FATAL_ERROR "${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION} does not honour -frounding-math on this "
                        "target, so the kernel would give wrong bounds. Set CXX to GCC or to a newer Clang, and build "
                        "again in an empty build folder.")
  endif()
endif()

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

file(GLOB_RECURSE KERNEL_SOURCES CONFIGURE_DEPENDS hybrid/kernel/*.cpp)
nanobind_add_module(_kernel NOMINSIZE NB_SUPPRESS_WARNINGS ${KERNEL_SOURCES})
target_include_directories(_kernel PRIVATE hybrid/kernel)

# The enclosures rest on each operation being rounded once, in the mode that the kernel sets.
if(MSVC)
  target_compile_options(_kernel PRIVATE /fp:strict /W3)
else()
  target_compile_options(_kernel PRIVATE -fno-fast-math -frounding-math -ffp-contract=off -fno-math-errno
                                         -Wall -Wextra -Wpedantic -Wshadow)
endif()
if(HYBRID_WARNINGS_AS_ERRORS)
  target_compile_options(_kernel PRIVATE $<IF:$<BOOL:${MSVC}>,/WX,-Werror>)
endif()
if(HYBRID_SANITIZE)
  set(SANITIZERS -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  target_compile_options(_kernel PRIVATE ${SANITIZERS} -O1 -g1 -fno-omit-frame-pointer)
  # An index past a vector's size, but within its capacity, is no fault to AddressSanitizer.
  target_compile_definitions(_kernel PRIVATE _GLIBCXX_ASSERTIONS)
  target_link_options(_kernel PRIVATE ${SANITIZERS})
endif()

install(TARGETS _kernel LIBRARY DESTINATION hybrid)
