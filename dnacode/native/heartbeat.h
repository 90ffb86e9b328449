// Lets a loop that has released the GIL answer Ctrl-C and report its progress.
#pragma once
#include <Python.h>

#include <chrono>
#include <cstdint>

namespace dnacode {

// Thrown with a Python exception already set; Cython's `except +` passes that one on.
struct PythonError {};

class Heartbeat {
  public:
    double fraction = 0;  // of the work that is done, for the callback

    // `callback` is None or is called with `fraction`; if it raises, the loop ends. It is borrowed.
    explicit Heartbeat(PyObject *callback) : callback(callback) {}

    // Counts `work`, in rough nanoseconds. About every 50 ms it takes the GIL and may throw.
    void tick(uint64_t work) {
        if ((pending += work) > 1 << 20) beat();
    }

  private:
    using Clock = std::chrono::steady_clock;
    PyObject *callback;
    uint64_t pending = 0;
    Clock::time_point last = Clock::now();

    __attribute__((noinline)) void beat() {
        pending = 0;
        if (Clock::now() - last < std::chrono::milliseconds(50)) return;
        PyGILState_STATE state = PyGILState_Ensure();
        bool failed = PyErr_CheckSignals() < 0;
        if (!failed && callback != Py_None) {
            PyObject *result = PyObject_CallFunction(callback, "d", fraction);
            failed = !result;
            Py_XDECREF(result);
        }
        PyGILState_Release(state);
        last = Clock::now();
        if (failed) throw PythonError();
    }
};

}  // namespace dnacode
