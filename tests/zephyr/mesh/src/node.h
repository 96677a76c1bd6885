/* A provisioner with a state in each setting that Mesh reads in the light of another. */

#ifndef NODE_H
#define NODE_H

#include <zephyr/kernel.h>

#define MUST(call)                                                                                 \
	do {                                                                                       \
		int failure = call;                                                                \
		if (failure != 0) {                                                                \
			printk("%s gave %d\n", #call, failure);                                    \
			k_panic();                                                                 \
		}                                                                                  \
	} while (false)

void node_init(void);
void node_configure(void);
/* Each line starts with "state: ". */
void node_print(void);

#endif
