"""Serves registers with pymodbus. Each line of standard input is JSON that sets some; the first also says where."""

import asyncio
import json
import sys

# This file's own name would hide the package.
del sys.path[0]

from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.framer.rtu_framer import ModbusRtuFramer
from pymodbus.framer.socket_framer import ModbusSocketFramer
from pymodbus.server.async_io import ModbusSerialServer, ModbusTcpServer

FUNCTIONS = {"coil": 1, "discrete": 2, "holding": 3, "input": 4}
ADDRESSES = 1000


def store(unit, values):
    for table, function in FUNCTIONS.items():
        for address, value in values.get(table, {}).items():
            unit.setValues(function, int(address), [int(value) & 0xFFFF])


async def main():
    setup = json.loads(sys.stdin.readline())
    tables = {name: ModbusSequentialDataBlock(0, [0] * ADDRESSES) for name in ("co", "di", "hr", "ir")}
    unit = ModbusSlaveContext(zero_mode=True, **tables)
    store(unit, setup["values"])
    context = ModbusServerContext({setup["unit"]: unit}, single=False)
    framer = ModbusRtuFramer if setup["framing"] == "rtu" else ModbusSocketFramer
    if "serial" in setup:
        server = ModbusSerialServer(context, framer, port=setup["serial"], baudrate=9600)
        await server.start()
        print(0, flush=True)
    else:
        server = ModbusTcpServer(context, framer, address=("127.0.0.1", 0))
        serving = asyncio.create_task(server.serve_forever())
        await asyncio.wait([serving, server.serving], return_when=asyncio.FIRST_COMPLETED)
        print(server.server.sockets[0].getsockname()[1], flush=True)
    while line := await asyncio.to_thread(sys.stdin.readline):
        store(unit, json.loads(line))
        print("stored", flush=True)


asyncio.run(main())
