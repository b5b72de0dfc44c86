/* The symbols that come before the leaves. */
#ifndef FR_FORMAT_HEADER_H
#define FR_FORMAT_HEADER_H

#include "format/model.h"
#include "format/syntax.h"

/* The rules and the iteration count. */
void fr_code_rules(fr_coder *coder, fr_code *code);

/* Gives a code with those, which owns nothing. */
fr_code fr_code_from_rules(fr_coder *coder, const fr_payload *payload);

/* A plane's steps, and how it is finished. */
void fr_code_plane_header(fr_coder *coder, const fr_rules *rules, fr_plane_code *plane);

/* The rules and every plane's header, which make up the first stream. */
void fr_code_header(fr_coder *coder, fr_code *code);

int fr_code_filter_weight(fr_coder *coder, int weight);

#endif
