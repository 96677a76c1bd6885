/* Flash in RAM with the geometry of an nRF52. Its driver calls nothing of the C library. */

#ifndef NOR_H_
#define NOR_H_

#include <flashkeep/flashkeep.h>

/* Two ranges of eight blocks. They start as zeros, so a store has to format them. */
extern const fk_medium_t log_medium, records_medium;

/* Ticks of the board's timer since `clock_start`, less those spent in the driver. */
void clock_start(void);
uint32_t clock_ticks(void);

#endif /* NOR_H_ */
