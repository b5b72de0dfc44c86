#include "commands/fit.h"
#include "commands/text_output.h"
#include "console.h"
#include "image/picture.h"

static const char *const foreground_names[] = {"auto", "dark", "light", "opaque"};

static void print_system(FILE *stream, const void *subject)
{
    const fractile_ifs *system = subject;
    fputs("; In pixels from the picture's lower left corner\nshape {\n", stream);
    for (size_t i = 0; i < system->map_count; i++) {
        const fractile_ifs_map *map = &system->maps[i];
        fprintf(stream, "  %9.6f %9.6f %9.6f %9.6f %11.4f %11.4f  %.6f\n", map->matrix[0][0],
                map->matrix[0][1], map->matrix[1][0], map->matrix[1][1], map->offset[0],
                map->offset[1], map->probability);
    }
    fputs("}\n", stream);
}

static void json_map(json *out, const fractile_ifs_map *map)
{
    json_open_object(out, NULL);
    json_number(out, "a", map->matrix[0][0]);
    json_number(out, "b", map->matrix[0][1]);
    json_number(out, "c", map->matrix[1][0]);
    json_number(out, "d", map->matrix[1][1]);
    json_number(out, "e", map->offset[0]);
    json_number(out, "f", map->offset[1]);
    json_number(out, "p", map->probability);
    json_close_object(out);
}

static void report(const command_line *line, const fit_job *job, const fractile_shape_fit *fit)
{
    print_note(line->inputs[0],
               "%s shape; Hausdorff distance of the collage %.1f pixels, of the attractor %.1f "
               "(bound %.1f, 95%% within %.1f), %.2f s",
               foreground_names[fit->foreground], fit->collage_distance, fit->attractor_distance,
               fit->bound, fit->attractor_distance_95, seconds_now() - job->start);
    if (!line->json)
        return;
    json out = begin_fit_report(line, job, "shape");
    json_string(&out, "foreground", foreground_names[fit->foreground]);
    json_open_array(&out, "maps");
    for (size_t i = 0; i < fit->system.map_count; i++)
        json_map(&out, &fit->system.maps[i]);
    json_close_array(&out);
    json_number(&out, "collage_error", fit->collage_distance);
    json_number(&out, "attractor_error", fit->attractor_distance);
    json_number(&out, "attractor_error_95", fit->attractor_distance_95);
    json_number(&out, "contractivity", fit->contractivity);
    json_number(&out, "bound", fit->bound);
    json_end(&out);
}

bool fit_shape(command_line *line, void *work, problem *why)
{
    fit_job *job = work;
    fractile_context *context = line->context;
    const picture_source source = {.in = &job->in,
                                   .name = line->inputs[0],
                                   .context = context,
                                   .max_pixels = line->settings.max_pixels};
    picture loaded;
    if (!read_picture(&source, &loaded, why))
        return false;
    fractile_shape_fit *fit = NULL;
    const bool done =
        succeeded(fractile_fit_shape(context, &loaded.image, &job->shape, &fit), context, why) &&
        (!job->output || save_text(&line->outputs, job->output, print_system, &fit->system, why));
    if (done)
        report(line, job, fit);
    fractile_shape_fit_free(fit);
    free_picture(&loaded);
    return done;
}
