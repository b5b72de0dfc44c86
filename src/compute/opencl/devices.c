#include "compute/opencl/devices.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "compute/opencl/cache.h"
#include "core/arithmetic.h"
#include "core/bytes.h"

enum {
    MAX_PLATFORMS = 32,
    MAX_DEVICES_A_PLATFORM = 64,
    MAX_COMPUTE_UNITS = 1 << 16, /* so that multiples of it fit an int */
    MIN_LOCAL_BYTES = 12 << 10,
    MIN_ALLOCATION = 128 << 10,
    MAX_ALLOCATION = 1 << 30 /* kernels index with int */
};

typedef struct device_list {
    fr_cl_device *devices;
    size_t count, capacity;
    bool has_loader;
} device_list;

/* Drivers pad their names with spaces. */
static void copy_trimmed(char *target, size_t size, const char *text)
{
    text += strspn(text, " ");
    size_t length = strnlen(text, size - 1);
    while (length > 0 && text[length - 1] == ' ')
        length--;
    memcpy(target, text, length);
    target[length] = '\0';
}

static void device_text(const fr_cl_device *device, cl_device_info what, char *target, size_t size)
{
    char text[1024] = "";
    device->cl.clGetDeviceInfo(device->id, what, sizeof text - 1, text, NULL);
    copy_trimmed(target, size, text);
}

static void platform_text(const fr_cl_device *device, cl_platform_info what, char *target,
                          size_t size)
{
    char text[1024] = "";
    device->cl.clGetPlatformInfo(device->platform, what, sizeof text - 1, text, NULL);
    copy_trimmed(target, size, text);
}

/* 0 if the driver does not answer. */
static uint64_t device_number(const fr_cl_device *device, cl_device_info what)
{
    union {
        cl_uint narrow;
        cl_ulong wide;
    } value = {.wide = 0};
    size_t size = 0;
    if (device->cl.clGetDeviceInfo(device->id, what, sizeof value, &value, &size) != CL_SUCCESS)
        return 0;
    return size == sizeof value.narrow ? value.narrow : value.wide;
}

static size_t at_most(uint64_t value, size_t limit)
{
    return value < limit ? (size_t)value : limit;
}

static void read_type(fr_cl_device *device)
{
    static const struct {
        cl_device_type type;
        const char *name;
    } types[] = {{CL_DEVICE_TYPE_CPU, "cpu"},
                 {CL_DEVICE_TYPE_GPU, "gpu"},
                 {CL_DEVICE_TYPE_ACCELERATOR, "accelerator"},
                 {0, "other"}};
    const cl_device_type claimed = device_number(device, CL_DEVICE_TYPE);
    size_t i = 0; /* a simulator claims every type, and really is a CPU */
    while (types[i].type && !(claimed & types[i].type))
        i++;
    device->type = types[i].type;
    copy_trimmed(device->info.type, sizeof device->info.type, types[i].name);
}

static void read_limits(fr_cl_device *device)
{
    size_t sides[16] = {0};
    device->cl.clGetDeviceInfo(device->id, CL_DEVICE_MAX_WORK_ITEM_SIZES, sizeof sides, sides,
                               NULL);
    device->max_group = at_most(device_number(device, CL_DEVICE_MAX_WORK_GROUP_SIZE), sides[0]);
    device->local_bytes = at_most(device_number(device, CL_DEVICE_LOCAL_MEM_SIZE), MAX_ALLOCATION);
    device->max_allocation =
        at_most(device_number(device, CL_DEVICE_MAX_MEM_ALLOC_SIZE), MAX_ALLOCATION);
    device->vendor = (uint32_t)device_number(device, CL_DEVICE_VENDOR_ID);
    device->discrete = !device_number(device, CL_DEVICE_HOST_UNIFIED_MEMORY);
    device->info.memory_bytes = device_number(device, CL_DEVICE_GLOBAL_MEM_SIZE);
    device->info.compute_units =
        at_most(device_number(device, CL_DEVICE_MAX_COMPUTE_UNITS), MAX_COMPUTE_UNITS);

    const uint64_t vector = device_number(device, CL_DEVICE_NATIVE_VECTOR_WIDTH_FLOAT);
    if (device->type == CL_DEVICE_TYPE_CPU && (vector == 4 || vector == 8 || vector == 16) &&
        device_number(device, CL_DEVICE_LOCAL_MEM_TYPE) == CL_GLOBAL)
        device->serial_vector = (int)vector;
}

