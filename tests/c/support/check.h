/* Assertions for the C tests. The first failure ends the program. */

#ifndef CHECK_H_
#define CHECK_H_

#include <flashkeep/flashkeep.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

#define CHECK(condition)             check_true((condition), #condition, __FILE__, __LINE__)
#define CHECK_RESULT(call, expected) check_result((call), (expected), #call, __FILE__, __LINE__)
#define CHECK_OK(call)               CHECK_RESULT(call, FK_OK)

/* Runs a `void test(void)`. End `main` with `return check_summary();`. */
#define RUN(test) check_run(test, #test)

void check_true(bool holds, const char *text, const char *file, int line);
void check_result(int result, int expected, const char *text, const char *file, int line);
void check_run(void (*test)(void), const char *name);
int check_summary(void);

/* One byte past `pointer`. */
static inline void *misaligned(const void *pointer)
{
	return (void *)((uintptr_t)pointer + 1);
}

/* How many critical sections are open. */
extern uint32_t critical_depth;

#endif /* CHECK_H_ */
