// Becomes the build of the tool with the widest vectors that this processor has. The builds lie beside it, under its own name
// with a level of x86-64 as the extension. They cannot choose themselves, since each stops at once on a lesser processor.

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// As the tool's own code for a solve that could not be finished.
enum { NOT_PROVED = 1 };

static const char *level(void)
{
    if (!(__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi2")))
        return ".x86-64-v2";

    int has_avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512cd")
        && __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
    return has_avx512 ? ".x86-64-v4" : ".x86-64-v3";
}

int main(int count, char **arguments)
{
    (void)count;
    char path[PATH_MAX + sizeof ".x86-64-v4"] = "/proc/self/exe";
    char self[PATH_MAX];
    if (realpath(path, self) != NULL) {
        snprintf(path, sizeof path, "%s%s", self, level());
        execv(path, arguments);
    }

    fprintf(stderr, "error: %s cannot be started: %s. Install the tool again.\n", path, strerror(errno));
    return NOT_PROVED;
}
