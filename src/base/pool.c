#include "base/pool.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef union PoolBlock {
    struct {
        union PoolBlock *previous, *next;
    } link;
    long double alignment;
} PoolBlock;

typedef struct PoolHandle {
    struct PoolHandle *earlier;
    void *handle;
    void (*finish)(void *);
} PoolHandle;

static bool fits(size_t count, size_t size)
{
    return size == 0 || count <= (SIZE_MAX / 2 - sizeof(PoolBlock)) / size;
}

static void *attach(Pool *pool, PoolBlock *block)
{
    block->link.previous = pool->last;
    block->link.next = NULL;
    if (pool->last)
        pool->last->link.next = block;
    pool->last = block;
    return block + 1;
}

static void detach(Pool *pool, PoolBlock *block)
{
    if (block->link.previous)
        block->link.previous->link.next = block->link.next;
    if (block->link.next)
        block->link.next->link.previous = block->link.previous;
    else
        pool->last = block->link.previous;
}

void *pool_alloc(Pool *pool, size_t count, size_t size)
{
    PoolBlock *block = fits(count, size) ? calloc(1, sizeof *block + count * size) : NULL;
    pool->failed |= !block;
    return block ? attach(pool, block) : NULL;
}

void *pool_resize(Pool *pool, void *memory, size_t count, size_t size)
{
    if (!memory || !fits(count, size))
        return pool_alloc(pool, count, size);
    PoolBlock *old = (PoolBlock *)memory - 1;
    detach(pool, old);
    PoolBlock *block = realloc(old, sizeof *block + count * size);
    if (block)
        return attach(pool, block);
    attach(pool, old);
    pool->failed = true;
    return NULL;
}

char *pool_copy_text(Pool *pool, const char *text)
{
    size_t size = strlen(text) + 1;
    char *copy = pool_alloc(pool, size, 1);
    return copy ? memcpy(copy, text, size) : NULL;
}

void *pool_own(Pool *pool, void *handle, void (*finish)(void *))
{
    if (!handle)
        return NULL;
    PoolHandle *entry = POOL_NEW(pool, PoolHandle, 1);
    if (!entry) {
        finish(handle);
        return NULL;
    }
    *entry = (PoolHandle){pool->handles, handle, finish};
    pool->handles = entry;
    return handle;
}

void pool_release(Pool *pool, void *memory)
{
    if (!memory)
        return;
    PoolBlock *block = (PoolBlock *)memory - 1;
    detach(pool, block);
    free(block);
}

void pool_adopt(Pool *pool, Pool *from)
{
    PoolHandle **end = &from->handles;
    while (*end)
        end = &(*end)->earlier;
    *end = pool->handles;
    pool->handles = from->handles;
    from->handles = NULL;
    while (from->last) {
        PoolBlock *block = from->last;
        detach(from, block);
        attach(pool, block);
    }
}

void pool_free(Pool *pool)
{
    for (PoolHandle *entry = pool->handles; entry; entry = entry->earlier)
        entry->finish(entry->handle);
    for (PoolBlock *block = pool->last, *previous = NULL; block; block = previous) {
        previous = block->link.previous;
        free(block);
    }
    if (pool->owner)
        pool->owner->failed |= pool->failed;
    *pool = (Pool){.owner = pool->owner};
}

bool pool_reserve(Pool *pool, void *items, size_t *capacity, size_t needed, size_t size)
{
    if (needed <= *capacity)
        return true;
    size_t grown = *capacity + *capacity / 2 + 8;
    grown = grown > needed ? grown : needed;
    void *memory = NULL;
    memcpy(&memory, items, sizeof memory);
    memory = pool_resize(pool, memory, grown, size);
    if (!memory)
        return false;
    memcpy(items, &memory, sizeof memory);
    *capacity = grown;
    return true;
}
