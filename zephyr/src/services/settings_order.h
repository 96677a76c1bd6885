/*
 * The order of a load. Bluetooth Mesh reads some settings in the light of others, so those are
 * looked up by name before or after the one sweep that offers the rest.
 */

#ifndef FLASHKEEP_SETTINGS_ORDER_H
#define FLASHKEEP_SETTINGS_ORDER_H

#include <stdlib.h>
#include <string.h>

#include <zephyr/kernel.h>

#define FK_LABEL_PREFIX      "bt/mesh/Va/"
#define FK_ORDERED_NAME_SIZE sizeof(FK_LABEL_PREFIX "ffff")

/* The labels of virtual addresses come first: subscriptions and publications point to them. */
#define FK_LABELS COND_CODE_1(CONFIG_BT_MESH, (CONFIG_BT_MESH_LABEL_COUNT), (0))

/* NULL is the sweep. */
static const char *const fk_order[] = {
#ifdef CONFIG_BT_MESH
	/* A subnet authenticates its beacon with the IV index as it loads. */
	"bt/mesh/IV",
	/* The private proxy is refused while the plain one is on, as it is by default. */
	"bt/mesh/Cfg", NULL,
	/* It needs its subnet, and a feature that loads after it would send a heartbeat. */
	"bt/mesh/HBPub",
	/* It holds the lowest free address, below which nodes are refused. */
	IF_ENABLED(CONFIG_BT_MESH_CDB, ("bt/mesh/cdb/Net", ))
#else
	NULL,
#endif
};

#define FK_LOAD_STEPS (FK_LABELS + ARRAY_SIZE(fk_order))

/* The name to load at a step, or NULL for the sweep. */
static inline const char *fk_load_step(int step, char buffer[FK_ORDERED_NAME_SIZE])
{
	if (FK_LABELS == 0 || step >= FK_LABELS) {
		return fk_order[step - FK_LABELS];
	}
	snprintk(buffer, FK_ORDERED_NAME_SIZE, FK_LABEL_PREFIX "%x", (uint16_t)step);
	return buffer;
}

/* Whether the name has a step of its own. */
static inline bool fk_is_ordered(const char *name)
{
	ARRAY_FOR_EACH(fk_order, step) {
		if (fk_order[step] != NULL && strcmp(name, fk_order[step]) == 0) {
			return true;
		}
	}
	return FK_LABELS > 0 && strncmp(name, FK_LABEL_PREFIX, strlen(FK_LABEL_PREFIX)) == 0 &&
	       strtol(&name[strlen(FK_LABEL_PREFIX)], NULL, 16) < FK_LABELS;
}

#endif /* FLASHKEEP_SETTINGS_ORDER_H */
