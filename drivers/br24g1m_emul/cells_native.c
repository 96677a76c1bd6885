#include <cmdline.h>
#include <posix_native_task.h>

#include "cells.h"
#include "host_file.h"

static char *path;

uint8_t *br24g1m_cells_open(void)
{
	return br24g1m_host_map(path, BR24G1M_TOTAL_SIZE);
}

static void add_option(void)
{
	static struct args_struct_t options[] = {
		{
			.option = "br24g1m",
			.name = "path",
			.type = 's',
			.dest = &path,
			.descript = "File that keeps the contents of the emulated BR24G1M chips",
		},
		ARG_TABLE_ENDMARKER,
	};

	native_add_command_line_opts(options);
}

NATIVE_TASK(add_option, PRE_BOOT_1, 1);
