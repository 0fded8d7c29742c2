# why: naming a member of a CMake unity build should report its plainly unused include
# needs: cmake
put CMakeLists.txt <<'END'
cmake_minimum_required(VERSION 3.16)
project(p CXX)
add_executable(app a.cpp b.cpp)
set_target_properties(app PROPERTIES UNITY_BUILD ON)
END
put .gitignore <<'END'
build*
END
put spare.h <<'END'
#pragma once
struct Spare { int n; };
END
put a.cpp <<'END'
#include "spare.h"
int a() { return 0; }
END
put b.cpp <<'END'
int a();
int main() { return a(); }
END
cmake -B build -DCMAKE_EXPORT_COMPILE_COMMANDS=ON >/dev/null || unsound
inclean why a.cpp
fix a.cpp
grep -q spare.h a.cpp && bad "unused include not reported"
