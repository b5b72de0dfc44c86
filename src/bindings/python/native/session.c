/* Contexts, and the passage between the interpreter and the library. */
#include "native.h"

#include <time.h>

static const char CAPSULE_NAME[] = "fractile.session";

/* Taking the GIL from a busy thread costs 5 ms, so reports must be rarer than that. */
static const double SECONDS_BETWEEN_REPORTS = 0.05;

void release_gil(session *self)
{
    self->thread = PyEval_SaveThread();
}

static void take_gil(session *self)
{
    PyEval_RestoreThread(self->thread);
    self->thread = NULL;
}

static void raise_status(fractile_status status, const char *detail)
{
    PyObject *errors = PyImport_ImportModule("fractile._errors");
    if (errors)
        Py_XDECREF(PyObject_CallMethod(errors, "fail", "iy", (int)status, detail));
    Py_XDECREF(errors);
}

bool conclude(session *self, fractile_status status)
{
    take_gil(self);
    /* What a callback raised, such as KeyboardInterrupt, is the real cause. */
    if (status != FRACTILE_OK && !PyErr_Occurred())
        raise_status(status, fractile_detail(self->context));
    return !PyErr_Occurred();
}

static bool report_is_due(session *self, double done)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    const double now = (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
    if (done < 1 && now - self->last_report < SECONDS_BETWEEN_REPORTS)
        return false;
    self->last_report = now;
    return true;
}

/* Signal handlers run here, which is how Ctrl-C gets through. */
static bool on_progress(void *user, double done)
{
    session *self = user;
    if (!self->thread || !report_is_due(self, done))
        return true;
    take_gil(self);
    if (!PyErr_Occurred() && PyErr_CheckSignals() == 0 && self->progress != Py_None)
        Py_XDECREF(PyObject_CallFunction(self->progress, "d", done));
    const bool goes_on = !PyErr_Occurred();
    release_gil(self);
    return goes_on;
}

static void on_warning(void *user, const char *message)
{
    session *self = user;
    if (!self->thread)
        return;
    take_gil(self);
    if (!PyErr_Occurred())
        PyErr_WarnFormat(PyExc_RuntimeWarning, 2, "%s", message);
    release_gil(self);
}

int to_session(PyObject *capsule, void *result)
{
    session **self = result;
    *self = PyCapsule_GetPointer(capsule, CAPSULE_NAME);
    return *self != NULL;
}

static void free_session(session *self)
{
    fractile_context_destroy(self->context);
    Py_DECREF(self->progress);
    PyMem_Free(self);
}

static void free_capsule(PyObject *capsule)
{
    free_session(PyCapsule_GetPointer(capsule, CAPSULE_NAME));
}

static PyObject *open_session(fractile_context_settings settings, PyObject *progress)
{
    session *self = PyMem_Calloc(1, sizeof *self);
    if (!self)
        return PyErr_NoMemory();
    Py_INCREF(progress);
    self->progress = progress;
    settings.progress = on_progress;
    settings.warning = on_warning;
    settings.user = self;

    PyObject *capsule = NULL;
    const fractile_status status = fractile_context_create(&settings, &self->context);
    if (status == FRACTILE_OK)
        capsule = PyCapsule_New(self, CAPSULE_NAME, free_capsule);
    else if (status == FRACTILE_ERROR_ARGUMENT)
        raise_status(status, "threads must be from 0 to " Py_STRINGIFY(
                                 FRACTILE_MAX_THREADS) ", and a limit must be positive");
    else
        PyErr_NoMemory();
    if (!capsule)
        free_session(self);
    return capsule;
}

PyObject *native_session(PyObject *Py_UNUSED(module), PyObject *arguments, PyObject *keywords)
{
    static char *names[] = {"device",       "device_index", "simd",
                            "kernel_cache", "partner",      "threads",
                            "max_pixels",   "progress",     NULL};
    fractile_context_settings settings;
    fractile_context_defaults(&settings);
    long long max_pixels = (long long)settings.max_pixels;
    const char *cache_path = NULL;
    session *partner = NULL;
    PyObject *progress = Py_None;
    if (!PyArg_ParseTupleAndKeywords(arguments, keywords, "iiiy|O&iLO:fractile", names,
                                     &settings.device, &settings.device_index, &settings.simd,
                                     &cache_path, to_session, &partner, &settings.threads,
                                     &max_pixels, &progress))
        return NULL;
    settings.cache_path = *cache_path ? cache_path : NULL;
    settings.partner = partner ? partner->context : NULL;
    settings.max_pixels = max_pixels > 0 ? (uint64_t)max_pixels : 0;
    return open_session(settings, progress);
}
