/* The logger of a log node, for instances.c. */

#ifndef FLASHKEEP_INSTANCES_LOGGER_H
#define FLASHKEEP_INSTANCES_LOGGER_H

#include "forward/forward.h"

/* clang-format off */

#define FORWARD_CLOCK_POLICY(node)                                                                 \
	DT_ENUM_IDX_OR(node, clock_policy,                                                         \
		       (IS_ENABLED(CONFIG_FLASHKEEP_CLOCK_GUARD) ? FK_CLOCK_REFUSE : FK_CLOCK_OFF))

#define FORWARD_REQUIRE(node, condition, message)                                                  \
	BUILD_ASSERT(condition, DT_NODE_PATH(node) ": " message);

#define FORWARD_WITH_LOGGER(node, name)                                                            \
	FORWARD_REQUIRE(node, IS_ENABLED(CONFIG_FLASHKEEP_FORWARD),                                \
			"`store-and-forward` needs CONFIG_FLASHKEEP_FORWARD")                      \
	FORWARD_REQUIRE(node, DT_NODE_HAS_PROP(node, records),                                     \
			"`store-and-forward` needs `records`")                                     \
	FORWARD_REQUIRE(node, IS_ENABLED(CONFIG_FLASHKEEP_CLOCK_GUARD) ||                          \
			      FORWARD_CLOCK_POLICY(node) == FK_CLOCK_OFF,                          \
			"`clock-policy` needs CONFIG_FLASHKEEP_CLOCK_GUARD")                       \
	FORWARD_REQUIRE(node, DT_PROP_OR(node, retention_days, 0) <= UINT16_MAX,                   \
			"`retention-days` is at most 65535")                                       \
	FORWARD_REQUIRE(node, DT_PROP_OR(node, uplink_history, 0) <= UINT8_MAX,                    \
			"`uplink-history` is at most 255")                                         \
	static struct fk_forward_data UTIL_CAT(name, _data);                                       \
	static const struct fk_forward name = {                                                    \
		.config = {                                                                        \
			.reset_code = DT_PROP_OR(node, reset_code, NULL),                          \
			.max_step_s = DT_PROP_OR(node, max_clock_step_seconds, 31 * 86400),        \
			.daily_cap = DT_PROP_OR(node, daily_cap_bytes, 0),                         \
			.retention_days = DT_PROP_OR(node, retention_days, 7),                     \
			.clock_policy = FORWARD_CLOCK_POLICY(node),                                \
			.uplinks = DT_PROP_OR(node, uplink_history, 16),                           \
			.refuse_when_full = DT_PROP(node, refuse_when_full),                       \
			.no_boot_count = DT_PROP(node, no_boot_count),                             \
		},                                                                                 \
		.data = &UTIL_CAT(name, _data),                                                    \
	};

/* A policy that is silently ignored would lose data. */
#define FORWARD_WITHOUT_LOGGER(node)                                                               \
	FORWARD_REQUIRE(node,                                                                      \
		!(DT_NODE_HAS_PROP(node, clock_policy) || DT_PROP(node, refuse_when_full) ||       \
		  DT_NODE_HAS_PROP(node, max_clock_step_seconds) ||                                \
		  DT_NODE_HAS_PROP(node, daily_cap_bytes) || DT_PROP(node, no_boot_count) ||       \
		  DT_NODE_HAS_PROP(node, retention_days) || DT_NODE_HAS_PROP(node, reset_code) ||  \
		  DT_NODE_HAS_PROP(node, uplink_history)),                                         \
		"one of its properties needs `store-and-forward`")

/* Defines a `struct fk_forward` called `name` if the node asks for one. */
#define FORWARD_DEFINE(node, name)                                                                 \
	COND_CODE_1(DT_PROP(node, store_and_forward),                                              \
		    (FORWARD_WITH_LOGGER(node, name)), (FORWARD_WITHOUT_LOGGER(node)))

/* clang-format on */

#endif /* FLASHKEEP_INSTANCES_LOGGER_H */
