#include "native.h"

static const char CAPSULE_NAME[] = "fractile.decoder";

/* The arguments of a decode, whole or in steps. */
typedef struct request {
    PyObject *session_capsule;
    session *session;
    Py_buffer data;
    borrowed_image start;
    fractile_decode_settings settings;
} request;

static bool parse_request(PyObject *arguments, PyObject *keywords, request *asked)
{
    static char *names[] = {"",           "",           "filter",      "scale",
                            "iterations", "start",      "start_image", "width",
                            "height",     "max_memory", "max_work",    NULL};
    fractile_decode_settings *settings = &asked->settings;
    fractile_decode_defaults(settings);
    int filter;
    long long max_memory = 0, max_work = 0;
    if (!PyArg_ParseTupleAndKeywords(arguments, keywords, "O&y*pd|iiO&iiLL:decode", names,
                                     to_session, &asked->session, &asked->data, &filter,
                                     &settings->scale, &settings->iterations, &settings->start,
                                     borrow_image, &asked->start, &settings->width,
                                     &settings->height, &max_memory, &max_work))
        return false;
    asked->session_capsule = PyTuple_GetItem(arguments, 0);
    settings->filter = filter;
    settings->start_image = &asked->start.image;
    settings->max_memory = (uint64_t)max_memory;
    settings->max_work = (uint64_t)max_work;
    return true;
}

static void release_request(request *asked)
{
    PyBuffer_Release(&asked->data);
    PyBuffer_Release(&asked->start.view);
}

PyObject *native_decode(PyObject *Py_UNUSED(module), PyObject *arguments, PyObject *keywords)
{
    request asked = {0};
    if (!parse_request(arguments, keywords, &asked))
        return NULL;
    fractile_image image = {0};
    const bool decoded =
        RUN(asked.session, fractile_decode(asked.session->context, asked.data.buf,
                                           (size_t)asked.data.len, &asked.settings, &image));
    release_request(&asked);
    if (decoded)
        return give_image(&image);
    fractile_image_free(&image);
    return NULL;
}

static void close_decoder(PyObject *capsule)
{
    fractile_decoder_close(PyCapsule_GetPointer(capsule, CAPSULE_NAME));
    Py_DECREF((PyObject *)PyCapsule_GetContext(capsule));
}

PyObject *native_open_decoder(PyObject *Py_UNUSED(module), PyObject *arguments, PyObject *keywords)
{
    request asked = {0};
    if (!parse_request(arguments, keywords, &asked))
        return NULL;
    fractile_decoder *decoder = NULL;
    const bool opened = RUN(
        asked.session, fractile_decoder_open(asked.session->context, asked.data.buf,
                                             (size_t)asked.data.len, &asked.settings, &decoder));
    release_request(&asked);
    PyObject *capsule = opened ? PyCapsule_New(decoder, CAPSULE_NAME, close_decoder) : NULL;
    if (!capsule) {
        fractile_decoder_close(decoder);
        return NULL;
    }
    /* A context must outlive its decoder. */
    Py_INCREF(asked.session_capsule);
    PyCapsule_SetContext(capsule, asked.session_capsule);
    return Py_BuildValue("Ni", capsule, fractile_decoder_iterations(decoder));
}

PyObject *native_step(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    PyObject *capsule;
    int count;
    if (!PyArg_ParseTuple(arguments, "Oi", &capsule, &count))
        return NULL;
    fractile_decoder *decoder = PyCapsule_GetPointer(capsule, CAPSULE_NAME);
    session *self;
    if (!decoder || !to_session(PyCapsule_GetContext(capsule), &self))
        return NULL;
    double change;
    fractile_image image = {0};
    if (RUN(self, fractile_decoder_step(decoder, count, &change)) &&
        RUN(self, fractile_decoder_image(decoder, &image)))
        return Py_BuildValue("Nd", give_image(&image), change);
    fractile_image_free(&image);
    return NULL;
}
