/* Keeps a mapped file that is cut short from killing the process.
 *
 * Reading past the end of a mapped file raises SIGBUS. For a watched mapping, the handler puts zeros in place of
 * the whole file and notes that, so the kernel that was reading goes on, as it would over a damaged index, and its
 * caller then reports the change. Any other SIGBUS goes to the handler that was there before.
 */
#ifndef NENGTH_GUARD_H
#define NENGTH_GUARD_H

#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>

typedef struct Watch {
    char *volatile start; /* NULL when it is free. Watches are never freed, since the handler may be reading them. */
    volatile size_t size;
    volatile int faulted;
    struct Watch *next;
} Watch;

static Watch *volatile watches;
static struct sigaction earlier_action;

static void on_bus_error(int number, siginfo_t *info, void *context) {
    char *address = info->si_addr;
    for (Watch *watch = watches; watch; watch = watch->next) {
        char *start = watch->start;
        if (start && start <= address && address < start + watch->size) {
            watch->faulted = 1;
            if (mmap(start, watch->size, PROT_READ, MAP_PRIVATE | MAP_ANON | MAP_FIXED, -1, 0) != MAP_FAILED) return;
        }
    }
    sigaction(SIGBUS, &earlier_action, NULL);
    raise(SIGBUS);
}

/* Called with the GIL. */
static Watch *begin_watch(char *start, size_t size) {
    Watch *watch = watches;
    while (watch && watch->start) watch = watch->next;
    if (!watch) {
        if (!(watch = calloc(1, sizeof(Watch)))) return NULL;
        if (!watches) {
            struct sigaction action = {0};
            action.sa_sigaction = on_bus_error, action.sa_flags = SA_SIGINFO;
            sigaction(SIGBUS, &action, &earlier_action);
        }
        watch->next = watches;
        watches = watch;
    }
    watch->faulted = 0, watch->size = size, watch->start = start;
    return watch;
}

#endif
