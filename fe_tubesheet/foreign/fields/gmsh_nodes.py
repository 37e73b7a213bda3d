"""Matches a Gmsh file's values to its nodes by their numbers, which meshio discards."""

import re

import numpy as np


def data_rows(data: bytes) -> tuple[dict[str, np.ndarray], bool]:
    """Returns each nodal array's row for each node, and whether an array has several steps."""
    version, binary, size = data[data.index(b"$MeshFormat") :][:100].split()[1:4]
    start = re.split(rb"\$Nodes\r?\n", data, maxsplit=1)[1]
    if binary == b"0":
        lines = [line.split() for line in start[: start.index(b"$EndNodes")].splitlines()[1:]]
        width = 1 if version.startswith(b"4") else 4  # version 4 lists the numbers by themselves
        nodes = [int(line[0]) for line in lines if len(line) == width]
    elif version.startswith(b"4"):
        nodes = _binary_nodes(start, int(size))
    else:
        nodes = list(range(1, int(start[: start.index(b"\n")]) + 1))  # meshio requires this

    rows, blocks = {}, re.findall(rb"\$NodeData\r?\n(.*?)\$EndNodeData", data, re.S)
    for block in blocks:
        name = block.split(b"\n", 2)[1].decode().strip().replace('"', "")
        if binary == b"0":
            numbers = [int(line.split()[0]) for line in block.strip().splitlines()[-len(nodes) :]]
        else:
            numbers = list(range(1, len(nodes) + 1))  # meshio requires this too
        row = {number: position for position, number in enumerate(numbers)}
        rows[name] = np.array([row[node] for node in nodes])
    return rows, len(blocks) > len(rows)


def _binary_nodes(data: bytes, size: int) -> list[int]:
    """Returns the nodes' numbers in a binary file of version 4.1, with counts of `size` bytes."""
    nodes: list[int] = []
    at = 4 * size
    for _ in range(np.frombuffer(data, f"u{size}", 1)[0]):
        count = int(np.frombuffer(data, f"u{size}", 1, at + 12)[0])  # after three 4-byte integers
        at += 12 + size
        nodes += np.frombuffer(data, f"u{size}", count, at).tolist()
        at += count * (size + 24)  # the numbers, and then three coordinates for each
    return nodes
