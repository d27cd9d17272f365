/* The heston of a checkout on Linux. It starts the widest program beside it that this processor runs: one compiled
 * ahead of time for x86-64-v4, for v3 or for any processor, or else the one that .NET compiles as it goes. A cluster's
 * nodes can then share a build, whatever their processors. */
#include "processor.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

int main(int count, char **arguments) {
    static const char *const endings[] = {"-dotnet", "-portable", "-avx2", "-avx512"};
    char path[PATH_MAX];
    const ssize_t length = readlink("/proc/self/exe", path, sizeof path - sizeof "-portable");
    (void)count;
    for (int i = 1 + hn_processor_isa(); i >= 0 && length > 0; i--) {
        memcpy(path + length, endings[i], strlen(endings[i]) + 1);
        execv(path, arguments);
    }
    perror("error: the program beside this launcher did not start; run build.sh again");
    return 2;
}
