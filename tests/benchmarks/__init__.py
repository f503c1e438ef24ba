import os

# As in the program itself, and for the baselines alike. It must precede numpy's import.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
