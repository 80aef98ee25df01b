/* One bridge for each GL context that presents, shared by all the windows of that context. */
#ifndef LAUNCHER_BRIDGES_H
#define LAUNCHER_BRIDGES_H

#include <vgb/bridge.h>

/* Gives the bridge of the current context, and creates it if need be. Release it when the window is done with it. */
vgb_result take_bridge(void *display, void *context, vgb_bridge **out);
void release_bridge(vgb_bridge *bridge);

/* The context is being destroyed; with NULL, all of the display's contexts are. A bridge goes with its last window. */
void retire_bridges(const void *display, const void *context);

/* For a forked child. */
void forget_all_bridges(void);

#endif
