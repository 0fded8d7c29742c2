# why: a standard header that replaces a platform's header belongs with the others, not under the platform's #if
put posix.h <<'END'
#pragma once
#include <string.h>
int open_pipe(void);
END
put main.c <<'END'
#if !defined(_WIN32)
# include "posix.h"
#endif

#include <stdlib.h>

void *copy(const void *from, size_t size) { return memcpy(malloc(size), from, size); }
END
db gcc main.c
fix
[ "$(head -2 main.c)" = $'#include <stdlib.h>\n#include <string.h>' ] || bad "<string.h> is not beside <stdlib.h>"
