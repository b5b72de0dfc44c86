/* Writes each program's source and options as a typical GPU would get them, for offline compilers:
 *
 *     write-programs nvidia|amd|intel FOLDER
 */
#include <stdio.h>
#include <string.h>

#include "compute/opencl/recipes.h"

static bool write_texts(const char *folder, int program, const char *suffix,
                        const char *const *texts)
{
    char path[4096];
    snprintf(path, sizeof path, "%s/%d.%s", folder, program, suffix);
    FILE *file = fopen(path, "w");
    bool written = file != NULL;
    for (; written && *texts; texts++)
        written = fputs(*texts, file) >= 0;
    if (file && fclose(file) != 0)
        written = false;
    if (!written)
        perror(path);
    return written;
}

int main(int count, char **arguments)
{
    if (count != 3)
        return 2;
    const fr_cl_device device = {.vendor = strcmp(arguments[1], "intel") == 0 ? FR_CL_INTEL : 0,
                                 .max_group = 256,
                                 .local_bytes = 48 << 10};
    for (fr_cl_program_id id = 0; id < FR_CL_PROGRAMS; id++) {
        char options[FR_CL_OPTIONS_SIZE];
        fr_cl_write_options(id, fr_cl_geometry_for(&device, id), options);
        if (!write_texts(arguments[2], (int)id, "cl", fr_cl_texts_of(id)) ||
            !write_texts(arguments[2], (int)id, "options", (const char *[]){options, NULL}))
            return 1;
    }
    return 0;
}
