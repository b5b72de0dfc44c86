#include "commands/svg.h"

#include <math.h>

void begin_svg(FILE *svg, int width, int height)
{
    fprintf(svg,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
            "viewBox=\"0 0 %d %d\" font-family=\"sans-serif\" font-size=\"13\" fill=\"#222\">\n"
            "<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n",
            width, height, width, height);
}

double tick_step(double span, int most_steps)
{
    const double least_step = span / most_steps;
    const double decade = pow(10, floor(log10(least_step))), ratio = least_step / decade;
    if (ratio > 5)
        return 10 * decade;
    return (ratio <= 2 ? 2 : 5) * decade;
}
