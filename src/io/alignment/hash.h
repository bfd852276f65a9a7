/* A hash of numbers that survives their being stored. Stored files depend on how it is computed. */
#ifndef TA_IO_ALIGNMENT_HASH_H
#define TA_IO_ALIGNMENT_HASH_H

#include <math.h>
#include <stdint.h>

#define FNV_START 2166136261U /* the 32-bit FNV-1a hash */
#define FNV_PRIME 16777619U
/* Of a unit. Formats change a number's last digits, so it is rounded where no round number lies. */
#define ROUNDING_EDGE 0.381966011

/* Adds a number of whole units. All that are no number, or absurdly large, count as one. */
static inline uint32_t hash_number(uint32_t hash, double units)
{
    uint64_t whole =
        fabs(units) < 1e18 ? (uint64_t)(int64_t)floor(units + ROUNDING_EDGE) : INT64_MAX;
    for (int shift = 0; shift < 64; shift += 8)
        hash = (hash ^ (uint8_t)(whole >> shift)) * FNV_PRIME;
    return hash;
}

#endif
