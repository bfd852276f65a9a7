/* Single-byte code pages, which STEP and DXF still use. */
#ifndef TA_IO_ALIGNMENT_CODE_PAGE_H
#define TA_IO_ALIGNMENT_CODE_PAGE_H

#define NO_CHARACTER 0xFFFDU

/* The code point of a byte from 0x80 on, in a page such as "CP1250"; or NO_CHARACTER. */
unsigned character_in_page(const char *page, unsigned byte);

#endif
