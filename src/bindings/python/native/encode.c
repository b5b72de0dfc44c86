#include "native.h"

static bool borrow_item(PyObject *pair, fractile_metadata *item)
{
    const char *tag;
    Py_ssize_t tag_size, size;
    if (!PyArg_ParseTuple(pair, "y#y#", &tag, &tag_size, &item->data, &size))
        return false;
    if (tag_size != sizeof item->tag)
        return PyErr_BadArgument();
    memcpy(item->tag, tag, sizeof item->tag);
    item->size = (size_t)size;
    return true;
}

static PyObject *encode(session *self, const fractile_image *image,
                        const fractile_encode_settings *settings)
{
    fractile_encoded *encoded = NULL;
    PyObject *data = NULL;
    if (RUN(self, fractile_encode(self->context, image, settings, &encoded)))
        data = PyBytes_FromStringAndSize((const char *)encoded->data, (Py_ssize_t)encoded->size);
    fractile_encoded_free(encoded);
    return data;
}

static PyObject *encode_with_items(session *self, const fractile_image *image,
                                   fractile_encode_settings settings, PyObject *pairs)
{
    const Py_ssize_t count = PyTuple_Size(pairs);
    fractile_metadata *items = PyMem_Calloc((size_t)count, sizeof *items);
    if (!items)
        return PyErr_NoMemory();
    bool borrowed = true;
    for (Py_ssize_t i = 0; borrowed && i < count; i++)
        borrowed = borrow_item(PyTuple_GetItem(pairs, i), &items[i]);
    settings.metadata = items;
    settings.metadata_count = (size_t)count;
    PyObject *data = borrowed ? encode(self, image, &settings) : NULL;
    PyMem_Free(items);
    return data;
}

static int to_bool(PyObject *value, void *result)
{
    const int truth = PyObject_IsTrue(value);
    *(bool *)result = truth > 0;
    return truth >= 0;
}

PyObject *native_encode(PyObject *Py_UNUSED(module), PyObject *arguments, PyObject *keywords)
{
    static char *names[] = {"session",    "image",       "metadata",    "target",   "value",
                            "effort",     "tune",        "model",       "chroma",   "pool",
                            "isometries", "block",       "domain_step", "residual", "no_maps",
                            "classic",    "keep_hidden", NULL};
    fractile_encode_settings settings;
    fractile_encode_defaults(&settings);
    settings.measure = false;
    session *self;
    borrowed_image source;
    PyObject *pairs;
    if (!PyArg_ParseTupleAndKeywords(
            arguments, keywords, "O&O&O!|idiiiiiiiiO&O&O&O&:encode", names, to_session, &self,
            borrow_image, &source, &PyTuple_Type, &pairs, &settings.target, &settings.target_value,
            &settings.effort, &settings.tune, &settings.model, &settings.chroma, &settings.pool,
            &settings.isometries, &settings.classic_block, &settings.classic_step, to_bool,
            &settings.residual, to_bool, &settings.no_maps, to_bool, &settings.classic, to_bool,
            &settings.keep_hidden))
        return NULL;
    PyObject *data = encode_with_items(self, &source.image, settings, pairs);
    PyBuffer_Release(&source.view);
    return data;
}

PyObject *native_make_item(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    session *self;
    fractile_metadata_kind kind;
    Py_buffer plain;
    if (!PyArg_ParseTuple(arguments, "O&iy*", to_session, &self, &kind, &plain))
        return NULL;
    fractile_metadata item = {0};
    PyObject *pair = NULL;
    if (RUN(self, fractile_metadata_make(self->context, kind, plain.buf, (size_t)plain.len, &item)))
        pair = Py_BuildValue("y#y#", item.tag, (Py_ssize_t)sizeof item.tag, item.data,
                             (Py_ssize_t)item.size);
    fractile_metadata_free(&item);
    PyBuffer_Release(&plain);
    return pair;
}
