/* The functions of heston.h. Code that is compiled ahead of time has one vector width, so the engine comes in a build
 * for each, and every call goes to the widest that this processor runs. The builds lie beside this library. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for dladdr */
#include "heston.h"
#include "processor.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_PATH = 4096, WIDEST_BUILD = 2 };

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
#include <unistd.h>

static pthread_mutex_t loading = PTHREAD_MUTEX_INITIALIZER;
static void *engine;
static int is_inherited;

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

static void *load(void) {
    Dl_info self;
    char path[LONGEST_PATH];
    const char *suffix = dladdr(builds, &self) ? strrchr(self.dli_fname, '.') : NULL;
    if (suffix == NULL) {
        return NULL;
    }
    snprintf(path, sizeof path, "%.*s-%s%s", (int)(suffix - self.dli_fname), self.dli_fname, build_name(), suffix);
    if (is_inherited) {
        name_copy(path);
    } else {
        pthread_atfork(NULL, NULL, forget_engine);
    }
    return dlopen(path, RTLD_NOW | RTLD_LOCAL);
}

static void *find(const char *symbol) {
    pthread_mutex_lock(&loading);
    void *build = engine = engine != NULL ? engine : load();
    pthread_mutex_unlock(&loading);
    return build == NULL ? NULL : dlsym(build, symbol);
}
#endif

static char absent[] = "the engine's build for this processor did not load; it belongs beside the heston library";

#define FORWARD(name)                                                                                                  \
    int name(const char *settings, const heston_array *arrays, int count, heston_object *subject, heston_object *stop, \
             heston_answer *answer) {                                                                                  \
        heston_call *found = (heston_call *)find("engine_" #name);                                                     \
        *answer = (heston_answer){.text = absent};                                                                     \
        return found == NULL ? HESTON_FAILED : found(settings, arrays, count, subject, stop, answer);                  \
    }

FORWARD(heston_price)
FORWARD(heston_columns)
FORWARD(heston_boundary)
FORWARD(heston_calibrate)
FORWARD(heston_train)
FORWARD(heston_load)
FORWARD(heston_save)
FORWARD(heston_pod)
FORWARD(heston_dmd)
FORWARD(heston_apply)
FORWARD(heston_doctor)
FORWARD(heston_switch)
FORWARD(heston_stop)
FORWARD(heston_release)

void heston_free(heston_answer *answer) {
    void (*found)(heston_answer *) = (void (*)(heston_answer *))find("engine_heston_free");
    if (found != NULL && answer->text != absent) {
        found(answer);
    }
}
