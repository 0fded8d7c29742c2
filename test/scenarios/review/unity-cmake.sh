# why: with CMAKE_UNITY_BUILD the database lists only the unity file; each source must be judged, and still compile on its own
# needs: cmake
put CMakeLists.txt <<'END'
cmake_minimum_required(VERSION 3.16)
project(p CXX)
add_executable(app a.cpp b.cpp)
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
put a.cpp <<'END'
#include "coin.h"
#include "spare.h"
int a() { return Coin{0}.cents; }
END
put b.cpp <<'END'
#include "purse.h"
int a();
int main() { return a() + Purse{0}.count + Coin{0}.cents; }
END
cmake -B build -DCMAKE_UNITY_BUILD=ON -DCMAKE_EXPORT_COMPILE_COMMANDS=ON >/dev/null || unsound
fix
make -sC build >/dev/null || bad "unity build broken"
g++ -fsyntax-only a.cpp b.cpp || bad "non-unity build broken"
grep -q spare.h a.cpp && bad "unused include in a unity member not reported"
