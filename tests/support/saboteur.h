/* Fails the nth call that can fail, and keeps a ledger of everything that is created and destroyed. */
#ifndef TEST_SABOTEUR_H
#define TEST_SABOTEUR_H

#include "rig.h"

struct sabotage {
    const char *failed; /* the call, or NULL if there were fewer than n */
    bool was_on_other_thread;
    bool was_freeing; /* inside a destroy, or the later freeing of what was destroyed */
};

/* Empties the ledger, and starts spying. */
void open_ledger(void);
void assert_ledger_is_balanced(const char *after);

/* With a device, fails only the calls that can report its loss, and reports that. */
void arm(uint32_t n, VkDevice device_to_lose);
struct sabotage disarm(void);

#endif
