"""Runs a model and reads the result as a data frame. The command epikernel must be on the PATH."""
import io
import subprocess

import pandas as pd


def epikernel(*arguments):
    done = subprocess.run(["epikernel", *map(str, arguments)], stdout=subprocess.PIPE, check=True)
    return pd.read_csv(io.BytesIO(done.stdout))


runs = epikernel("run", "sir", "--output", "outcomes", "--sweep", "beta=0.2,0.4", "--seed", 1)
minor = (runs["R"] < 100).groupby(runs["beta"]).mean()
print(minor)

# Theory gives gamma / beta. The bound is five standard errors.
assert (abs(minor - 0.1 / minor.index) < 0.08).all()
