# why: a header that gains its missing include leans on nothing more, so one fix must also free what it leaned on
put count.h <<'END'
#pragma once
typedef int count_t;
END
put coin.h <<'END'
#pragma once
struct Coin { int cents; };
END
put till.h <<'END'
#pragma once
#include <vector>
struct Coin;
template <class T> int weigh(T *);
inline count_t weight(Coin *coin) { return weigh(coin); }
END
put main.cpp <<'END'
#include "count.h"
#include "coin.h"
#include "till.h"
auto scale = weight;
END
db g++ main.cpp
fix --missing
g++ -fsyntax-only main.cpp || bad "it breaks"
inclean check --missing || bad "a second fix would find more"
