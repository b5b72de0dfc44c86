#include <inttypes.h>
#include <string.h>

#include "commands/commands.h"
#include "commands/info_leaves.h"
#include "console.h"
#include "image/picture.h"
#include "image/sniff.h"
#include "json.h"

typedef struct inspected_file {
    const char *path;
    const uint8_t *data;
    size_t size;
    fractile_info *info;
    leaf_census census;
} inspected_file;

typedef struct short_text {
    char text[32];
} short_text;

static short_text name_of_size(const size_count *size)
{
    short_text name;
    (void)snprintf(name.text, sizeof name.text, "%" PRIu32 "x%" PRIu32, size->width, size->height);
    return name;
}

static short_text name_of_tag(const fractile_metadata *item)
{
    short_text name = {0};
    memcpy(name.text, item->tag, sizeof item->tag);
    return name;
}

static const char *model_name(const fractile_info *info)
{
    return info->model == FRACTILE_MODEL_PROJECTED ? "projected" : "blocks";
}

/* NULL for grey. */
static const char *chroma_name(const fractile_info *info)
{
    if (info->channels < 3)
        return NULL;
    return info->chroma == FRACTILE_CHROMA_420 ? "420" : "444";
}

static double bits_a_pixel(const inspected_file *file)
{
    return 8.0 * (double)file->size / ((double)file->info->width * file->info->height);
}

/* ---- Text ---- */

static void print_header(const inspected_file *file)
{
    static const char *const layouts[] = {"grey", "grey and alpha", "RGB", "RGB and alpha"};
    const fractile_info *info = file->info;
    printf("file        ");
    print_name(stdout, file->path);
    printf("\nsize        %zu bytes, %.4f bpp, format version %" PRIu32 "\n", file->size,
           bits_a_pixel(file), info->version);
    printf("picture     %" PRIu32 "x%" PRIu32 ", %s, %" PRIu32 " bits\n", info->width, info->height,
           layouts[info->channels - 1], info->depth);
    printf("model       %s%s%s%s%s\n", model_name(info), info->classic ? ", classic" : "",
           info->residual ? ", residual" : "", chroma_name(info) ? ", chroma " : "",
           chroma_name(info) ? chroma_name(info) : "");
    printf("iterations  %d\n", info->iterations);
    for (size_t i = 0; i < info->metadata_count; i++) {
        printf("%-12s", i == 0 ? "metadata" : "");
        print_name(stdout, name_of_tag(&info->metadata[i]).text);
        printf(", %zu bytes\n", info->metadata[i].size);
    }
    printf("mapped      %.1f%% of the area", 100 * file->census.mapped_share);
    if (info->channels >= 3)
        printf(" (%.1f%% of luma's)", 100 * file->census.luma_mapped_share);
    putchar('\n');
    if (info->residual)
        printf("residual    in %" PRIu64 " leaves\n", file->census.with_residual);
}

static void print_leaf_row(const char *label, const size_count *row, size_t kind_count)
{
    printf("%-12s%10" PRIu64, label, row->total);
    for (size_t kind = 0; kind < kind_count; kind++)
        printf(" %10" PRIu64, row->by_kind[kind]);
    putchar('\n');
}

static void print_text(const inspected_file *file)
{
    const leaf_census *census = &file->census;
    print_header(file);
    printf("\n%-12s%10s", "leaves", "all");
    for (size_t kind = 0; kind < census->kind_count; kind++)
        printf(" %10s", census->kinds[kind]);
    putchar('\n');
    for (size_t i = 0; i < census->size_count; i++)
        print_leaf_row(name_of_size(&census->sizes[i]).text, &census->sizes[i], census->kind_count);
    print_leaf_row("all", &census->all, census->kind_count);

    printf("\n%-12s%10s %10s\n", "symbol", "bits", "share");
    for (size_t i = 0; i < file->info->bit_count_count; i++) {
        const fractile_bit_count *count = &file->info->bit_counts[i];
        printf("%-12s%10.0f %9.1f%%\n", count->symbol, count->bits,
               100 * count->bits / (8.0 * (double)file->size));
    }
}

/* ---- JSON ---- */

