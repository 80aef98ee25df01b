/* A bridge connects one GL context with one Vulkan device. Every other object of vgb is made on a bridge.
 *
 * The bridge also serves every context that shares objects with that context, which GL calls its share group. */
#ifndef VGB_BRIDGE_H
#define VGB_BRIDGE_H

#include <vgb/common.h>

/* A memory path is a way in which Vulkan and GL get the same contents. A bridge takes the first path that works. */
typedef enum vgb_memory_path {
    VGB_MEMORY_AUTO = 0,      /* The bridge chooses the path. */
    VGB_MEMORY_OPAQUE_FD = 1, /* GL imports Vulkan's memory. Both sides must use the same driver. */
    VGB_MEMORY_DMA_BUF = 2,   /* EGL imports a dma-buf. This path carries only plain 2D colour images. */
    VGB_MEMORY_COPY = 3,      /* Nothing is shared. Every hand-off copies the contents through the CPU. */
} vgb_memory_path;

/* A sync path is a way in which one side waits for the other side. A bridge takes the first path that works. */
typedef enum vgb_sync_path {
    VGB_SYNC_AUTO = 0,         /* The bridge chooses the path. */
    VGB_SYNC_SEMAPHORE_FD = 1, /* The sides share semaphores. The CPU never waits. */
    VGB_SYNC_SYNC_FD = 2,      /* The sides exchange Linux sync files. The CPU never waits. */
    VGB_SYNC_HOST = 3,         /* The CPU waits for a fence of the side that gives the resource away. */
} vgb_sync_path;

/* The flags of a vgb_bridge_desc. */
enum vgb_bridge_flags {
    /* Uses VGB_MEMORY_COPY if the drivers can share no memory. Without this flag, creation then fails. */
    VGB_BRIDGE_ALLOW_COPY = 1 << 0,
    /* Tries opaque fds even if the UUIDs of the two drivers differ. That can crash a driver. */
    VGB_BRIDGE_IGNORE_UUIDS = 1 << 1,
    /* Does not load Vulkan. The bridge imports what others export, and its resources have only a GL name. */
    VGB_BRIDGE_GL_ONLY = 1 << 2,
    /* Needs no GL context. Resources have only a Vulkan handle, and calls marked "Thread: GL" work on any thread. */
    VGB_BRIDGE_VULKAN_ONLY = 1 << 3,
    /* Lets the bridge present to any window system. An instance that the bridge makes gets every surface extension,
     * and a device that the bridge makes gets VK_KHR_swapchain. Since 1.1. */
    VGB_BRIDGE_PRESENT = 1 << 4,
    /* Turns on the ownership checker, as VGB_DEBUG=ownership does. A hand-off then fails if a side has written to a
     * resource that the side did not own. The checker is slow. Since 1.1. */
    VGB_BRIDGE_CHECK_OWNERSHIP = 1 << 5,
};

/* Says how important a message in the log is. */
typedef enum vgb_log_level {
    VGB_LOG_INFO = 0,    /* The message reports normal work, such as the choice of a path. */
    VGB_LOG_WARNING = 1, /* The message reports something that you may want to change. */
} vgb_log_level;

/* Describes a bridge. With all defaults, the bridge makes a Vulkan instance and a device of its own.
 *
 * You can give the bridge the Vulkan objects that you have already, and the bridge makes the rest. Give an instance;
 * or an instance and a physical device; or those two with a device, a queue and the queue's family. Your objects must
 * be for Vulkan 1.1 or later, and must outlive the bridge. */
