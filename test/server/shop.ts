// The project that most tests of the server and the editors edit.

export const MAIN = `#include "coin.h"
#include "spare.h"

int main() {
  Coin coin;
  return coin.value;
}
`;

export const SHOP = {
  'coin.h': '#pragma once\nstruct Coin { int value; };\n',
  'spare.h': '#pragma once\nstruct Spare {};\n',
  'purse.h': '#pragma once\n#include "coin.h"\nstruct Purse { Coin first; };\n',
  'main.cpp': MAIN,
};

export const SPARE_UNUSED = '"spare.h" is not used';
export const COIN_UNUSED = '"coin.h" is not used';
export const CLEAN_MAIN = MAIN.replace('#include "spare.h"\n', '');

/** till.h does not use coin.h, and till.cpp gets it only from there. */
export const TILL = {
  'till.h': '#pragma once\n#include "coin.h"\nint total();\n',
  'till.cpp': '#include "till.h"\n\nint total() { return Coin{2}.value; }\n',
};
