# why: after configuring but before building, a generated source is in the database but not on disk; it leans on a header's include
# needs: cmake
put CMakeLists.txt <<'END'
cmake_minimum_required(VERSION 3.16)
project(p C)
add_custom_command(OUTPUT parse.c COMMAND ${CMAKE_COMMAND} -E copy ${CMAKE_SOURCE_DIR}/parse.y parse.c DEPENDS parse.y)
add_executable(app main.c ${CMAKE_BINARY_DIR}/parse.c)
target_include_directories(app PRIVATE .)
END
put .gitignore <<'END'
build*
END
put token.h <<'END'
#pragma once
struct token { int kind; };
END
put ast.h <<'END'
#pragma once
#include "token.h"
struct node { int op; };
END
put main.c <<'END'
#include "ast.h"
int main(void) { struct node n = {0}; return n.op; }
END
put parse.y <<'END'
#include "ast.h"
int parse(void) { struct token t = {0}; struct node n = {0}; return t.kind + n.op; }
END
cmake -B build -DCMAKE_EXPORT_COMPILE_COMMANDS=ON >/dev/null || unsound
fix
make -sC build >/dev/null 2>&1 || bad "build broken"
