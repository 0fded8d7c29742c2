# why: with no options and Eigen found by -I, <Eigen/Core> alone must be left as it is
put main.cpp <<'END'
#include <Eigen/Core>
int main() { Eigen::Vector3f a(1, 0, 0); return int(a.norm()) - 1; }
END
# needs: /usr/include/eigen3
fix -- -std=c++17 -I/usr/include/eigen3
g++ -I/usr/include/eigen3 -fsyntax-only main.cpp 2>&1 | grep -m1 error && bad "build broken"
git diff --quiet || bad "entry header changed"
inclean why main.cpp -- -std=c++17 -I/usr/include/eigen3
fix --missing -- -std=c++17 -I/usr/include/eigen3
git diff --quiet || bad "inner header inserted by --missing"