static bool has_long_integers(const fr_cl_device *device)
{
    char text[8192] = "";
    device_text(device, CL_DEVICE_PROFILE, text, sizeof text);
    if (strcmp(text, "EMBEDDED_PROFILE") != 0)
        return true;
    device->cl.clGetDeviceInfo(device->id, CL_DEVICE_EXTENSIONS, sizeof text - 1, text, NULL);
    return strstr(text, "cles_khr_int64") != NULL;
}

static const char *why_unusable(const fr_cl_device *device)
{
    const bool little_endian = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__;
    if (!device_number(device, CL_DEVICE_AVAILABLE))
        return "it is not available";
    if (!device_number(device, CL_DEVICE_COMPILER_AVAILABLE))
        return "its driver has no compiler";
    if (!strncmp(device->version, "OpenCL 1.0", 10) || !strncmp(device->version, "OpenCL 1.1", 10))
        return "it is older than OpenCL 1.2";
    if (!has_long_integers(device))
        return "it has no 64-bit integers";
    if ((device_number(device, CL_DEVICE_ENDIAN_LITTLE) != 0) != little_endian)
        return "its byte order differs from the host's";
    if (device->local_bytes < MIN_LOCAL_BYTES)
        return "it has under 12 KiB of local memory";
    if (device->max_allocation < MIN_ALLOCATION)
        return "it cannot allocate 128 KiB at once";
    if (!device->max_group || !device->info.compute_units)
        return "its driver does not give its limits";
    return "";
}

static void describe(const fr_cl_api *cl, cl_platform_id platform, cl_device_id id,
                     fr_cl_device *device)
{
    *device = (fr_cl_device){.cl = *cl, .platform = platform, .id = id};
    fractile_device_info *info = &device->info;
    device_text(device, CL_DEVICE_NAME, info->name, sizeof info->name);
    device_text(device, CL_DRIVER_VERSION, info->driver, sizeof info->driver);
    device_text(device, CL_DEVICE_VERSION, device->version, sizeof device->version);
    platform_text(device, CL_PLATFORM_NAME, info->platform, sizeof info->platform);
    platform_text(device, CL_PLATFORM_VERSION, device->platform_version,
                  sizeof device->platform_version);
    read_type(device);
    read_limits(device);
    copy_trimmed(info->unusable, sizeof info->unusable, why_unusable(device));
}

/* A platform that is empty or broken must not hide the others, so errors only mean "none". */
static fractile_status find_devices(fractile_context *context, device_list *list)
{
    fr_cl_api cl;
    *list = (device_list){.has_loader = fr_cl_load(&cl)};
    cl_platform_id platforms[MAX_PLATFORMS];
    cl_uint platform_count = 0;
    if (!list->has_loader ||
        cl.clGetPlatformIDs(MAX_PLATFORMS, platforms, &platform_count) != CL_SUCCESS)
        return FRACTILE_OK;
    for (size_t p = 0; p < at_most(platform_count, MAX_PLATFORMS); p++) {
        cl_device_id ids[MAX_DEVICES_A_PLATFORM];
        cl_uint count = 0;
        if (cl.clGetDeviceIDs(platforms[p], CL_DEVICE_TYPE_ALL, FR_COUNT_OF(ids), ids, &count))
            continue;
        fr_cl_device *grown =
            fr_grow(list->devices, &list->capacity, list->count + count, sizeof *grown);
        if (!grown) {
            free(list->devices);
            return fr_out_of_memory(context);
        }
        list->devices = grown;
        for (size_t d = 0; d < at_most(count, FR_COUNT_OF(ids)); d++)
            describe(&cl, platforms[p], ids[d], &list->devices[list->count++]);
    }
    return FRACTILE_OK;
}

