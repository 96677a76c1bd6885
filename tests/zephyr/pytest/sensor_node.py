"""What the tests of samples/sensor_node have in common."""

import time

from node import PATIENCE_S, Node
from readings import read_on_node


def stop_sampling(node: Node) -> None:
    """Leaves a new node with the one group that it stores at boot."""
    deadline = time.monotonic() + PATIENCE_S
    while not read_on_node(node):
        assert time.monotonic() < deadline, "the node stores nothing"
    node.run("node period all 0")
