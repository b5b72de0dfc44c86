/* What the plots share. */
#ifndef CLI_COMMANDS_SVG_H
#define CLI_COMMANDS_SVG_H

#include <stdio.h>

/* The opening tag, and a white page. */
void begin_svg(FILE *svg, int width, int height);

/* The least of 2, 5 and 10 times a power of ten that divides the span into at most `most_steps`. */
double tick_step(double span, int most_steps);

#endif
