#include "attractor/systems.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

fractile_context *suite_context;
fractile_ifs_file *parsed;
char last_warning[256];

static void keep_warning(void *user, const char *message)
{
    (void)user;
    (void)snprintf(last_warning, sizeof last_warning, "%s", message);
}

void open_systems(void)
{
    fractile_context_settings settings;
    fractile_context_defaults(&settings);
    settings.threads = 1;
    settings.warning = keep_warning;
    cr_assert_eq(fractile_context_create(&settings, &suite_context), FRACTILE_OK);
}

void close_systems(void)
{
    fractile_ifs_file_free(parsed);
    fractile_context_destroy(suite_context);
}

fractile_status parse_bytes(const void *data, size_t size)
{
    fractile_ifs_file_free(parsed);
    return fractile_ifs_parse(suite_context, data, size, &parsed);
}

const fractile_ifs *system_of(const char *text)
{
    ASSERT_OK(suite_context, parse_bytes(text, strlen(text)));
    return parsed->systems;
}

const char *sample_text(const char *name, const char *extension)
{
    static char text[4096];
    char path[4096];
    (void)snprintf(path, sizeof path, "%s/samples/%s.%s", SOURCE_ROOT, name, extension);
    FILE *file = fopen(path, "rb");
    cr_assert_not_null(file, "%s", path);
    const size_t size = fread(text, 1, sizeof text - 1, file);
    (void)fclose(file);
    cr_assert_gt(size, 0);
    text[size] = '\0';
    return text;
}

const fractile_ifs *sample_system(const char *name)
{
    return system_of(sample_text(name, "ifs"));
}

void assert_detail(const char *part)
{
    cr_assert_not_null(strstr(fractile_detail(suite_context), part), "no \"%s\" in \"%s\"", part,
                       fractile_detail(suite_context));
}