fractile_status fractile_list_devices(fractile_context *context, fractile_device_info *devices,
                                      size_t capacity, size_t *count)
{
    *count = 0;
    device_list list;
    FR_TRY(find_devices(context, &list));
    for (size_t i = 0; i < list.count && i < capacity; i++)
        devices[i] = list.devices[i].info;
    *count = list.count;
    free(list.devices);
    return FRACTILE_OK;
}

uint64_t fr_cl_device_key(const fr_cl_device *device)
{
    const char *texts[] = {device->info.name, device->info.driver, device->version,
                           device->info.platform, device->platform_version};
    uint64_t key = 0;
    for (size_t i = 0; i < FR_COUNT_OF(texts); i++)
        key = fr_cl_cache_key(key, texts[i]);
    return key;
}

/* GPUs first, discrete ones before integrated ones; CPUs last. */
static uint64_t merit(const fr_cl_device *device)
{
    const uint64_t rank = device->type == CL_DEVICE_TYPE_GPU ? 2 + device->discrete
                                                             : device->type != CL_DEVICE_TYPE_CPU;
    return rank << 32 | device->info.compute_units;
}

static fractile_status explain_passed_over(fractile_context *context, const device_list *list,
                                           bool gpu_only)
{
    fr_explain(context, "no usable %s was found%s", gpu_only ? "GPU" : "OpenCL device",
               list->has_loader ? "" : "; " FR_CL_LOADER " is not installed");
    for (size_t i = 0; i < list->count; i++) {
        const fractile_device_info *info = &list->devices[i].info;
        const size_t used = strlen(context->detail);
        (void)snprintf(context->detail + used, sizeof context->detail - used,
                       "; opencl:%zu (%s): %s", i, info->name,
                       info->unusable[0] ? info->unusable : "it is not a GPU");
    }
    return FRACTILE_ERROR_DEVICE;
}

static fractile_status choose_best(fractile_context *context, const device_list *list,
                                   fr_cl_device *chosen)
{
    const bool gpu_only = context->settings.device != FRACTILE_DEVICE_OPENCL;
    for (size_t i = 0; i < list->count; i++) {
        const fr_cl_device *device = &list->devices[i];
        if (!device->info.unusable[0] && (!gpu_only || device->type == CL_DEVICE_TYPE_GPU) &&
            merit(device) > merit(chosen))
            *chosen = *device;
    }
    return chosen->id ? FRACTILE_OK : explain_passed_over(context, list, gpu_only);
}

static fractile_status choose_by_index(fractile_context *context, const device_list *list,
                                       size_t index, fr_cl_device *chosen)
{
    if (index >= list->count)
        return FR_FAIL(context, FRACTILE_ERROR_DEVICE,
                       "there is no device opencl:%zu among the %zu found", index, list->count);
    const fractile_device_info *info = &list->devices[index].info;
    if (info->unusable[0])
        return FR_FAIL(context, FRACTILE_ERROR_DEVICE, "opencl:%zu (%s) cannot be used: %s", index,
                       info->name, info->unusable);
    *chosen = list->devices[index];
    return FRACTILE_OK;
}

fractile_status fr_cl_choose_device(fractile_context *context, fr_cl_device *chosen)
{
    *chosen = (fr_cl_device){.type = CL_DEVICE_TYPE_CPU};
    device_list list;
    FR_TRY(find_devices(context, &list));
    const int index = context->settings.device_index;
    const fractile_status status = context->settings.device == FRACTILE_DEVICE_OPENCL && index >= 0
                                       ? choose_by_index(context, &list, (size_t)index, chosen)
                                       : choose_best(context, &list, chosen);
    free(list.devices);
    return status;
}
