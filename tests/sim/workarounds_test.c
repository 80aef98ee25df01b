/* That each workaround for ordering is needed: with its quirk off, the race detector finds the driver's fault. */
#include "core/bridge_state.h"
#include "partner.h"
#include "relay.h"
#include "scenarios.h"
#include "work.h"

#include <stdlib.h>

static struct rig *open_rig(void **state, vgb_sync_path path) {
    return *state = rig_open(&(const struct rig_options){.bridge.sync_path = path, .is_unvalidated = true});
}

static struct sim_faults faults_without(struct rig *rig, enum quirk quirk, scenario *run) {
    assert_true(rig->bridge->pair.quirks.has[quirk]);
    rig->bridge->pair.quirks.has[quirk] = false;
    const struct sim_faults faults = faults_of(rig, run);
    print_message("%u races and %u waits with no signal\n", faults.races, faults.lost_waits);
    rig->bridge->pair.quirks.has[quirk] = true;
    return faults;
}

static void join_before_signal(void **state) {
    require(INTEL);
    assert_int_not_equal(
        faults_without(open_rig(state, VGB_SYNC_SEMAPHORE_FD), QUIRK_JOIN_BEFORE_SIGNAL, take_turns).races, 0);
}

static void reimport_before_wait(void **state) {
    require(AMD | OLD_MESA);
    assert_int_not_equal(
        faults_without(open_rig(state, VGB_SYNC_SEMAPHORE_FD), QUIRK_REIMPORT_BEFORE_WAIT, take_turns).races, 0);
}

static void wait_needs_work(void **state) {
    struct rig *const rig = open_rig(state, VGB_SYNC_SEMAPHORE_FD);
    /* Its workaround is work too. */
    rig->bridge->pair.quirks.has[QUIRK_UPLOADS_OVERTAKE_WAITS] = false;
    assert_int_not_equal(faults_without(rig, QUIRK_WAIT_NEEDS_WORK, work_in_second_context).races, 0);
}

/* Zink 26 is right here, and keeps the workaround for the sake of its earlier releases. */
static void fence_needs_work(void **state) {
    if (!stack_has(AMD))
        require(INTEL);
    assert_int_not_equal(
        faults_without(open_rig(state, VGB_SYNC_SYNC_FD), QUIRK_FENCE_NEEDS_WORK, work_in_second_context).races, 0);
}

static void upload_into_a_buffer(struct rig *rig) {
    const vgb_item item = new_item(rig, true);
    for (uint32_t frame = 0; frame < 8; frame++) {
        write_frame(rig, VGB_SIDE_VULKAN, item, frame, 0);
        assert_ok(vgb_to_gl(rig->bridge, &item, 1));
        glNamedBufferSubData(vgb_buffer_gl(item.buffer), 0, sizeof frame, &frame);
        assert_ok(vgb_to_vulkan(rig->bridge, &item, 1));
    }
    destroy_item(item);
}

static void uploads_overtake_waits(void **state) {
    require(NVK);
    struct rig *const rig = open_rig(state, VGB_SYNC_SEMAPHORE_FD);
    assert_int_not_equal(faults_without(rig, QUIRK_UPLOADS_OVERTAKE_WAITS, upload_and_download).races, 0);
}

/* No workaround helps, since Zink takes a range that GL has never written to be idle. docs/quirks.md warns of it. */
static void zink_still_lets_uploads_into_buffers_overtake_waits(void **state) {
    require(ZINK);
    assert_int_not_equal(faults_of(open_rig(state, VGB_SYNC_SEMAPHORE_FD), upload_into_a_buffer).races, 0);
}

/* iris's idle queues wait on a semaphore much later, when Vulkan may have reset it. */
static void submit_thread_also_keeps_outside_semaphores_from_iris(void **state) {
    require(INTEL);
    assert_int_not_equal(faults_without(open_rig(state, VGB_SYNC_SEMAPHORE_FD), QUIRK_SUBMIT_THREAD, relay).lost_waits,
                         0);
}

static void submit_thread(void **state) {
    /* Zink's Vulkan driver waits for the submit by itself, so there the gate would only block GL. */
    if (!stack_has(AMD))
        require(INTEL);
    /* This one acts when the bridge is made. */
    setenv("VGB_QUIRKS", "-submit_thread", 1);
    struct rig *const rig = open_rig(state, VGB_SYNC_SEMAPHORE_FD);
    unsetenv("VGB_QUIRKS");
    const vgb_item item = new_item(rig, false);
    assert_round_trip(rig, item, 1);
    sim_kernel()->expect_faults();
    close_gate(rig);
    write_frame(rig, VGB_SIDE_VULKAN, item, 2, 0);
    assert_ok(vgb_to_gl(rig->bridge, &item, 1));
    write_frame(rig, VGB_SIDE_GL, item, 3, 0);
    flush_gl_to_kernel(rig);
    open_gate(rig);
    assert_int_not_equal(sim_kernel()->take_faults().races, 0);
}

int main(int argc, char **argv) {
    be_partner_if_asked(argc, argv);
    const struct CMUnitTest tests[] = {
        OWN_RIG_TEST(join_before_signal),
        OWN_RIG_TEST(reimport_before_wait),
        OWN_RIG_TEST(wait_needs_work),
        OWN_RIG_TEST(fence_needs_work),
        OWN_RIG_TEST(uploads_overtake_waits),
        OWN_RIG_TEST(zink_still_lets_uploads_into_buffers_overtake_waits),
        OWN_RIG_TEST(submit_thread_also_keeps_outside_semaphores_from_iris),
        OWN_RIG_TEST(submit_thread),
    };
    const int failures = RUN_TESTS(tests, argc, argv);
    dismiss_partner();
    return failures;
}