static void add_leaves(json *out, const leaf_census *census)
{
    json_integer(out, "leaves", census->all.total);
    json_integer(out, "residual_leaves", census->with_residual);
    json_number(out, "mapped_share", census->mapped_share);
    json_number(out, "luma_mapped_share", census->luma_mapped_share);
    json_open_object(out, "leaves_by_kind");
    for (size_t kind = 0; kind < census->kind_count; kind++)
        json_integer(out, census->kinds[kind], census->all.by_kind[kind]);
    json_close_object(out);
    json_open_object(out, "leaves_by_size");
    for (size_t i = 0; i < census->size_count; i++)
        json_integer(out, name_of_size(&census->sizes[i]).text, census->sizes[i].total);
    json_close_object(out);
}

static void add_contents(json *out, const fractile_info *info)
{
    json_open_object(out, "bits");
    for (size_t i = 0; i < info->bit_count_count; i++)
        json_number(out, info->bit_counts[i].symbol, info->bit_counts[i].bits);
    json_close_object(out);
    json_open_array(out, "metadata");
    for (size_t i = 0; i < info->metadata_count; i++) {
        json_open_object(out, NULL);
        json_string(out, "tag", name_of_tag(&info->metadata[i]).text);
        json_integer(out, "bytes", info->metadata[i].size);
        json_close_object(out);
    }
    json_close_array(out);
}

static void print_json(const inspected_file *file)
{
    const fractile_info *info = file->info;
    json out = json_begin();
    json_string(&out, "input", file->path);
    json_string(&out, "status", "ok");
    json_integer(&out, "version", info->version);
    json_integer(&out, "width", info->width);
    json_integer(&out, "height", info->height);
    json_integer(&out, "channels", info->channels);
    json_integer(&out, "depth", info->depth);
    json_integer(&out, "bytes", file->size);
    json_number(&out, "bpp", bits_a_pixel(file));
    json_string(&out, "model", model_name(info));
    json_string(&out, "chroma", chroma_name(info));
    json_bool(&out, "classic", info->classic);
    json_bool(&out, "residual", info->residual);
    json_integer(&out, "iterations", (uint64_t)info->iterations);
    add_leaves(&out, &file->census);
    add_contents(&out, info);
    json_end(&out);
}

/* ---- The command ---- */

static bool save_partition(command_line *line, const inspected_file *file, const char *path,
                           picture_format format, problem *why)
{
    fractile_context *context = line->context;
    fractile_image decoded = {0};
    fractile_image drawing = {0};
    bool done =
        succeeded(fractile_decode(context, file->data, file->size, NULL, &decoded), context, why) &&
        draw_partition(context, file->info, &decoded, &drawing, why) &&
        save_picture(&line->outputs, path, format, &drawing, NULL, why);
    fractile_image_free(&decoded);
    fractile_image_free(&drawing);
    return done;
}

static bool inspect(fractile_context *context, input *in, inspected_file *file, problem *why)
{
    if (!peek_code(in, &file->size, why))
        return false;
    file->data = in->next;
    return succeeded(fractile_inspect(context, file->data, file->size, &file->info), context,
                     why) &&
           take_census(file->info, &file->census, why);
}

/* `partition` may be NULL. */
static int describe(command_line *line, const char *partition, picture_format format)
{
    inspected_file file = {.path = line->inputs[0]};
    input in;
    problem why;
    if (!input_open(&in, file.path, &why))
        return report_failure(line, file.path, &why);
    bool done = inspect(line->context, &in, &file, &why) &&
                (!partition || save_partition(line, &file, partition, format, &why));
    if (done && !(partition && is_standard_output(partition)))
        (line->json ? print_json : print_text)(&file);
    fractile_info_free(file.info);
    input_close(&in);
    return done ? EXIT_DONE : report_failure(line, file.path, &why);
}

static int run_info(command_line *line)
{
    const char *partition = NULL;
    const option options[] = {
        {"--partition", "OUT.png", "draw the leaves over the picture, mapped in orange",
         .text = &partition},
        {0},
    };
    if (!parse_command_line(line, options))
        return line->status;
    picture_format format = FORMAT_PNG;
    problem why;
    if (partition && !format_of_path(partition, &format, &why))
        return usage_error(line, "%s", why.text);
    if (partition && skips_output(&line->outputs, partition))
        partition = NULL;
    if ((partition && !claim_output(line, partition)) || !open_context(line))
        return line->status;
    return describe(line, partition, format);
}

const command info_command = {
    .name = "info",
    .operands = "FILE",
    .summary = "Show what a .fic file holds, and where its bits go",
    .min_inputs = 1,
    .max_inputs = 1,
    .takes = TAKES_DEVICE | TAKES_THREADS | TAKES_LIMIT | TAKES_FORCE,
    .run = run_info,
};
