/* The formats that a producer offers, and its agreement with the receivers on one of them. All need the node's lock. */
#ifndef VGB_PIPEWIRE_OFFERS_H
#define VGB_PIPEWIRE_OFFERS_H

#include "outbound.h"

void list_offers(struct producer *producer, struct params *params);
void renew_offers(struct producer *producer);
void on_producer_param_changed(void *user, uint32_t id, const struct spa_pod *pod);

bool is_agreement_current(const struct producer *producer);

/* Whether a receiver has agreed to frames of the present shape. */
bool has_receiver(const struct producer *producer);

#endif
