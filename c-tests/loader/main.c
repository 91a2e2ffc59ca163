// Usage: loader SUITES.so SUITE
// Runs a suite under dlopen, and fails if the library has used thread-local storage. The system's loader
// allocates that at its first use on each thread, and aborts the process if memory has run out.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <link.h>
#include <stdio.h>
#include <string.h>

enum { NOT_LOADED, UNTOUCHED, TOUCHED };

static int look_at(struct dl_phdr_info *object, size_t size, void *unused) {
    (void)size, (void)unused;
    if (strstr(object->dlpi_name, "libtdag.so") == NULL) return NOT_LOADED;
    return object->dlpi_tls_data == NULL ? UNTOUCHED : TOUCHED;
}

int main(int argc, char **argv) {
    void *suites = argc == 3 ? dlopen(argv[1], RTLD_NOW) : NULL;
    void *symbol = suites ? dlsym(suites, "main") : NULL;
    if (symbol == NULL) return fprintf(stderr, "%s\n", argc == 3 ? dlerror() : "name the suites and one of them");
    int (*run)(int, char **);
    memcpy(&run, &symbol, sizeof run);
    int status = run(argc - 1, argv + 1);
    if (dl_iterate_phdr(look_at, NULL) != UNTOUCHED) return fprintf(stderr, "tdag used thread-local storage\n");
    return status;
}
