#include "native.h"

/* The table has one type for functions of all signatures. */
#define WITH_KEYWORDS(function)                                                                    \
    (PyCFunction)(void (*)(void))(function), METH_VARARGS | METH_KEYWORDS

static PyObject *native_version(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(arguments))
{
    return PyUnicode_FromString(fractile_version());
}

static PyMethodDef functions[] = {
    {"version", native_version, METH_NOARGS, NULL},
    {"session", WITH_KEYWORDS(native_session), NULL},
    {"encode", WITH_KEYWORDS(native_encode), NULL},
    {"make_item", native_make_item, METH_VARARGS, NULL},
    {"decode", WITH_KEYWORDS(native_decode), NULL},
    {"open_decoder", WITH_KEYWORDS(native_open_decoder), NULL},
    {"step", native_step, METH_VARARGS, NULL},
    {"probe", native_probe, METH_VARARGS, NULL},
    {"info", native_info, METH_VARARGS, NULL},
    {"plain_metadata", native_plain_metadata, METH_VARARGS, NULL},
    {"compare", native_compare, METH_VARARGS, NULL},
    {"devices", native_devices, METH_VARARGS, NULL},
    {0},
};

static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "fractile._native",
                                 .m_methods = functions};

/* NOLINTBEGIN(readability-identifier-naming): Python looks for this name. */
PyMODINIT_FUNC PyInit__native(void);

PyMODINIT_FUNC PyInit__native(void)
{
    return PyModuleDef_Init(&definition);
}
/* NOLINTEND(readability-identifier-naming) */
