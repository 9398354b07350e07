import ctypes
import signal

import numba
import numpy as np
import pytest

from cavroute.base.interrupts import interruptible


def test_ctrl_c_inside_a_kernel_that_returns_arrays_is_a_keyboard_interrupt():
    send = ctypes.CDLL(None)["raise"]
    send.argtypes, send.restype = [ctypes.c_int], ctypes.c_int

    @numba.njit
    def interrupted(number, array):
        send(number)
        return array, array

    interrupted(0, np.zeros(1))  # signal 0 is no signal, so this only compiles
    with pytest.raises(KeyboardInterrupt):
        interruptible(interrupted)(int(signal.SIGINT), np.zeros(1))
