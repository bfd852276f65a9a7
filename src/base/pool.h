/* Memory that is released all at once, so that early returns cannot leak. */
#ifndef TA_BASE_POOL_H
#define TA_BASE_POOL_H

#include <stdbool.h>
#include <stddef.h>

/* Start from {0}. `failed` stays set after any failure: allocate several blocks, then check. */
typedef struct Pool {
    struct Pool *owner; /* of a scratch pool: it inherits `failed` when this one is freed */
    union PoolBlock *last;
    struct PoolHandle *handles;
    bool failed;
} Pool;

/* Zeroed; NULL on failure. */
void *pool_alloc(Pool *pool, size_t count, size_t size);
/* Like realloc: new bytes are not zeroed, and on failure the old block stays valid. */
void *pool_resize(Pool *pool, void *memory, size_t count, size_t size);
char *pool_copy_text(Pool *pool, const char *text);
/* Has `finish` called on a foreign handle when the pool is freed, latest first. Returns the
 * handle, or NULL if it is NULL or had to be finished at once for want of memory. */
void *pool_own(Pool *pool, void *handle, void (*finish)(void *));
void pool_release(Pool *pool, void *memory);
/* Moves every block of `from` into `pool`. */
void pool_adopt(Pool *pool, Pool *from);
void pool_free(Pool *pool);

/* Makes room for `needed` items in the array whose pointer is stored at `items`. */
bool pool_reserve(Pool *pool, void *items, size_t *capacity, size_t needed, size_t size);

#define POOL_NEW(pool, type, count) ((type *)pool_alloc(pool, count, sizeof(type)))

/* A growing array; start from {0}. */
#define LIST(type)                                                                                 \
    struct {                                                                                       \
        type *items;                                                                               \
        size_t count, capacity;                                                                    \
    }
#define LIST_RESERVE(pool, list, needed)                                                           \
    pool_reserve(pool, &(list).items, &(list).capacity, needed, sizeof *(list).items)
#define LIST_PUSH(pool, list, item)                                                                \
    (LIST_RESERVE(pool, list, (list).count + 1) && ((list).items[(list).count++] = (item), true))

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

#endif
