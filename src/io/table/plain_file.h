/* Tells a file that can be read at no risk from a folder, a pipe or a device. */
#ifndef TA_IO_TABLE_PLAIN_FILE_H
#define TA_IO_TABLE_PLAIN_FILE_H

#include <stdbool.h>

bool is_plain_file(const char *path);

#endif
