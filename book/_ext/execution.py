"""Execute the notebooks side by side, and hand them to Sphinx with their fresh outputs.

MyST-NB would execute them one at a time, so ``execute_notebooks: force`` is carried out here.
``LIFECORE_CHAPTER`` names the only notebook to execute. The others then show stored outputs.
"""

import os
import sys
import tempfile
import threading
import time
from collections.abc import Iterable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait
from pathlib import Path
from typing import Any

import joblib
import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from sphinx.errors import SphinxError
from sphinx.util.logging import getLogger
from traitlets.config import Config

LOGGER = getLogger(__name__)
PAPERS = ("kayid", "rao", "afify", "mahmoud", "dey")
# The papers' chapters quote the survey. These pages read no result, so they run beside it.
INDEPENDENT = ("survey", "von-alven", "another-paper")
# Within each group the longest start first, so that the cores finish together.
ORDER = (*INDEPENDENT, *PAPERS)
TIMEOUT = 600  # seconds for one cell
KERNEL_SETTINGS = {
    # Each kernel has one core, and a sum then has the same last digit on any number of cores.
    **dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"),
    # glibc then reuses the memory of NumPy's temporary arrays, which saves a simulation a tenth.
    "MALLOC_MMAP_THRESHOLD_": str(2**25),
    "MALLOC_TRIM_THRESHOLD_": str(2**28),
}


def rank(page: str) -> tuple[int, str]:
    """A sort key that puts every page after those whose results it may read."""
    return ORDER.index(page) if page in ORDER else len(ORDER), page


def waits_for(page: str) -> tuple[str, ...]:
    """The pages whose stored results this one may read."""
    if page in INDEPENDENT:
        return ()
    return ("survey",) if page in PAPERS else ("survey", *PAPERS)


def use_own_kernel() -> None:
    """Prefer this environment's ``python3`` kernel to any other that the user has registered."""
    os.environ["JUPYTER_PATH"] = str(Path(sys.prefix, "share", "jupyter"))


def results_folder(env: Any) -> Path:
    """Where a build keeps the files of each paper's figures and tables, until its next run."""
    return Path(env.doctreedir, "results")


def execute(
    path: Path, timeout: int = TIMEOUT, results: Path | str = "", **options: Any
) -> NotebookNode:
    """The notebook with fresh outputs, and no trace of when or where it ran.

    A paper's chapter saves its figures and tables in the folder ``results``, if there is one.
    """
    use_own_kernel()
    environment = os.environ | KERNEL_SETTINGS | {"LIFECORE_RESULTS": str(results)}
    # The helpers beside the notebook come before those of any other copy of the book.
    search = [str(path.parent.resolve()), os.environ.get("PYTHONPATH")]
    environment["PYTHONPATH"] = os.pathsep.join(filter(None, search))
    with tempfile.TemporaryDirectory() as folder:
        # Kernels that start together can race for a TCP port. A socket's path must be short.
        local = os.name == "posix" and len(folder) < 90
        sockets = {"transport": "ipc", "ip": f"{folder}/kernel"} if local else {}
        notebook = NotebookClient(
            nbformat.read(path, 4),
            config=Config({"KernelManager": sockets}),
            timeout=timeout,
            record_timing=False,
            coalesce_streams=True,
            shutdown_kernel="immediate",
            resources={"metadata": {"path": str(path.parent)}},
            **options,
        ).execute(env=environment)
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    for cell in notebook.cells:
        cell.metadata.pop("execution", None)
    return notebook


class Execution:
    """Notebooks that run on a core each. A page waits for those whose results it may read."""

    def __init__(self, paths: Iterable[Path], **options: Any) -> None:
        self.seconds: dict[str, float] = {}
        self._options, self._stopped = options, threading.Event()
        self._pool = ThreadPoolExecutor(joblib.cpu_count())
        self._runs: dict[str, Future[NotebookNode]] = {}
        for path in sorted(paths, key=lambda path: rank(path.stem)):
            self._runs[path.stem] = self._pool.submit(self._run, path)

    @property
    def pages(self) -> list[str]:
        return list(self._runs)

    def result(self, page: str) -> NotebookNode:
        """The executed notebook, once it is ready. A cell that failed raises its error here."""
        try:
            return self._runs[page].result()
        except BaseException:
            self.stop()
            raise

    def stop(self) -> None:
        """Start no further cell, and wait for the kernels to end."""
        self._stopped.set()
        self._pool.shutdown(cancel_futures=True)

    def _run(self, path: Path) -> NotebookNode:
        wait([self._runs[page] for page in waits_for(path.stem) if page in self._runs])
        started = time.perf_counter()
        notebook = execute(path, on_cell_start=self._check_stopped, **self._options)
        self.seconds[path.stem] = time.perf_counter() - started
        return notebook

    def _check_stopped(self, **cell: Any) -> None:
        if self._stopped.is_set():
            raise CancelledError


class _Build:
    """The handlers of Sphinx's events."""

    def __init__(self) -> None:
        self.forced, self.execution = False, Execution([])

    def configure(self, app: Any, config: Any) -> None:
        if config.nb_execution_mode == "force":
            self.forced, config.nb_execution_mode = True, "off"

    def start(self, app: Any, env: Any, pages: list[str]) -> None:
        if not self.forced:
            return
        paths = {page: Path(env.doc2path(page)) for page in env.found_docs}
        written = {page for page, path in paths.items() if path.suffix != ".ipynb"}
        chosen = paths.keys() - written
        if only := os.environ.get("LIFECORE_CHAPTER"):
            if only not in chosen:
                raise SphinxError(f"{only}.ipynb is not in the table of contents")
            chosen = {only}
        self.execution = Execution(
            [paths[page] for page in chosen],
            timeout=app.config.nb_execution_timeout,
            results=results_folder(env),
        )
        # A written page may show a chapter's results, so it is read again too. That is done
        # after the papers, while the last notebooks run.
        pages[:] = sorted(
            {*pages, *chosen, *written},
            key=lambda page: (page not in PAPERS, page not in written, rank(page)),
        )

    def read(self, app: Any, page: str, source: list[str]) -> None:
        if page in self.execution.pages:
            try:
                source[0] = nbformat.writes(self.execution.result(page))
            except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
                raise SphinxError(f"{page}.ipynb failed. {error}") from None
            LOGGER.info(f"{page}.ipynb: executed in {self.execution.seconds[page]:.0f} s")

    def finish(self, app: Any, error: Exception | None) -> None:
        self.execution.stop()


def setup(app: Any) -> dict[str, bool]:
    # The extensions must see the same lifecore_book as the notebooks, which run in this folder.
    sys.path.insert(0, str(app.srcdir))
    build = _Build()
    app.connect("config-inited", build.configure)
    app.connect("env-before-read-docs", build.start)
    app.connect("source-read", build.read, priority=100)
    app.connect("build-finished", build.finish)
    return {"parallel_read_safe": False}
