"""Packs JSON Lines shards and queries them as Dask tasks. Usage: python3 shards.py [SHARD...]

Needs `pip install "dask[distributed]"`. With no arguments it makes up some shards. It starts a cluster on this
machine; for one of many machines, give `Client` its address and keep the files where all of them see them.
"""

import json
import sys
import tempfile
from collections import Counter
from pathlib import Path

import tdag
from dask.distributed import Client, LocalCluster

# Compiled once. It travels to the workers as its text.
SLOW_PAGES = tdag.Query("$[?@.milliseconds > $limit].page", "jsonpath")


def make_up_shards(folder: Path) -> list[Path]:
    shards = [folder / f"requests-{number}.jsonl" for number in range(4)]
    for number, shard in enumerate(shards):
        records = ({"page": f"/page/{i % 3}", "milliseconds": i + number} for i in range(1000))
        shard.write_text("".join(json.dumps(record) + "\n" for record in records))
    return shards


def pack(shard: Path, output: Path) -> tdag.Tree:
    tdag.pack(shard, output)
    # A mapped tree travels as its path, so the workers of a machine share one copy of its pages.
    return tdag.open(output, trusted=True)


def slow_pages(tree: tdag.Tree, limit: int) -> Counter[str]:
    return Counter(tree.get(SLOW_PAGES, {"limit": limit}))


def main(shards: list[Path], folder: Path) -> None:
    shards = shards or make_up_shards(folder)
    outputs = [folder / f"{number}.tdag" for number in range(len(shards))]
    cluster = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster) as client:
        trees = client.map(pack, shards, outputs)
        counts: list[Counter[str]] = client.gather(client.map(slow_pages, trees, limit=990))
    for page, count in sorted(sum(counts, Counter[str]()).items()):
        print(page, count)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main([Path(argument).absolute() for argument in sys.argv[1:]], Path(scratch))
