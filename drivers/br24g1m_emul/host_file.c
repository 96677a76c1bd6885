/* Built into the native_sim runner, against the host's C library. */

#undef _DEFAULT_SOURCE
#define _DEFAULT_SOURCE /* for MAP_ANONYMOUS */

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>

#include <nsi_tracing.h>

#include "host_file.h"

static void *map_file(const char *path, unsigned long size)
{
	FILE *file = fopen(path, "a+b");
	void *cells = MAP_FAILED;

	if (file == NULL) {
		return MAP_FAILED;
	}
	if (fseek(file, 0, SEEK_END) == 0) {
		for (long length = ftell(file); length < (long)size; length++) {
			fputc(0xFF, file);
		}
		if (fflush(file) == 0 && !ferror(file)) {
			cells = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, fileno(file),
				     0);
		}
	}
	fclose(file);
	return cells;
}

static void *map_blank(unsigned long size)
{
	void *cells = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	return cells == MAP_FAILED ? cells : memset(cells, 0xFF, size);
}

void *br24g1m_host_map(const char *path, unsigned long size)
{
	void *cells = path != NULL ? map_file(path, size) : map_blank(size);

	if (cells == MAP_FAILED) {
		nsi_print_error_and_exit("Cannot keep the BR24G1M contents in %s: %s\n",
					 path != NULL ? path : "memory", strerror(errno));
	}
	return cells;
}
