/* The functions of heston.h. Code that is compiled ahead of time has one vector width, so the engine comes in a build
 * for each, and every call goes to the widest that this processor runs. The builds lie beside this library. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for dladdr */
#include "heston.h"
#include "processor.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_PATH = 4096, WIDEST_BUILD = 2, LEAST_SPACE = 1 << 29 };

/* Numbered as the instruction sets are. */
static const char *const builds[] = {"base", "avx2", "avx512"};

/* HESTON_VECTORS may name a narrower build. */
static const char *build_name(void) {
    const char *named = getenv("HESTON_VECTORS");
    int widest = hn_processor_isa();
    for (int isa = 0; isa < WIDEST_BUILD; isa++) {
        if (isa == widest || (named != NULL && strcmp(named, builds[isa]) == 0)) {
            return builds[isa];
        }
    }
    return builds[WIDEST_BUILD];
}

#ifdef _WIN32
#include <windows.h>

static HMODULE load(void) {
    HMODULE self = NULL;
    wchar_t own[LONGEST_PATH] = L"", path[LONGEST_PATH];
    GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, (const wchar_t *)builds, &self);
    GetModuleFileNameW(self, own, LONGEST_PATH);
    swprintf(path, LONGEST_PATH, L"%ls\\..\\heston-%hs.dll", own, build_name());
    return LoadLibraryW(path);
}

/* Threads that load at the same time get the same module. */
static void *find(const char *symbol) {
    static HMODULE volatile engine;
    engine = engine != NULL ? engine : load();
    return engine == NULL ? NULL : (void *)GetProcAddress(engine, symbol);
}
#else
#include <dlfcn.h>
#include <fcntl.h>
#include <pthread.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

static pthread_mutex_t loading = PTHREAD_MUTEX_INITIALIZER;
static void *engine;
static int is_inherited;
static char own_path[LONGEST_PATH];

/* The engine's threads do not survive a fork, so the child needs an engine of its own. */
static void forget_engine(void) {
    loading = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    engine = NULL;
    is_inherited = 1;
}

/* A file is loaded only once, so this gives a copy in memory a name. Its descriptor stays open to keep that unique. */
static void name_copy(char *path) {
    int copy = -1;
#ifdef __linux__
    char chunk[1 << 14];
    int file = open(path, O_RDONLY | O_CLOEXEC);
    copy = memfd_create("heston", MFD_CLOEXEC);
    for (ssize_t count; (count = read(file, chunk, sizeof chunk)) != 0;) {
        if (count < 0 || write(copy, chunk, (size_t)count) != count) {
            close(copy);
            copy = -1;
            break;
        }
    }
    close(file);
#endif
    snprintf(path, LONGEST_PATH, "/proc/self/fd/%d", copy);
}

/* The working folder may change before the first call. The library also pins itself, as the engine can never be
 * unloaded and needs the fork handler. */
__attribute__((constructor)) static void remember_place(void) {
    Dl_info self;
    char folder[LONGEST_PATH / 2] = "";
    if (dladdr(builds, &self) && (self.dli_fname[0] == '/' || getcwd(folder, sizeof folder) != NULL)) {
        snprintf(own_path, sizeof own_path, "%s/%s", folder, self.dli_fname + (self.dli_fname[0] == '/'));
        dlopen(self.dli_fname, RTLD_NOW | RTLD_NOLOAD | RTLD_NODELETE);
    }
}

/* The address space that a limit such as ulimit -v still leaves, or 0 if there is none. */
static unsigned long long space_left(void) {
    struct rlimit limit;
    char pages[64] = "";
    int file = getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY
                   ? -1
                   : open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
    if (file < 0) {
        return 0;
    }
    unsigned long long used =
        read(file, pages, sizeof pages - 1) > 0 ? strtoull(pages, NULL, 10) * (unsigned long long)getpagesize() : 0;
    close(file);
    return limit.rlim_cur > used ? limit.rlim_cur - used : 1;
}

/* An engine reserves its heap's addresses at its first call, and ends the process if it cannot. By itself it would ask
 * for half of the whole limit, which a forked child no longer has. */
static void *start_within(unsigned long long space, void *build) {
    static const char setting[] = "DOTNET_GCRegionRange";
    void (*first_call)(heston_answer *) = (void (*)(heston_answer *))dlsym(build, "engine_heston_free");
    char bytes[32];
    if (space < LEAST_SPACE || first_call == NULL) {
        return NULL;
    }
    if (getenv(setting) == NULL) {
        snprintf(bytes, sizeof bytes, "%llx", space / LEAST_SPACE * LEAST_SPACE / 2);
        setenv(setting, bytes, 0);
        first_call(&(heston_answer){0});
        unsetenv(setting);
    }
    return build;
}

static void *load(void) {
    char path[LONGEST_PATH];
    const char *suffix = strrchr(own_path, '.');
    if (suffix == NULL) {
        return NULL;
    }
    snprintf(path, sizeof path, "%.*s-%s%s", (int)(suffix - own_path), own_path, build_name(), suffix);
    if (is_inherited) {
        name_copy(path);
    } else {
        pthread_atfork(NULL, NULL, forget_engine);
    }
    void *build = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    unsigned long long space = space_left();
    return build == NULL || space == 0 ? build : start_within(space, build);
}

static void *find(const char *symbol) {
    pthread_mutex_lock(&loading);
    void *build = engine = engine != NULL ? engine : load();
    pthread_mutex_unlock(&loading);
    return build == NULL ? NULL : dlsym(build, symbol);
}
#endif

static char absent[] = "the engine's build for this processor did not load; it belongs beside the heston library, "
                       "and needs 512 MB of address space";

#define FORWARD(name)                                                                                                  \
    int name(const char *settings, const heston_array *arrays, int count, heston_object *subject, heston_object *stop, \
             heston_answer *answer) {                                                                                  \
        heston_call *found = (heston_call *)find("engine_" #name);                                                     \
        if (answer == NULL) {                                                                                          \
            return HESTON_BAD_INPUT;                                                                                   \
        }                                                                                                              \
        *answer = (heston_answer){.text = absent};                                                                     \
        return found == NULL ? HESTON_FAILED : found(settings, arrays, count, subject, stop, answer);                  \
    }

FORWARD(heston_price)
FORWARD(heston_columns)
FORWARD(heston_boundary)
FORWARD(heston_risk)
FORWARD(heston_simulate)
FORWARD(heston_calibrate)
FORWARD(heston_train)
FORWARD(heston_load)
FORWARD(heston_save)
FORWARD(heston_pod)
FORWARD(heston_dmd)
FORWARD(heston_apply)
FORWARD(heston_study)
FORWARD(heston_profile)
FORWARD(heston_assemble)
FORWARD(heston_part)
FORWARD(heston_doctor)
FORWARD(heston_switch)
FORWARD(heston_stop)
FORWARD(heston_release)

void heston_free(heston_answer *answer) {
    void (*found)(heston_answer *) =
        answer == NULL || answer->text == absent ? NULL : (void (*)(heston_answer *))find("engine_heston_free");
    if (found != NULL) {
        found(answer);
    }
}
