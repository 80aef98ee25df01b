# Ordering on Mesa's drivers for GPUs, under the race detector. See docs/maintainers/simulation.md.

if(NOT TARGET sim)
  return()
endif()

# Each stack's usual chip runs every path, as do the chips of the first lists. Those of the second run the default path.
set(swept_chips_amd-26 polaris10 renoir navi31 gfx1201)
set(swept_chips_intel-26 skl dg2 lnl)
set(sampled_chips_intel-26 bmg)
set(sampled_chips_amd polaris10 navi31)
set(sampled_chips_intel dg2 lnl)
set(sampled_chips_amd-old polaris10 renoir)
set(sampled_chips_intel-old skl dg2)
set(sampled_chips_nvk tu104)
set(sampled_chips_zink-amd gfx1201)
set(sampled_chips_zink-intel lnl)
set(sim_paths opaque_fd+semaphore_fd opaque_fd+sync_fd opaque_fd+host dma_buf+semaphore_fd dma_buf+sync_fd dma_buf+host
              copy+host)
set(sim_timings late early random)
set(sim_seed 0)

# Each run has a seed of its own. ordering_test tries every timing, and the model takes them in turn.
macro(add_ordering_runs stack chip path)
  math(EXPR sim_seed "${sim_seed} + 1")
  math(EXPR turn "${sim_seed} % 3")
  list(GET sim_timings ${turn} timing)
  string(REPLACE + ";VGB_SYNC=" settings "env;VGB_SIM_SEED=${sim_seed};VGB_MEMORY=${path}")
  add_sim_run(ordering/${path} ${stack} ${chip} ${settings} $<TARGET_FILE:ordering_test>)
  add_sim_run(model/${path} ${stack} ${chip} ${settings} VGB_SIM_TIMING=${timing} VGB_TEST_SEED=${sim_seed}
              VGB_TEST_STEPS=1000 $<TARGET_FILE:model_test>)
endmacro()

foreach(stack ${amd_stacks} ${intel_stacks} ${zink_gpu_stacks})
  usual_chip(first_chip ${stack})
  if(VGB_SANITIZE)
    add_ordering_runs(${stack} ${first_chip} opaque_fd+semaphore_fd)
    continue()
  endif()
  foreach(chip ${first_chip} ${swept_chips_${stack}})
    foreach(path ${sim_paths})
      # RADV has no modifiers before Vega.
      if(NOT (chip STREQUAL polaris10 AND path MATCHES dma_buf))
        add_ordering_runs(${stack} ${chip} ${path})
      endif()
    endforeach()
  endforeach()
  foreach(chip ${sampled_chips_${stack}})
    add_ordering_runs(${stack} ${chip} opaque_fd+semaphore_fd)
  endforeach()
  foreach(test kernel detector workarounds handoff halves external)
    add_sim_run(${test} ${stack} ${first_chip} env -u VGB_TEST_FULL $<TARGET_FILE:${test}_test>)
  endforeach()
endforeach()

if(NOT VGB_SANITIZE)
  add_sim_run(detector intel-26 lnl $<TARGET_FILE:detector_test>)
  add_sim_run(workarounds intel-26 lnl $<TARGET_FILE:workarounds_test> join*)
endif()

if(NOT VGB_SANITIZE AND TARGET vgb-info)
  add_test(NAME intel/run COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/sim/check-run $<TARGET_FILE_DIR:vgb-info>)
  set_tests_properties(intel/run PROPERTIES LABELS intel TIMEOUT 900 ENVIRONMENT VGB_SIM_BUILD=${sim_directory})
endif()

# The race detector's own check of semaphores.
if(NOT VGB_SANITIZE)
  add_sim_run(early_signal amd-26 navi21 $<TARGET_FILE:early_signal_test>)
  add_sim_run(early_signal intel-26 tgl $<TARGET_FILE:early_signal_test>)
  add_sim_run(early_signal amd-old navi21 $<TARGET_FILE:early_signal_test>)
  add_sim_run(signals intel-26 tgl $<TARGET_FILE:signals_test> *waits_for_each*)
endif()

# With VGB_QUIRKS=-fence_ends_early, this run has races.
if(NOT VGB_SANITIZE)
  add_sim_run(ordering/preempted nvk ga104 $<TARGET_FILE:ordering_test> relay_with_only_gl)
  set_property(TEST nvk/ga104/ordering/preempted APPEND PROPERTY ENVIRONMENT LD_PRELOAD=$<TARGET_FILE:preempt_zink>)
endif()
