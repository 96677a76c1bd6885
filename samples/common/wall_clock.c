#include <time.h>

#include <flashkeep/zephyr_forward.h>
#include <zephyr/shell/shell.h>
#include <zephyr/sys/clock.h>

#include "wall_clock.h"

static const struct device *guarded_log;

static int set(int64_t time_ms)
{
	const struct timespec time = {.tv_sec = DIV_ROUND_UP(time_ms, MSEC_PER_SEC)};

	return sys_clock_settime(SYS_CLOCK_REALTIME, &time);
}

int wall_clock_resume(const struct device *log)
{
	int64_t last_ms;
	int result = fk_store_last_good_time(log, &last_ms);

	guarded_log = log;
	if (result == 0 && last_ms != FK_NO_TIME && last_ms >= wall_clock_now()) {
		result = set(last_ms + 1);
	}
	return result;
}

int64_t wall_clock_now(void)
{
	struct timespec time = {0};

	(void)sys_clock_gettime(SYS_CLOCK_REALTIME, &time);
	/* Whole seconds at a steady rate take a bit each in the log; jitter would take more. */
	return (int64_t)time.tv_sec * MSEC_PER_SEC;
}

#ifdef CONFIG_SHELL
static int set_from_shell(const struct shell *sh, size_t argc, char **argv)
{
	int64_t time_ms;

	if (fk_parse_time(argv[1], DATE_STYLE_ISO, &time_ms) != 0 || time_ms < 0) {
		shell_error(sh, "error: %s is not a time from 1970 on", argv[1]);
		return -EINVAL;
	}

	/* Otherwise the clock guard would take the correction for a fault. */
	int result = fk_store_accept_time(guarded_log, time_ms);

	if (result != 0) {
		shell_error(sh, "error: the log cannot take the time: %d", result);
		return result;
	}
	return set(time_ms);
}

SHELL_CMD_ARG_REGISTER(clock, NULL, "Set the clock: TIME (ISO 8601 or Unix seconds)",
		       set_from_shell, 2, 0);
#endif