typedef struct vgb_bridge_desc {
    uint32_t struct_size;
    uint32_t flags; /* Any of vgb_bridge_flags. */

    /* Demands a memory path. If this is zero, the environment variable VGB_MEMORY can demand a path by name. */
    vgb_memory_path memory_path;
    /* Demands a sync path. If this is zero, the environment variable VGB_SYNC can demand a path by name. */
    vgb_sync_path sync_path;

    /* The bridge loads every Vulkan function through this function. By default, the bridge opens libvulkan.so.1. */
    PFN_vkGetInstanceProcAddr get_instance_proc_addr;

    VkInstance instance;              /* Your instance, if you have one. */
    VkPhysicalDevice physical_device; /* Your physical device, if you have chosen one. */
    VkDevice device;                  /* Your device, if you have one. */
    VkQueue queue;                    /* A queue of your device. The queue must support graphics. */
    uint32_t queue_family;            /* The index of that queue's family. */

    /* The time limit of each wait on the CPU. The default is 10,000. docs/devices-and-threads.md lists the few waits
     * that have no limit. */
    uint32_t timeout_ms;

    uint32_t instance_extension_count; /* The length of instance_extensions. */
    uint32_t device_extension_count;   /* The length of device_extensions. */
    /* Extensions to add to an instance that the bridge makes. */
    const char *const *instance_extensions;
    /* Extensions to add to a device that the bridge makes. If the device is yours, list the extensions that you have
     * enabled. Vulkan cannot tell vgb what they are, and vgb uses dma-bufs only if this list has their extensions. */
    const char *const *device_extensions;

    /* Features to enable, with their pNext chain, on a device that the bridge makes. The bridge adds texture
     * compression and cube arrays if the device has them. */
    const VkPhysicalDeviceFeatures2 *features;

    /* The bridge calls this before each use of the queue, so do not call vgb while you hold this lock. Give both
     * callbacks or neither. By default, the bridge has a lock of its own; see vgb_bridge_lock_queue. */
    void (*lock_queue)(void *user);
    /* The bridge calls this after each use of the queue. */
    void (*unlock_queue)(void *user);

    /* Receives messages about paths, quirks and dropped peers. It may run on any thread, and must not call vgb. */
    void (*log)(void *user, vgb_log_level level, const char *message);
    /* The first argument of the three callbacks. */
    void *user;
} vgb_bridge_desc;
#define VGB_BRIDGE_DESC_INIT VGB_INIT(vgb_bridge_desc)

/* The Vulkan objects of a bridge. The fields from api_version on say what is enabled, which a library needs to know if
 * it is to use the same device. Later releases may add fields at the end. */
typedef struct vgb_vulkan {
    VkInstance instance;                              /* The instance. */
    VkPhysicalDevice physical_device;                 /* The physical device. */
    VkDevice device;                                  /* The device. */
    VkQueue queue;                                    /* The queue that hand-offs use. Submit your own work to it. */
    uint32_t queue_family;                            /* The index of the queue's family. */
    PFN_vkGetInstanceProcAddr get_instance_proc_addr; /* The function through which the bridge loads Vulkan. */

    /* The highest version of Vulkan that you may use on the device, with a patch number of 0. If the instance is yours,
     * vgb cannot know which version you created it for, so also stay within that version. Since 1.1. */
    uint32_t api_version;
    uint32_t instance_extension_count; /* The length of instance_extensions. Since 1.1. */
    uint32_t device_extension_count;   /* The length of device_extensions. Since 1.1. */
    /* The instance's extensions. The list is empty if the instance is yours. Since 1.1. */
    const char *const *instance_extensions;
    /* The device's extensions. If the device is yours, this is the list that you gave in the desc. Since 1.1. */
    const char *const *device_extensions;
    /* The device's features, with a copy of the desc's pNext chain. It is NULL if the device is yours. Since 1.1. */
    const VkPhysicalDeviceFeatures2 *features;
} vgb_vulkan;

/* Names a GL driver or a Vulkan driver. */
typedef struct vgb_driver_info {
    const char *name;                  /* The name of the device, or "" if the bridge lacks this side. */
    const char *version;               /* The versions of the driver and of its API. */
    uint8_t device_uuid[VK_UUID_SIZE]; /* The device's UUID. It is all zeros if it is unknown. */
    uint8_t driver_uuid[VK_UUID_SIZE]; /* The driver's UUID. It is all zeros if it is unknown. */
} vgb_driver_info;

/* What a bridge's drivers can do in addition to hand-offs. */
enum vgb_capabilities {
    VGB_CAN_OPAQUE_FD = 1 << 0,      /* They can export and import memory. See external.h. */
    VGB_CAN_SEMAPHORE_FD = 1 << 1,   /* They can share a vgb_semaphore. See semaphore.h. */
    VGB_CAN_SYNC_FD = 1 << 2,        /* They can export and import sync fds. See semaphore.h. */
    VGB_CAN_IMPORT_DMA_BUF = 1 << 3, /* They can import dma-bufs. See dma_buf.h. */
    VGB_CAN_EXPORT_DMA_BUF = 1 << 4, /* They can export dma-bufs. See dma_buf.h. */
};

