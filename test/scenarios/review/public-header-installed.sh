# why: an installed header has users outside the project, so its includes go only with --public; a private header is cleaned as ever
put CMakeLists.txt <<'END'
cmake_minimum_required(VERSION 3.16)
project(p C)
add_library(tide src/tide.c)
target_include_directories(tide PUBLIC api)
install(FILES api/tide.h api/moon.h DESTINATION include)
END
put .gitignore <<'END'
build
END
put api/moon.h <<'END'
#pragma once
int moon_phase(void);
END
put api/tide.h <<'END'
#pragma once
#include "moon.h"
int tide_height(void);
END
put src/table.h <<'END'
#pragma once
#include "moon.h"
extern const int table[4];
END
put src/tide.c <<'END'
#include "tide.h"
#include "table.h"
int tide_height(void) { return table[0]; }
END
# needs: cmake
cmake -B build -DCMAKE_EXPORT_COMPILE_COMMANDS=ON >/dev/null || unsound
fix -p build
grep -q moon.h api/tide.h || bad "an installed header lost an include that its users may lean on"
grep -q moon.h src/table.h && bad "the private header was not cleaned"
inclean check -p build api/tide.h | grep -q moon.h || bad "naming the header should judge it"
fix -p build --public
grep -q moon.h api/tide.h && bad "--public did not clean the installed header"
