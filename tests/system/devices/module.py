"""Two I/O modules, units 1 and 2, served by pymodbus over TCP and RTU at once.

Usage: module.py SERIAL_DEVICE TCP_PORT

Each coil drives the discrete input of its own address, as a relay with a read-back contact would. Input
register 100 counts the times that it has been read. SIGUSR1 turns the replies into rubbish, or back.
SIGUSR2 holds the next reply back for 0.75 s. SIGHUP flips a bit of the next RTU reply.
"""

import asyncio
import random
import signal
import sys
import time

from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.framer.rtu_framer import ModbusRtuFramer
from pymodbus.server.async_io import ModbusSerialServer, ModbusTcpServer


class InputRegisters(ModbusSequentialDataBlock):
    def getValues(self, address, count=1):
        if address == 100:
            self.values[100] += 1
        return super().getValues(address, count)


class Faults:
    def __init__(self):
        self.garbles = False
        self.is_late = False
        self.flips = False
        self.noise = random.Random(1)

    def toggle_rubbish(self):
        self.garbles = not self.garbles
        print("rubbish:", self.garbles, flush=True)

    def delay_next(self):
        self.is_late = True
        print("late: next", flush=True)

    def flip_next(self):
        self.flips = True
        print("flip: next", flush=True)

    def spoil(self, reply):
        if self.flips:
            self.flips = False
            frame = bytearray(ModbusRtuFramer(None).buildPacket(reply))
            frame[3] ^= 1
            return bytes(frame), True
        if self.is_late:
            self.is_late = False
            time.sleep(0.75)
        if self.garbles:
            return self.noise.randbytes(self.noise.randint(1, 300)), True
        return reply, False


def module(unit):
    bits = ModbusSequentialDataBlock(0, [False] * 32)
    return ModbusSlaveContext(
        di=bits,
        co=bits,
        ir=InputRegisters(0, [0] * 128),
        hr=ModbusSequentialDataBlock(0, [1000 * unit + address for address in range(128)]),
        zero_mode=True,
    )


async def serve(device, port):
    faults = Faults()
    loop = asyncio.get_running_loop()
    loop.add_signal_handler(signal.SIGUSR1, faults.toggle_rubbish)
    loop.add_signal_handler(signal.SIGUSR2, faults.delay_next)
    loop.add_signal_handler(signal.SIGHUP, faults.flip_next)
    modules = ModbusServerContext({1: module(1), 2: module(2)}, single=False)
    rtu = ModbusSerialServer(modules, port=device, baudrate=19200, response_manipulator=faults.spoil)
    await rtu.start()
    tcp = ModbusTcpServer(
        modules, address=("127.0.0.1", port), allow_reuse_address=True, response_manipulator=faults.spoil
    )
    serving = asyncio.create_task(tcp.serve_forever())
    await tcp.serving
    print("serving:", port, flush=True)
    await serving


asyncio.run(serve(sys.argv[1], int(sys.argv[2])))
