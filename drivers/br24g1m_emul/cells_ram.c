#include <string.h>

#include "cells.h"

uint8_t *br24g1m_cells_open(void)
{
	static __noinit uint8_t cells[BR24G1M_TOTAL_SIZE];

	return memset(cells, 0xFF, sizeof(cells));
}
