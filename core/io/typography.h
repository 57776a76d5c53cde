/* Undoing what word processors, web pages and chats do to the layout of pasted text. Each
 * function works in place and keeps the numbers of the lines. */
#ifndef HV_TYPOGRAPHY_H
#define HV_TYPOGRAPHY_H

#include "core/io/buffer.h"

/* Every kind of space becomes ' ', invisible characters go, and a code fence becomes a comment. */
void hv_plain_spacing(hv_buffer *text);

/* Dashes that start list entries, curly quotes around a value, and tabs that indent nothing. */
void hv_plain_yaml_marks(hv_buffer *text);

/* JSON escapes an emoji as a pair, \uD83D\uDE80, where libyaml wants \U0001F680. */
void hv_join_surrogate_escapes(hv_buffer *text);

#endif
