#ifndef BR24G1M_EMUL_CELLS_H_
#define BR24G1M_EMUL_CELLS_H_

#include <flashkeep/br24g1m_emul.h>

#define BR24G1M_CHIPS      DT_NUM_INST_STATUS_OKAY(rohm_br24g1m)
#define BR24G1M_TOTAL_SIZE (BR24G1M_CHIPS * FK_BR24G1M_SIZE)

/* The memory of all chips, in the order of their bus addresses. Blank unless it was kept. */
uint8_t *br24g1m_cells_open(void);

#endif
