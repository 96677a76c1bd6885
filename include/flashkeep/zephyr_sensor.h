/**
 * @file
 * @brief Readings of Zephyr's sensor API as floats that compress well.
 */

#ifndef FLASHKEEP_ZEPHYR_SENSOR_H
#define FLASHKEEP_ZEPHYR_SENSOR_H

#include <zephyr/drivers/sensor.h>

#include <flashkeep/zephyr.h>

#ifdef __cplusplus
extern "C" {
#endif

/**
 * @brief Rounds a reading to @p decimals places (halves away from zero) and makes it a float.
 *
 * The log stores the float nearest to a short decimal in a few bits. sensor_value_to_float()
 * rounds twice, so it often gives a neighbour of that float instead. This gives the nearest
 * whenever the digits, without the point, are at most 16,777,216.
 *
 * @param value The reading.
 * @param decimals 0 to 6; more counts as 6.
 */
float fk_sensor_value_to_float(const struct sensor_value *value, unsigned int decimals);

/** @brief The sample of a log's child @p node for a pointer to a `struct sensor_value`. */
#define FK_DT_SENSOR_SAMPLE(node, reading)                                                         \
	((fk_sample_t){FK_DT_CHANNEL(node),                                                        \
		       fk_sensor_value_to_float(reading, FK_DT_DECIMALS(node))})

#ifdef __cplusplus
}
#endif

#endif /* FLASHKEEP_ZEPHYR_SENSOR_H */
