#include <inttypes.h>
#include <stdlib.h>

#include "commands/commands.h"
#include "console.h"
#include "json.h"
#include "set/resources.h"

static void print_cpu(const command_line *line)
{
    json out = {0};
    if (line->json) {
        out = json_begin();
        json_string(&out, "device", "cpu");
        json_string(&out, "type", "cpu");
        json_integer(&out, "threads", (uint64_t)usable_processors());
        json_open_array(&out, "simd");
    } else {
        printf("%-9s %d threads; SIMD:", "cpu", usable_processors());
    }
    for (int tier = FRACTILE_SIMD_SCALAR; tier <= FRACTILE_SIMD_NEON; tier++) {
        const char *name = fractile_simd_name((fractile_simd)tier);
        if (name && line->json)
            json_string(&out, NULL, name);
        else if (name)
            printf(" %s", name);
    }
    if (line->json) {
        json_close_array(&out);
        json_end(&out);
    } else {
        putchar('\n');
    }
}

static void print_device_json(const char *label, const fractile_device_info *device)
{
    json out = json_begin();
    json_string(&out, "device", label);
    json_string(&out, "type", device->type);
    json_string(&out, "name", device->name);
    json_string(&out, "platform", device->platform);
    json_string(&out, "driver", device->driver);
    json_integer(&out, "compute_units", device->compute_units);
    json_integer(&out, "memory_bytes", device->memory_bytes);
    json_string(&out, "unusable", device->unusable[0] ? device->unusable : NULL);
    json_end(&out);
}

static void print_device_text(const char *label, const fractile_device_info *device)
{
    printf("%-9s %s\n", label, device->name);
    printf("%-9s type %s, %" PRIu32 " compute units, %" PRIu64 " MiB; %s, driver %s\n", "",
           device->type, device->compute_units, device->memory_bytes >> 20, device->platform,
           device->driver);
    if (device->unusable[0])
        printf("%-9s unusable: %s\n", "", device->unusable);
}

static bool print_opencl_devices(const command_line *line, problem *why)
{
    fractile_context *context = line->context;
    size_t capacity = 0;
    if (!succeeded(fractile_list_devices(context, NULL, 0, &capacity), context, why))
        return false;
    if (capacity == 0) {
        print_note(NULL, "no OpenCL device: there is no driver or no libOpenCL.so.1, or this build "
                         "lacks OpenCL");
        return true;
    }
    fractile_device_info *devices = calloc(capacity, sizeof *devices);
    if (!devices)
        return OUT_OF_MEMORY(why);
    size_t count = 0;
    bool done = succeeded(fractile_list_devices(context, devices, capacity, &count), context, why);
    for (size_t i = 0; done && i < count && i < capacity; i++) {
        char label[32];
        (void)snprintf(label, sizeof label, "opencl:%zu", i);
        (line->json ? print_device_json : print_device_text)(label, &devices[i]);
    }
    free(devices);
    return done;
}

static int run_devices(command_line *line)
{
    const option no_options[] = {{0}};
    if (!parse_command_line(line, no_options) || !open_context(line))
        return line->status;
    print_cpu(line);
    (void)fflush(stdout); /* before any note on standard error */
    problem why;
    return print_opencl_devices(line, &why) ? EXIT_DONE : report_failure(line, NULL, &why);
}

const command devices_command = {
    .name = "devices",
    .operands = "",
    .summary = "List what --device and --simd can choose",
    .run = run_devices,
};