/* What a bridge has found and chosen. Later releases may add fields at the end. */
typedef struct vgb_bridge_info {
    uint32_t flags;                /* The vgb_bridge_flags that the desc had. */
    uint32_t capabilities;         /* Any of vgb_capabilities. */
    vgb_memory_path memory_path;   /* The memory path in use. */
    vgb_sync_path sync_path;       /* The sync path in use. */
    const char *memory_reason;     /* Says why the bridge took this memory path, and not an earlier path. */
    const char *sync_reason;       /* Says why the bridge took this sync path, and not an earlier path. */
    const vgb_driver_info *vulkan; /* The Vulkan driver. */
    const vgb_driver_info *gl;     /* The GL driver. */
    const char *const *quirks;     /* The driver faults that the bridge works around, each as "name: symptom". */
    uint32_t quirk_count;          /* The length of quirks. */
} vgb_bridge_info;

/* Creates a bridge between the current GL context and a Vulkan device. desc may be NULL.
 *
 * This call chooses the paths, and tests them by sending a pattern in each direction. Like every call that creates
 * something in GL, it clears a pending GL error, and writes that error to the log.
 *
 * Errors: WRONG_CONTEXT; NO_DEVICE; UNSUPPORTED if no path works, and the message then says why each path failed.
 * Thread: any thread that has a current EGL or GLX context.
 * Lifetime: the bridge does not keep desc, but it keeps the callbacks and user. */
VGB_API vgb_result vgb_bridge_create(const vgb_bridge_desc *desc, vgb_bridge **out);

/* Waits for both sides, and destroys the bridge.
 *
 * This also destroys every image, buffer, pass, semaphore, producer, consumer and presenter that is still on the
 * bridge. If the bridge made the device, destroy your own objects on that device first.
 *
 * Thread: GL. If no context is current, the GL objects stay until the context is destroyed. */
VGB_API void vgb_bridge_destroy(vgb_bridge *bridge);

/* Moves the bridge to the current context. Call this when a toolkit has replaced its context with a new context that
 * shares nothing with the old context. If the current context is in the bridge's share group, the call does nothing.
 *
 * - The device and the resources stay, and each resource keeps its contents and its owner.
 * - Each resource gets a new GL name, with default parameters. The old names stay in the old context, which may be
 *   gone already.
 * - A presenter does not move. Destroy it before the old context goes, and create a new presenter after the move.
 * - If you can, hand the resources that GL owns to Vulkan before the old context goes. Otherwise you lose the work
 *   that GL had not finished, and on the copy path you lose all that GL wrote.
 *
 * Errors: WRONG_CONTEXT; UNSUPPORTED if the new context cannot use the bridge's paths; WRONG_STATE while a vgb_submit
 * is open; TIMEOUT.
 * Thread: the thread on which the new context is current. No other call on the bridge may run at the same time.
 * Since 1.1. */
VGB_API vgb_result vgb_bridge_move_to_current_context(vgb_bridge *bridge);

/* Gives the bridge's Vulkan instance, device and queue.
 *
 * Thread: any.
 * Lifetime: the struct lasts as long as the bridge. */
VGB_API const vgb_vulkan *vgb_bridge_vulkan(const vgb_bridge *bridge);

/* Gives the bridge's drivers, paths and quirks.
 *
 * Thread: any.
 * Lifetime: the struct lasts as long as the bridge. */
VGB_API const vgb_bridge_info *vgb_bridge_get_info(const vgb_bridge *bridge);

/* Takes the lock that guards the bridge's queue. If several threads use the queue, hold this lock around your submits.
 *
 * A presenter holds the lock during vkQueuePresentKHR, which may block. The bridge's own lock is recursive. A lock that
 * you gave in the desc does not have to be recursive.
 *
 * Thread: any. */
VGB_API void vgb_bridge_lock_queue(vgb_bridge *bridge);

/* Releases the lock that vgb_bridge_lock_queue took.
 *
 * Thread: the thread that took the lock. */
VGB_API void vgb_bridge_unlock_queue(vgb_bridge *bridge);

/* Waits for all the work on the bridge's queue. Call this before the CPU reads or writes a mapped buffer.
 *
 * The wait includes GL's work on the resources that you have handed to Vulkan. On the GL thread, the call also frees
 * everything that you destroyed earlier, and waits for GL if that is necessary.
 *
 * Errors: TIMEOUT.
 * Thread: any. */
VGB_API vgb_result vgb_bridge_finish(vgb_bridge *bridge);

/* Gives the name of a memory path, in the form that the environment variable VGB_MEMORY takes.
 *
 * Thread: any.
 * Lifetime: the string is static. */
VGB_API const char *vgb_memory_path_name(vgb_memory_path path);

/* Gives the name of a sync path, in the form that the environment variable VGB_SYNC takes.
 *
 * Thread: any.
 * Lifetime: the string is static. */
VGB_API const char *vgb_sync_path_name(vgb_sync_path path);

#endif
