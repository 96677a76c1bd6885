/* Configures the node unless it is provisioned, and prints its state. */

#include <zephyr/bluetooth/bluetooth.h>
#include <zephyr/bluetooth/gatt.h>
#include <zephyr/bluetooth/mesh.h>
#include <zephyr/settings/settings.h>
#include <zephyr/sys/reboot.h>

#include "node.h"

/* For an interrupt's frame with the FPU, and for a real flash driver. */
#define STACK_MARGIN 256

static struct bt_gatt_attr attributes[] = {BT_GATT_PRIMARY_SERVICE(BT_UUID_BAS)};
static struct bt_gatt_service service = BT_GATT_SERVICE(attributes);

#ifdef CONFIG_INIT_STACKS
static void check_stack(const struct k_thread *thread, void *tight)
{
	size_t room;

	MUST(k_thread_stack_space_get(thread, &room));
	printk("%s: %zu of %zu bytes of stack\n", thread->name, thread->stack_info.size - room,
	       thread->stack_info.size);
	/* The idle thread is small by design. */
	*(int *)tight += room < STACK_MARGIN && thread->base.prio != K_IDLE_PRIO;
}

/* The first boot saves, and the second loads. */
static void check_stacks(bool first_boot)
{
	int tight = 0;

	k_thread_foreach_unlocked(check_stack, &tight);
	MUST(tight);
	if (first_boot) {
		sys_reboot(SYS_REBOOT_WARM);
	}
	printk("every stack has room\n");
}
#endif

int main(void)
{
	MUST(bt_enable(NULL));
	node_init();
	MUST(settings_load());

	bool first_boot = !bt_mesh_is_provisioned();

	if (first_boot) {
		node_configure();
		/* The host saves the new hash of its database on its long work queue. */
		MUST(bt_gatt_service_register(&service));
	}
	k_sleep(K_SECONDS(6));
	node_print();
	IF_ENABLED(CONFIG_INIT_STACKS, (check_stacks(first_boot);))
	return 0;
}
