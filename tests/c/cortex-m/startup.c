/* Starts `main` on an emulated Cortex-M, and gives its result to QEMU as the exit status. */

#include <stddef.h>
#include <stdint.h>

#define SYS_EXIT_EXTENDED 0x20
#define APPLICATION_EXIT  0x20026
#define STATUS_FAULT      70

extern uint32_t stack_top[];

int main(void);
/* Linked only into programs that print. */
__attribute__((weak)) void initialise_monitor_handles(void);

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
	if (initialise_monitor_handles != NULL) {
		initialise_monitor_handles();
	}
	leave(main());
}

static void fault(void)
{
	leave(STATUS_FAULT);
}

__attribute__((section(".vectors"), used)) static const struct {
	uint32_t *stack;
	void (*handlers[3])(void);
} vectors = {stack_top, {reset, fault, fault}};
