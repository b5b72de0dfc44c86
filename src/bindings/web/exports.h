/* What fractile.js calls: the public API in plain numbers, so that JavaScript need not know how C
 * lays out a struct. An instance of the module serves one file and is then dropped whole, so
 * nothing here frees. */
#ifndef FRACTILE_WEB_EXPORTS_H
#define FRACTILE_WEB_EXPORTS_H

#include <fractile/fractile.h>

#ifdef __wasm__
#define IMPORT(name) __attribute__((import_name(#name))) name
#define EXPORT(name) __attribute__((export_name(#name))) name
#else
#define IMPORT(name) name
#define EXPORT(name) name
#endif

/* JavaScript supplies this. It takes a call's results, a row of numbers at a time. */
void IMPORT(report)(const double *numbers, size_t count);

typedef struct job job;

/* Both return NULL if there is no memory. */
void *EXPORT(allocate)(size_t size);
job *EXPORT(create)(const uint8_t *data, size_t size);

const char *EXPORT(detail)(const job *self);

/* Reports the version, size, channels and depth; then, if `whole`, each of luma's leaves. */
fractile_status EXPORT(describe)(const job *self, bool whole);

/* The pixels are RGBA, and count only for FRACTILE_START_IMAGE. */
void EXPORT(choose_start)(job *self, fractile_start start, uint32_t width, uint32_t height,
                          void *pixels);

/* Reports the output's size, and the default count of iterations. */
fractile_status EXPORT(open_decoder)(job *self, double scale, uint32_t width, uint32_t height,
                                     bool filter);

/* Reports the change that the last iteration made. */
fractile_status EXPORT(step)(const job *self, int count);

/* Writes the current iterate as RGBA of 8 bits. */
fractile_status EXPORT(render)(const job *self, void *pixels);

#endif
