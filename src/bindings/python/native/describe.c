/* What is in a file, how two pictures differ, and which devices there are. */
#include "native.h"

typedef PyObject *describer(const void *elements, size_t index);

static PyObject *tuple_of(const void *elements, size_t count, describer *describe)
{
    PyObject *tuple = PyTuple_New((Py_ssize_t)count);
    for (size_t i = 0; tuple && i < count; i++) {
        PyObject *element = describe(elements, i);
        if (!element || PyTuple_SetItem(tuple, (Py_ssize_t)i, element) < 0)
            Py_CLEAR(tuple);
    }
    return tuple;
}

PyObject *native_probe(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    session *self;
    Py_buffer head;
    if (!PyArg_ParseTuple(arguments, "O&y*", to_session, &self, &head))
        return NULL;
    fractile_image layout;
    const bool probed =
        RUN(self, fractile_probe(self->context, head.buf, (size_t)head.len, NULL, &layout));
    PyBuffer_Release(&head);
    if (!probed)
        return NULL;
    return Py_BuildValue("IIII", layout.width, layout.height, layout.channels, layout.depth);
}

static PyObject *describe_item(const void *items, size_t index)
{
    const fractile_metadata *item = (const fractile_metadata *)items + index;
    return Py_BuildValue("y#y#", item->tag, (Py_ssize_t)sizeof item->tag,
                         item->size ? (const char *)item->data : "", (Py_ssize_t)item->size);
}

static PyObject *describe_leaf(const void *leaves, size_t index)
{
    const fractile_leaf *leaf = (const fractile_leaf *)leaves + index;
    return Py_BuildValue("IIIIBsNN", leaf->x, leaf->y, leaf->width, leaf->height, leaf->plane,
                         leaf->kind, PyBool_FromLong(leaf->mapped),
                         PyBool_FromLong(leaf->residual));
}

static PyObject *describe_bit_count(const void *counts, size_t index)
{
    const fractile_bit_count *count = (const fractile_bit_count *)counts + index;
    return Py_BuildValue("sd", count->symbol, count->bits);
}

static PyObject *describe_info(const fractile_info *info)
{
    return Py_BuildValue("{sI sI sI sI sI si si sN sN si sN sN sN}", "version", info->version,
                         "width", info->width, "height", info->height, "channels", info->channels,
                         "depth", info->depth, "model", (int)info->model, "chroma",
                         (int)info->chroma, "classic", PyBool_FromLong(info->classic), "residual",
                         PyBool_FromLong(info->residual), "iterations", info->iterations,
                         "metadata", tuple_of(info->metadata, info->metadata_count, describe_item),
                         "leaves", tuple_of(info->leaves, info->leaf_count, describe_leaf), "bits",
                         tuple_of(info->bit_counts, info->bit_count_count, describe_bit_count));
}

PyObject *native_info(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    session *self;
    Py_buffer data;
    int whole;
    if (!PyArg_ParseTuple(arguments, "O&y*p", to_session, &self, &data, &whole))
        return NULL;
    fractile_info *info = NULL;
    PyObject *fields = NULL;
    if (RUN(self, (whole ? fractile_inspect : fractile_read_info)(self->context, data.buf,
                                                                  (size_t)data.len, &info)))
        fields = describe_info(info);
    fractile_info_free(info);
    PyBuffer_Release(&data);
    return fields;
}

static fractile_status find_plain(fractile_context *context, const Py_buffer *data,
                                  fractile_metadata_kind kind, fractile_metadata *plain)
{
    fractile_info *info;
    fractile_status status = fractile_read_info(context, data->buf, (size_t)data->len, &info);
    if (status == FRACTILE_OK)
        status = fractile_metadata_get(context, info->metadata, info->metadata_count, kind, plain);
    fractile_info_free(info);
    return status;
}

PyObject *native_plain_metadata(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    session *self;
    Py_buffer data;
    fractile_metadata_kind kind;
    if (!PyArg_ParseTuple(arguments, "O&y*i", to_session, &self, &data, &kind))
        return NULL;
    fractile_metadata plain = {0};
    PyObject *bytes = NULL;
    if (RUN(self, find_plain(self->context, &data, kind, &plain)))
        bytes = PyBytes_FromStringAndSize((const char *)plain.data, (Py_ssize_t)plain.size);
    fractile_metadata_free(&plain);
    PyBuffer_Release(&data);
    return bytes;
}

PyObject *native_compare(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    session *self;
    borrowed_image first, second;
    if (!PyArg_ParseTuple(arguments, "O&O&O&", to_session, &self, borrow_image, &first,
                          borrow_image, &second))
        return NULL;
    fractile_difference found;
    const bool compared =
        RUN(self, fractile_compare(self->context, &first.image, &second.image, &found));
    PyBuffer_Release(&first.view);
    PyBuffer_Release(&second.view);
    if (!compared)
        return NULL;
    return Py_BuildValue("dddddII", found.psnr, found.psnr_ycbcr, found.ssim, found.ssimulacra2,
                         found.rms_error, found.max_error, found.max_alpha_error);
}

static PyObject *describe_device(const void *devices, size_t index)
{
    const fractile_device_info *device = (const fractile_device_info *)devices + index;
    return Py_BuildValue("(yyyyy)IK", device->type, device->name, device->platform, device->driver,
                         device->unusable, device->compute_units,
                         (unsigned long long)device->memory_bytes);
}

PyObject *native_devices(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    enum { MAX_DEVICES = 64 };
    session *self;
    if (!PyArg_ParseTuple(arguments, "O&", to_session, &self))
        return NULL;
    fractile_device_info devices[MAX_DEVICES];
    size_t count;
    if (!RUN(self, fractile_list_devices(self->context, devices, MAX_DEVICES, &count)))
        return NULL;
    return Py_BuildValue("sN", fractile_simd_name(FRACTILE_SIMD_AUTO),
                         tuple_of(devices, Py_MIN(count, MAX_DEVICES), describe_device));
}
