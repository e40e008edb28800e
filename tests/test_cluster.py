"""A real Dask scheduler with two workers, all started here on loopback."""

import os
import signal

import pytest

import stress_strength as ss

distributed = pytest.importorskip("distributed")


def test_a_cluster_gives_the_same_result_though_a_worker_is_killed():
    pair = ss.Scenario("a", strength=ss.weibull(shape=3, scale=2), stress=ss.rayleigh(scale=1))
    study = ([pair], [10], ss.analysis(["ML", "PE"]))
    options = {"seed": 2, "replications": 20_000, "block_rows": 10}
    cluster = distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", scheduler_port=0, silence_logs=50,
        dashboard_address=None, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    )  # fmt: skip
    with cluster, distributed.Client(cluster, set_as_default=False) as client:
        doomed = list(client.run(os.getpid).values())[:1]

        def kill_one(done, total):
            if done > total / 4 and doomed:
                os.kill(doomed.pop(), signal.SIGKILL)

        found = ss.simulate(
            *study, **options, scheduler=cluster.scheduler_address, progress=kill_one
        )
        computed = cluster.scheduler.n_tasks
    assert not doomed
    assert computed >= 20_000 // 320
    assert found.table.equals(ss.simulate(*study, **options, workers=1).table)
