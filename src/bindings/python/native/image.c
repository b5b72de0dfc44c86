/* Pixels from Python and to it, without a copy. */
#include "native.h"

static const char CAPSULE_NAME[] = "fractile.pixels";

enum { ROWS, COLUMNS, CHANNELS, AXIS_COUNT };

/* The library refuses the largest value, and would not notice one that had wrapped round. */
static uint32_t saturated(Py_ssize_t length)
{
    return (uint32_t)Py_MIN((size_t)length, UINT32_MAX);
}

int borrow_image(PyObject *array, void *result)
{
    borrowed_image *borrowed = result;
    Py_buffer *view = &borrowed->view;
    /* The parser calls again, with NULL, if a later argument is wrong. */
    if (!array) {
        PyBuffer_Release(view);
        return 0;
    }
    if (PyObject_GetBuffer(array, view, PyBUF_C_CONTIGUOUS) < 0)
        return 0;
    if (view->ndim != AXIS_COUNT) {
        PyBuffer_Release(view);
        return PyErr_BadArgument();
    }
    borrowed->image = (fractile_image){
        .width = saturated(view->shape[COLUMNS]),
        .height = saturated(view->shape[ROWS]),
        .channels = saturated(view->shape[CHANNELS]),
        .depth = saturated(view->itemsize * CHAR_BIT),
        .stride = (size_t)(view->shape[COLUMNS] * view->shape[CHANNELS] * view->itemsize),
        .pixels = view->buf,
    };
    return Py_CLEANUP_SUPPORTED;
}

static void free_pixels(PyObject *capsule)
{
    fractile_image_free(&(fractile_image){.pixels = PyCapsule_GetPointer(capsule, CAPSULE_NAME)});
}

PyObject *give_image(fractile_image *image)
{
    PyObject *owner = PyCapsule_New(image->pixels, CAPSULE_NAME, free_pixels);
    if (!owner) {
        fractile_image_free(image);
        return NULL;
    }
    return Py_BuildValue("NN(III)I", owner, PyLong_FromVoidPtr(image->pixels), image->height,
                         image->width, image->channels, image->depth);
}
