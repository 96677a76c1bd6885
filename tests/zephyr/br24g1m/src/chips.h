#ifndef CHIPS_H_
#define CHIPS_H_

#include <flashkeep/br24g1m_emul.h>

static const struct emul *const chips[] = {
	EMUL_DT_GET(DT_NODELABEL(fk_eeprom0)),
	EMUL_DT_GET(DT_NODELABEL(fk_eeprom1)),
	EMUL_DT_GET(DT_NODELABEL(fk_eeprom2)),
	EMUL_DT_GET(DT_NODELABEL(fk_eeprom3)),
};

#endif
