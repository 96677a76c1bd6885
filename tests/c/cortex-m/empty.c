/* The least that links: the scripts name the library's functions to the linker themselves. */

#include <flashkeep/flashkeep.h>

uint32_t fk_critical_enter(void)
{
	return 0;
}

void fk_critical_exit(uint32_t key)
{
	(void)key;
}

int main(void)
{
	return 0;
}
