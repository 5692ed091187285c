"""Batches across threads, executors, forks and signals."""

import multiprocessing
import os
import signal
import subprocess
import sys
import tracemalloc
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
import zelnet

FIGURES = ("q_ult", "q_net", "load", "error_estimate", "ok")


def footings(count):
    random = np.random.default_rng(3)
    return {
        "width": random.uniform(-0.2, 5, count),
        "phi": random.uniform(0, 45, count),
        "cohesion": random.uniform(1, 30, count),
        "unit_weight": 18,
        "on_error": "mask",
    }


def assert_identical(many, expected):
    for name in FIGURES:
        np.testing.assert_array_equal(getattr(many, name), getattr(expected, name))
    assert many.to_dict()["errors"] == expected.to_dict()["errors"]


@pytest.mark.parametrize(
    ("name", "count", "extra"),
    [("vesic", 20_000, {}), ("characteristics", 150, {"engine": "net"}), ("characteristics", 600, {})],
)
def test_the_thread_count_changes_no_bit(name, count, extra):
    expected = zelnet.solve_many(name, **footings(count), **extra, threads=1)
    assert 0.9 < expected.ok.mean() < 1
    for threads in (2, 7):
        assert_identical(zelnet.solve_many(name, **footings(count), **extra, threads=threads), expected)


def check_executor(executor):
    for name, count in (("vesic", 3000), ("characteristics", 40)):
        expected = zelnet.solve_many(name, **footings(count))
        assert_identical(zelnet.solve_many(name, **footings(count), executor=executor), expected)
    # The workers have not registered this plugin.
    grid = {"width": [[1.0], [0.1]], "depth": [0, 0.05, 0.5], "cohesion": 10}
    away = zelnet.solve_many("guarded", **grid, on_error="mask", executor=executor, chunk_size=4)
    assert_identical(away, zelnet.solve_many("guarded", **grid, on_error="mask"))
    with pytest.raises(zelnet.InputError, match=r"index \(1, 2\): depth must not exceed"):
        zelnet.solve_many("guarded", **grid, executor=executor)
    assert zelnet.solve_many("bare", width=[], cohesion=1, executor=executor).shape == (0,)


def test_a_thread_pool():
    with ThreadPoolExecutor(3) as pool:
        check_executor(pool)


def test_a_process_pool():
    with ProcessPoolExecutor(2, mp_context=multiprocessing.get_context("spawn")) as pool:
        check_executor(pool)


def test_a_dask_cluster():
    from distributed import Client, LocalCluster

    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster, Client(cluster) as client:
        check_executor(client.get_executor())
        expected = zelnet.solve_many("vesic", **footings(100))
        assert_identical(zelnet.solve_many("vesic", **footings(100), executor=client), expected)


def test_an_executor_gets_chunks_and_no_more_after_a_failure():
    sizes = []

    class Counting(ThreadPoolExecutor):
        def submit(self, task, job, columns, count):
            sizes.append(count)
            return super().submit(task, job, columns, count)

    with Counting(1) as pool:
        zelnet.solve_many("bare", width=np.ones(25), cohesion=1, executor=pool, chunk_size=10)
        assert sizes == [10, 10, 5]
        with pytest.raises(zelnet.PluginError, match="index 0"):
            zelnet.solve_many("faulty", width=np.ones(5000), cohesion=1, executor=pool, chunk_size=1)
    assert len(sizes) < 2000


def threaded_batch():
    return zelnet.solve_many("vesic", **footings(20_000), threads=2)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_forked_child_can_run_a_batch_after_its_parent():
    expected = threaded_batch()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert_identical(pool.apply_async(threaded_batch).get(timeout=60), expected)


# Hours of work, unless it is interrupted.
ENDLESS = """
import signal, sys, numpy, zelnet
signal.signal(signal.SIGINT, signal.default_int_handler)
case = dict(shape="circle", phi=30, cohesion=5, unit_weight=18, engine="net", threads=int(sys.argv[1]))
try:
    zelnet.solve_many("characteristics", width=numpy.linspace(1, 2, 10**5), rtol=1e-6, progress=True, **case)
except KeyboardInterrupt:
    print("stopped", zelnet.solve_many("characteristics", width=[1, 2], **case).ok.sum())
"""


@pytest.mark.skipif(os.name != "posix", reason="sends a signal")
@pytest.mark.parametrize("threads", ["1", "2"])
def test_ctrl_c_stops_a_batch_and_the_next_one_runs(threads):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", ENDLESS, threads], **pipes) as child:
        try:
            child.stderr.read(1)  # The bar has appeared.
            with pytest.raises(subprocess.TimeoutExpired):
                child.wait(0.3)
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=30)[0].split() == [b"stopped", b"2"]
        finally:
            child.kill()


def test_a_broadcast_is_never_spelt_out():
    side = np.linspace(1, 40, 1500)
    grid = {"width": side[:, None], "phi": side, "depth": side / 20, "cohesion": side[:, None] - 3}
    tracemalloc.start()
    try:
        many = zelnet.solve_many("terzaghi", **grid, unit_weight=18, on_error="mask")
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 1.5 * sum(getattr(many, name).nbytes for name in FIGURES)
