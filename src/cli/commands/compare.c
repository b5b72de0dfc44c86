#include <inttypes.h>

#include "commands/commands.h"
#include "console.h"
#include "image/picture.h"
#include "json.h"

static void print_json(const command_line *line, const fractile_image *image,
                       const fractile_difference *difference)
{
    json out = json_begin();
    json_string(&out, "first", line->inputs[0]);
    json_string(&out, "second", line->inputs[1]);
    json_string(&out, "status", "ok");
    json_integer(&out, "width", image->width);
    json_integer(&out, "height", image->height);
    json_bool(&out, "identical", difference->max_error == 0 && difference->max_alpha_error == 0);
    json_number(&out, "psnr", difference->psnr);
    json_number(&out, "psnr_ycbcr", difference->psnr_ycbcr);
    json_number(&out, "ssim", difference->ssim);
    json_number(&out, "ssimulacra2", difference->ssimulacra2);
    json_number(&out, "rms_error", difference->rms_error);
    json_integer(&out, "max_error", difference->max_error);
    json_integer(&out, "max_alpha_error", difference->max_alpha_error);
    json_end(&out);
}

static void print_text(const picture pair[2], const fractile_difference *difference)
{
    printf("PSNR             %.2f dB\n", difference->psnr);
    if (pair[0].image.channels >= 3 || pair[1].image.channels >= 3)
        printf("PSNR in YCbCr    %.2f dB\n", difference->psnr_ycbcr);
    printf("SSIM             %.4f\n", difference->ssim);
    printf("SSIMULACRA 2     %.2f\n", difference->ssimulacra2);
    printf("RMS error        %.3f\n", difference->rms_error);
    printf("max error        %" PRIu32 "\n", difference->max_error);
    if (pair[0].image.channels % 2 == 0 || pair[1].image.channels % 2 == 0)
        printf("max alpha error  %" PRIu32 "\n", difference->max_alpha_error);
}

static int compare_inputs(command_line *line, picture pair[2])
{
    fractile_context *context = line->context;
    problem why;
    for (int i = 0; i < 2; i++)
        if (!load_picture(context, line->settings.max_pixels, line->inputs[i], &pair[i], &why))
            return report_failure(line, line->inputs[i], &why);
    fractile_difference difference;
    if (!succeeded(fractile_compare(context, &pair[0].image, &pair[1].image, &difference), context,
                   &why)) {
        explain_more(&why, " (compared with %s)", line->inputs[1]);
        return report_failure(line, line->inputs[0], &why);
    }
    if (line->json)
        print_json(line, &pair[0].image, &difference);
    else
        print_text(pair, &difference);
    return EXIT_DONE;
}

static int run_compare(command_line *line)
{
    const option no_options[] = {{0}};
    if (!parse_command_line(line, no_options) || !open_context(line))
        return line->status;
    picture pair[2] = {0};
    int status = compare_inputs(line, pair);
    free_picture(&pair[0]);
    free_picture(&pair[1]);
    return status;
}

const command compare_command = {
    .name = "compare",
    .operands = "A B",
    .summary = "Measure the difference between two of PNG, JPEG, PNM and .fic",
    .min_inputs = 2,
    .max_inputs = 2,
    .takes = TAKES_DEVICE | TAKES_THREADS | TAKES_LIMIT,
    .run = run_compare,
};
