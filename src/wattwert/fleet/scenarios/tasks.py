"""Run one task per variant, on local cores or on a Dask cluster, and keep each result as it arrives."""

import hashlib
import io
import json
import os
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from functools import partial
from pathlib import Path
from typing import Any

import polars as pl

import wattwert
from wattwert.cache import code_state, found, keep
from wattwert.errors import InputError, require
from wattwert.files.atomic import replacing
from wattwert.fleet import sums
from wattwert.fleet.pipeline import appraise_table
from wattwert.language import _
from wattwert.model.assumptions.method import Method

CONNECT_SECONDS = 10
Task = Callable[[pl.DataFrame, Method[Any]], pl.DataFrame]
Finished = Iterator[tuple[str, pl.DataFrame]]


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
    store: Path | None,
    scheduler: str | None,
    workers: int | None,
    progress: Callable[[int, int], object] | None,
) -> tuple[list[pl.DataFrame], int]:
    """Each method's sums, and how many of them were in `store` already, or without one in the cache."""
    context = _fingerprint(plants, year, by)
    keys = [_key(context, method) for method in methods]
    results = {key: table for key in keys if (table := _stored(store, key)) is not None}
    reused = sum(key in results for key in keys)
    open_tasks = {key: method for key, method in zip(keys, methods, strict=True) if key not in results}
    if open_tasks:
        on = partial(_on_cluster, scheduler) if scheduler else partial(_on_threads, workers)
        for key, table in on(partial(run_variant, year=year, by=by), plants, open_tasks):
            _store(store, key, table)
            results[key] = table
            if progress:
                progress(len(results), len(set(keys)))
    return [results[key] for key in keys], reused


def _stored(store: Path | None, key: str) -> pl.DataFrame | None:
    if store is None:
        return (found("variant", key) or {}).get("sums")
    try:
        return pl.read_parquet(store / f"{key}.parquet", glob=False)
    except (OSError, pl.exceptions.PolarsError):
        return None


def _store(store: Path | None, key: str, sums: pl.DataFrame) -> None:
    if store is None:
        keep("variant", {"sums": sums}, key)
    else:
        with replacing(store / f"{key}.parquet") as temporary:
            sums.write_parquet(temporary)


def _fingerprint(plants: pl.DataFrame, year: int, by: tuple[str, ...]) -> str:
    """A result is reused only for the same plants, question, code and bundled tables."""
    digest = hashlib.sha256(repr((year, by, code_state(), pl.__version__)).encode())
    rows = plants.drop("source_file", "source_row").with_columns(pl.selectors.categorical().cast(pl.String))
    digest.update(rows.hash_rows().to_numpy().tobytes())
    return digest.hexdigest()


def _key(context: str, method: Method[Any]) -> str:
    described = [context, method.name, method.settings.model_dump(mode="json"), method.tables.hashes()]
    return hashlib.sha256(json.dumps(described, sort_keys=True).encode()).hexdigest()[:32]


def _on_threads(
    workers: int | None, task: Task, plants: pl.DataFrame, methods: Mapping[str, Method[Any]]
) -> Finished:
    pool = ThreadPoolExecutor(workers or os.cpu_count())
    try:
        keys = {pool.submit(task, plants, method): key for key, method in methods.items()}
        for future in as_completed(keys):
            yield keys[future], future.result()
    finally:
        pool.shutdown(cancel_futures=True)


def _on_cluster(
    address: str, task: Task, plants: pl.DataFrame, methods: Mapping[str, Method[Any]]
) -> Finished:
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
            keys = {client.submit(task, shared, method, pure=False): key for key, method in methods.items()}
            for future in distributed.as_completed(keys, loop=client.loop):
                yield keys[future], future.result()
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


def _share(client: Any, plants: pl.DataFrame) -> Any:
    """Send the plants as a task, which the scheduler keeps. Scattered data would be lost with its worker."""
    packed = io.BytesIO()
    plants.write_parquet(packed)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        return client.submit(pl.read_parquet, packed.getvalue(), pure=False)
