/* The extension module fractile._native. _native.pyi describes its functions; the Python code
 * beside that gives them their public names and defaults. */
#ifndef FRACTILE_PYTHON_NATIVE_H
#define FRACTILE_PYTHON_NATIVE_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include <fractile/metadata.h>

/* ---- session.c ---- */

/* A context, and what its callbacks need. Python holds it in a capsule. */
typedef struct session {
    fractile_context *context;
    PyObject *progress;    /* a callable, or None */
    PyThreadState *thread; /* set while the library runs */
    double last_report;    /* in seconds */
} session;

/* Makes a call of the library without the GIL. False means that an exception is set. */
#define RUN(session, call) (release_gil(session), conclude(session, call))

void release_gil(session *self);
bool conclude(session *self, fractile_status status);

/* A converter for the format "O&", to a `session *`. */
int to_session(PyObject *capsule, void *result);

PyObject *native_session(PyObject *module, PyObject *arguments, PyObject *keywords);

/* ---- image.c ---- */

/* An image whose pixels are an array's, until `view` is released. */
typedef struct borrowed_image {
    Py_buffer view;
    fractile_image image;
} borrowed_image;

/* A converter for the format "O&", to a `borrowed_image`. */
int borrow_image(PyObject *array, void *result);

/* Hands an image of the library's over to Python, which frees it, also if this fails. */
PyObject *give_image(fractile_image *image);

/* ---- encode.c ---- */

PyObject *native_encode(PyObject *module, PyObject *arguments, PyObject *keywords);
PyObject *native_make_item(PyObject *module, PyObject *arguments);

/* ---- decode.c ---- */

PyObject *native_decode(PyObject *module, PyObject *arguments, PyObject *keywords);
PyObject *native_open_decoder(PyObject *module, PyObject *arguments, PyObject *keywords);
PyObject *native_step(PyObject *module, PyObject *arguments);

/* ---- describe.c ---- */

PyObject *native_probe(PyObject *module, PyObject *arguments);
PyObject *native_info(PyObject *module, PyObject *arguments);
PyObject *native_plain_metadata(PyObject *module, PyObject *arguments);
PyObject *native_compare(PyObject *module, PyObject *arguments);
PyObject *native_devices(PyObject *module, PyObject *arguments);

#endif
