"""`fy-satpy view` in a process of its own, and requests to it."""

import http.client
import io
import json
import signal
import subprocess
import sys
import time
from contextlib import closing, contextmanager
from dataclasses import dataclass

import numpy as np
from PIL import Image


@dataclass
class Server:
    process: subprocess.Popen
    address: str

    @property
    def port(self):
        return int(self.address.rstrip("/").rpartition(":")[2])

    def get(self, path, **headers):
        """Return the status and the body. The path goes as it is written."""
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)) as connection:
            connection.request("GET", path, headers=headers)
            response = connection.getresponse()
            return response.status, response.read()

    def json(self, path):
        status, body = self.get(path)
        assert status == 200, body
        return json.loads(body)

    def tile(self, path):
        status, body = self.get(path)
        assert status == 200, body
        return np.array(Image.open(io.BytesIO(body)))

    def wait_for(self, path, holds):
        for _ in range(600):
            if holds(answer := self.json(path)):
                return answer
            time.sleep(0.1)
        raise AssertionError(answer)


@contextmanager
def viewing(*arguments):
    line = [sys.executable, "-m", "fy_satpy", "view", *map(str, arguments), "--port", "0", "--no-browser"]
    heeding = None if sys.platform == "win32" else lambda: signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen(line, stdout=subprocess.PIPE, text=True, preexec_fn=heeding) as process:
        try:
            yield Server(process, process.stdout.readline().strip())
        finally:
            process.terminate()
