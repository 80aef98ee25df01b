/* The kernel's objects, and the handles by which an open device names them. An object lives while a handle or an fd in
 * any process holds it. */
#ifndef SIM_OBJECTS_H
#define SIM_OBJECTS_H

#include "detector.h"
#include "files.h"

enum object_kind {
    OBJECT_FREE,
    OBJECT_DEVICE, /* one open() of the render node */
    OBJECT_BUFFER,
    OBJECT_SYNCOBJ,
    OBJECT_CONTEXT
};

enum {
    RINGS_PER_CONTEXT = 64
};

struct buffer {
    struct sim_metadata metadata;
    uint64_t alignment; /* these three as amdgpu or nouveau was asked for them */
    uint64_t domains;
    uint64_t domain_flags;
    bool is_exported;
    event_id writes; /* the implicit fences that no driver has added */
    event_id uses;
    struct use_history history;
};

/* Of a syncobj that is shared as a binary semaphore. */
struct semaphore_use {
    bool is_shared;
    bool lacks_wait;      /* no submit has waited for the last signal */
    uint32_t signaller;   /* the first queue whose signal nobody has looked at yet, or 0 */
    event_id first_wait;  /* the first submit that waited for the last signal */
    uint32_t source;      /* the id of the shared syncobj whose signal was moved into this one, or 0 */
    uint32_t next_waited; /* the id of another syncobj that the same submit waits for */
};

struct object {
    enum object_kind kind;
    uint32_t id;
    uint32_t serial; /* unlike id, never used again */
    int32_t creator;
    uint32_t handle_count;
    bool has_file;
    int32_t last_submitter; /* the thread, for a context of nouveau */
    struct semaphore_use semaphore;
    union {
        struct buffer buffer;
        event_id fence;                           /* of a syncobj */
        event_id last_submits[RINGS_PER_CONTEXT]; /* of a context */
    };
};

struct handle {
    uint32_t device;
    uint32_t object;
    /* The submits that listed a buffer, by side: to wait for the other side's would be implicit sync. */
    event_id busy_until[SIM_SIDE_COUNT];
};

struct object *create_object(enum object_kind kind);
struct object *object_at(uint32_t id);
struct file file_of(const struct object *object);

/* Returns an fd, or a negative errno. */
int export_object(struct object *object, bool closes_on_exec);

uint32_t add_handle(const struct object *device, struct object *object);

/* 0 if the device has none. */
uint32_t find_handle(const struct object *device, const struct object *object);

/* These give NULL, or -ENOENT, unless the device has that handle and it is of that kind. */
struct handle *handle_at(const struct object *device, uint32_t handle, enum object_kind kind);
struct object *look_up(const struct object *device, uint32_t handle, enum object_kind kind);
int close_handle(const struct object *device, uint32_t handle, enum object_kind kind);

/* Frees what only closed fds held. Nothing reports a close, so this is called now and then. */
void collect_objects(void);

void count_objects(struct sim_counts *counts);

#endif
