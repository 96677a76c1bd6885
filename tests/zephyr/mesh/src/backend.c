/* With --nvs, the settings are on Zephyr's NVS, in the partition that flashkeep leaves alone. */

#include <cmdline.h>
#include <posix_native_task.h>

int nvs_backend_init(void);
int __real_settings_backend_init(void);

static bool on_nvs;

int __wrap_settings_backend_init(void)
{
	return on_nvs ? nvs_backend_init() : __real_settings_backend_init();
}

static void add_option(void)
{
	static struct args_struct_t options[] = {
		{.is_switch = true, .option = "nvs", .type = 'b', .dest = &on_nvs, .descript = ""},
		ARG_TABLE_ENDMARKER,
	};

	native_add_command_line_opts(options);
}

NATIVE_TASK(add_option, PRE_BOOT_1, 1);
