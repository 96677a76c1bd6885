/* Configures the node unless it is provisioned, and prints its state. */

#include <zephyr/bluetooth/bluetooth.h>
#include <zephyr/bluetooth/gatt.h>
#include <zephyr/bluetooth/mesh.h>
#include <zephyr/settings/settings.h>

#include "node.h"

/* What the frame of an interrupt and another flash driver may need. */
#define STACK_MARGIN 128

static struct bt_gatt_attr attributes[] = {BT_GATT_PRIMARY_SERVICE(BT_UUID_BAS)};
static struct bt_gatt_service service = BT_GATT_SERVICE(attributes);

#ifdef CONFIG_INIT_STACKS
static void check_stack(const struct k_thread *thread, void *unused)
{
	size_t room;

	MUST(k_thread_stack_space_get(thread, &room));
	printk("%s: %zu of %zu bytes of stack\n", thread->name, thread->stack_info.size - room,
	       thread->stack_info.size);
	MUST(room < STACK_MARGIN);
}
#endif

int main(void)
{
	MUST(bt_enable(NULL));
	node_init();
	MUST(settings_load());
	if (!bt_mesh_is_provisioned()) {
		node_configure();
		/* The host saves the new hash of its database on its long work queue. */
		MUST(bt_gatt_service_register(&service));
	}
	k_sleep(K_SECONDS(6));
	node_print();
#ifdef CONFIG_INIT_STACKS
	/* Mesh reads its keys from within this, which is the deepest that loading goes. */
	MUST(settings_load());
	k_thread_foreach_unlocked(check_stack, NULL);
	printk("every stack has room\n");
#endif
	return 0;
}
