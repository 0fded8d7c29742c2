# why: with no options and Eigen found by -I, the usual pair <Eigen/Core> + <Eigen/Geometry> must not gain a header from Eigen/src
put main.cpp <<'END'
#include <Eigen/Core>
#include <Eigen/Geometry>
int main() { Eigen::Quaternionf q(1, 0, 0, 0); Eigen::Vector3f a(1, 0, 0); return int((q * a).x()) - 1; }
END
# needs: /usr/include/eigen3
fix -- -std=c++17 -I/usr/include/eigen3
git diff --quiet || bad "entry header changed"
