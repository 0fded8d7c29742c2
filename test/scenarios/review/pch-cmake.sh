# why: with target_precompile_headers, the fix must leave sources that still compile with the precompiled header off
# needs: cmake
put CMakeLists.txt <<'END'
cmake_minimum_required(VERSION 3.16)
project(p CXX)
add_executable(app b.cpp)
target_precompile_headers(app PRIVATE coin.h)
END
put .gitignore <<'END'
build*
END
put coin.h <<'END'
#pragma once
struct Coin { int cents; };
END
put spare.h <<'END'
#pragma once
struct Spare { int n; };
END
put purse.h <<'END'
#pragma once
#include "coin.h"
struct Purse { int count; };
END
put b.cpp <<'END'
#include "purse.h"
#include "spare.h"
int main() { return Purse{0}.count + Coin{0}.cents; }
END
cmake -B build -DCMAKE_EXPORT_COMPILE_COMMANDS=ON >/dev/null || unsound
fix
make -sC build >/dev/null || bad "build broken"
g++ -fsyntax-only b.cpp || bad "build without the precompiled header broken"
grep -q "include \"/" b.cpp && bad "inserted an include with an absolute path"
