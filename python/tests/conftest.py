import os
import shutil
import sys
from pathlib import Path

import pytest

import wspan


@pytest.fixture(scope="session")
def root() -> Path:
    """The repository's folder."""
    return Path(__file__).parents[2]


@pytest.fixture(scope="session")
def hometowns() -> wspan.Query:
    pattern = r"(?<who>Carter|Zoë) (?:\S+ (?w=0.9))*(?<where>Plains|Georgia|Köln)"
    return wspan.compile(pattern, semiring="viterbi")


@pytest.fixture(scope="session")
def spark(tmp_path_factory):
    """A cluster on loopback, whose two executors are processes of their own."""
    if not (shutil.which("java") or os.environ.get("JAVA_HOME")):
        if os.environ.get("CI"):
            pytest.fail("Java is not installed, and CI must run the Spark tests")
        pytest.skip("Java is not installed, and Spark needs it")
    from pyspark.sql import SparkSession

    folder = tmp_path_factory.mktemp("spark")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
        patch.setenv("SPARK_LOCAL_HOSTNAME", "127.0.0.1")
        patch.setenv("PYSPARK_PYTHON", sys.executable)
        # Without this, an executor's launcher looks for a build of Spark from source.
        patch.setenv("SPARK_SCALA_VERSION", "2.13")
        # The optimising compiler would cost these short-lived processes more than it gains.
        quick = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"
        options = {
            "spark.driver.host": "127.0.0.1",
            "spark.driver.bindAddress": "127.0.0.1",
            "spark.driver.extraJavaOptions": quick,
            "spark.executor.extraJavaOptions": quick,
            "spark.ui.enabled": "false",
            "spark.ui.showConsoleProgress": "false",
            "spark.sql.warehouse.dir": str(folder),
            "spark.sql.execution.arrow.maxRecordsPerBatch": "20",
        }
        session = SparkSession.builder.master("local-cluster[2,1,1024]").config(map=options).getOrCreate()
        yield session
        session.stop()
