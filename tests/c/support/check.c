#include "check.h"

#include <stdio.h>
#include <stdlib.h>

static int passed;
static const char *running = "main";

uint32_t critical_depth;

static void fail(const char *text, const char *file, int line)
{
	printf("%s:%d: %s failed at: %s\n%d passed, 1 failed\n", file, line, running, text, passed);
	exit(EXIT_FAILURE);
}

void check_true(bool holds, const char *text, const char *file, int line)
{
	if (!holds) {
		fail(text, file, line);
	}
}

void check_result(int result, int expected, const char *text, const char *file, int line)
{
	if (result != expected) {
		printf("got %d (%s), expected %d (%s)\n", result, fk_strerror(result), expected,
		       fk_strerror(expected));
		fail(text, file, line);
	}
}

void check_run(void (*test)(void), const char *name)
{
	running = name;
	test();
	CHECK(critical_depth == 0);
	passed++;
}

int check_summary(void)
{
	printf("%d passed, 0 failed\n", passed);
	return EXIT_SUCCESS;
}

uint32_t fk_critical_enter(void)
{
	return critical_depth++;
}

void fk_critical_exit(uint32_t key)
{
	CHECK(--critical_depth == key);
}
