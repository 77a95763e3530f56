import gc
import os

# As the command does. With so many libraries loaded, Python's own settings spend much of a run on sweeps.
gc.set_threshold(100_000, 20, 100)
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
