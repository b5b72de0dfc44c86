/* Reads any bytes as an .ifs file, and draws a thumbnail of what it finds. */
#include <fractile/attractor.h>
#include <math.h>

#include "parsers.h"

static void check_system(const fractile_ifs_file *file, const fractile_ifs *system)
{
    require(system->map_count > 0 && fractile_ifs_find(file, system->name));
    double total = 0;
    for (size_t i = 0; i < system->map_count; i++)
        total += system->maps[i].probability;
    require(fabs(total - 1) < 1e-6);
}

static void draw(fractile_context *context, const fractile_ifs *system, size_t variant)
{
    fractile_render_settings settings;
    fractile_render_defaults(&settings);
    settings.width = 9;
    settings.height = 7;
    settings.points = 100;
    settings.method = (fractile_render_method)(variant % 3);
    settings.iterations = (int)(variant % 4) - 1;
    fractile_image image;
    const fractile_status status = fractile_render(context, system, &settings, &image);
    require(status == FRACTILE_OK || status == FRACTILE_ERROR_ARGUMENT);
    fractile_image_free(&image);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fractile_context *context = fuzz_context();
    fractile_ifs_file *file = NULL;
    if (fractile_ifs_parse(context, data, size, &file) == FRACTILE_OK) {
        for (size_t i = 0; i < file->system_count; i++)
            check_system(file, &file->systems[i]);
        /* Drawing costs far more than parsing, so few inputs go on to it. */
        if (size % 5 == 0 && file->systems->map_count <= 8)
            draw(context, file->systems, size / 5);
    } else {
        require(!file && *fractile_detail(context));
    }
    fractile_ifs_file_free(file);
    fractile_context_destroy(context);
    return 0;
}
