/* Starts `main` on an emulated Cortex-M, and gives its result to QEMU as the exit status. */

#include <stdint.h>

#define SYS_EXIT_EXTENDED 0x20
#define APPLICATION_EXIT  0x20026
#define STATUS_FAULT      70

extern uint32_t stack_top[];

int main(void);
void initialise_monitor_handles(void);

static void leave(int status)
{
	const uint32_t arguments[] = {APPLICATION_EXIT, status};
	register uint32_t operation __asm__("r0") = SYS_EXIT_EXTENDED;
	register const uint32_t *block __asm__("r1") = arguments;

	__asm__ volatile("bkpt 0xAB" : "+r"(operation) : "r"(block) : "memory");
}

/* QEMU has loaded the data and zeroed the rest of RAM. */
void reset(void)
{
/* The C library's streams would count as code of a program that is being measured. */
#ifndef SILENT
	initialise_monitor_handles();
#endif
	leave(main());
}

static void fault(void)
{
	leave(STATUS_FAULT);
}

/* The library's panic handler calls this. The linker drops it unless a panic is reachable. */
__attribute__((section(".text.abort"))) void abort(void)
{
	for (;;) {
		fault();
	}
}

__attribute__((section(".vectors"), used)) static const struct {
	uint32_t *stack;
	void (*handlers[3])(void);
} vectors = {stack_top, {reset, fault, fault}};
