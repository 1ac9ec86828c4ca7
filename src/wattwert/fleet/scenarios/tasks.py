"""Run one task per variant, on local cores or on a Dask cluster, and keep each result as it arrives."""

import hashlib
import io
import json
import os
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import Any

import polars as pl

import wattwert
from wattwert.cache import code_state
from wattwert.errors import InputError, require
from wattwert.files.atomic import replacing
from wattwert.fleet import sums
from wattwert.fleet.pipeline import appraise_table
from wattwert.language import _
from wattwert.model.assumptions.method import Method

CONNECT_SECONDS = 10
Finished = Iterator[tuple[Path, pl.DataFrame]]


def run_variant(plants: pl.DataFrame, method: Method[Any], year: int, by: tuple[str, ...]) -> pl.DataFrame:
    """One variant's cells, added up by group."""
    appraised = appraise_table(method, plants, year, workers=1, with_band=False)
    groups = sums.Sums.of(appraised.cells).by(*by)
    return groups.beside_keys(groups.amounts).with_columns(rows_appraised=len(appraised.plants))


def run_all(
    plants: pl.DataFrame,
    methods: Sequence[Method[Any]],
    year: int,
    by: tuple[str, ...],
    *,
    store: Path,
    scheduler: str | None,
    workers: int | None,
    progress: Callable[[int, int], object] | None,
) -> tuple[list[pl.DataFrame], int]:
    """Each method's sums, and how many of them were in `store` already."""
    context = _fingerprint(plants, year, by)
    paths = [store / f"{_key(context, method)}.parquet" for method in methods]
    results = {path: table for path in paths if (table := _stored(path)) is not None}
    reused = sum(path in results for path in paths)
    open_tasks = {path: method for path, method in zip(paths, methods, strict=True) if path not in results}
    if open_tasks:
        on = _on_cluster(scheduler) if scheduler else _on_threads(workers)
        for path, table in on(plants, open_tasks, year, by):
            with replacing(path) as temporary:
                table.write_parquet(temporary)
            results[path] = table
            if progress:
                progress(len(results), len(set(paths)))
    return [results[path] for path in paths], reused


def _stored(path: Path) -> pl.DataFrame | None:
    try:
        return pl.read_parquet(path, glob=False)
    except (OSError, pl.exceptions.PolarsError):
        return None


def _fingerprint(plants: pl.DataFrame, year: int, by: tuple[str, ...]) -> str:
    """A result is reused only for the same plants, question, code and bundled tables."""
    digest = hashlib.sha256(repr((year, by, code_state(), pl.__version__)).encode())
    rows = plants.drop("source_file", "source_row").with_columns(pl.selectors.categorical().cast(pl.String))
    digest.update(rows.hash_rows().to_numpy().tobytes())
    return digest.hexdigest()


def _key(context: str, method: Method[Any]) -> str:
    described = [context, method.name, method.settings.model_dump(mode="json"), method.tables.hashes()]
    return hashlib.sha256(json.dumps(described, sort_keys=True).encode()).hexdigest()[:32]


def _on_threads(workers: int | None) -> Callable[..., Finished]:
    def run(plants: pl.DataFrame, tasks: Mapping[Path, Method[Any]], *question: Any) -> Finished:
        pool = ThreadPoolExecutor(workers or os.cpu_count())
        try:
            paths = {
                pool.submit(run_variant, plants, method, *question): path for path, method in tasks.items()
            }
            for future in as_completed(paths):
                yield paths[future], future.result()
        finally:
            pool.shutdown(cancel_futures=True)

    return run


def _on_cluster(address: str) -> Callable[..., Finished]:
    def run(plants: pl.DataFrame, tasks: Mapping[Path, Method[Any]], *question: Any) -> Finished:
        distributed = require("distributed", "cluster")
        try:
            with distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False) as client:
                client.wait_for_workers(1, timeout=6 * CONNECT_SECONDS)
                if set(client.run(code_state).values()) != {code_state()}:
                    message = _(
                        "The workers at {address} run another wattwert than this one, {version}. Install the same on them.",
                        address=address,
                        version=wattwert.__version__,
                    )
                    raise InputError(message, "scheduler")
                shared = _share(client, plants)
                paths = {
                    client.submit(run_variant, shared, method, *question, pure=False): path
                    for path, method in tasks.items()
                }
                for future in distributed.as_completed(paths, loop=client.loop):
                    yield paths[future], future.result()
        except InputError:
            raise
        except (OSError, ValueError, distributed.CancelledError, distributed.KilledWorker) as error:
            raise InputError(
                _(
                    "The Dask cluster at {address} did not finish: {cause}. Check the address and that workers "
                    "with wattwert are running, then start again. Finished variants are kept.",
                    address=address,
                    cause=str(error),
                ),
                "scheduler",
            ) from error

    return run


def _share(client: Any, plants: pl.DataFrame) -> Any:
    """Send the plants as a task, which the scheduler keeps. Scattered data would be lost with its worker."""
    packed = io.BytesIO()
    plants.write_parquet(packed)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        return client.submit(pl.read_parquet, packed.getvalue(), pure=False)
