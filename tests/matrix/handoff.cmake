# Hand-offs, on every path of every stack.

on_every_path(sync ALL_QUICK)
on_every_path(handoff)
on_every_path(halves)
on_every_path(model)
on_stacks(lists ${main_stacks})

# The guest is slow, so it has only the paths that no other stack has.
set(every_guest_path ${paths_dmabuf})
set(paths_dmabuf dma_buf+sync_fd)
on_every_path(submit)
set(paths_dmabuf dma_buf+host)
on_every_path(share_group)
set(paths_dmabuf ${every_guest_path})
# llvmpipe's sync fds do not survive other GL threads; see docs/quirks.md.
add_run(share_group/sync_fd dmabuf env VGB_SYNC=sync_fd $<TARGET_FILE:share_group_test> two_*)

if(NOT VGB_SANITIZE)
  on_usual_chips(submit a_frame*)
endif()

on_path(sync dmabuf-26 dma_buf+sync_fd)
on_path(handoff dmabuf-26 dma_buf+sync_fd)

foreach(stack system zink zink-new angle)
  on_stacks(signals ${stack})
  on_stacks(destroy ${stack})
  on_stacks(growth ${stack})
endforeach()
on_stacks(destroy mesa-new mesa-26)
add_run(destroy/glx system ${with_display} env VGB_TEST_GLX=1 $<TARGET_FILE:destroy_test>)
