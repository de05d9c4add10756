"""Write the NumPy and SciPy files beside this script. Needs both libraries."""

from pathlib import Path

import numpy as np
import scipy.sparse

HERE = Path(__file__).parent
A = np.array([[1, 0, 3], [0, 5, 6]])

np.save(HERE / "f8.npy", A.astype("<f8"))
np.save(HERE / "f4-big-fortran.npy", np.asfortranarray(A.astype(">f4")))
np.save(HERE / "f2.npy", A.astype("f2"))
np.save(HERE / "u1.npy", A.astype("u1"))
np.save(HERE / "i2-negative.npy", -A.astype("i2"))
np.save(HERE / "bool.npy", A > 0)
np.save(HERE / "complex.npy", A.astype(complex))
np.save(HERE / "cube.npy", np.zeros((2, 2, 2), "u1"))
np.save(HERE / "fields.npy", np.zeros(2, [("a", "<f8"), ("b", "<i4")]))
with (HERE / "version2.npy").open("wb") as out:
    np.lib.format.write_array(out, A.astype("i8"), version=(2, 0))
np.savez_compressed(HERE / "xy.npz", X=A, y=np.array(["été", "hiver"]))
np.savez(HERE / "unnamed.npz", A, np.array([2.5, 7.0]))
for layout in ("csr", "csc", "coo"):
    scipy.sparse.save_npz(HERE / f"{layout}.npz", scipy.sparse.coo_array(A).asformat(layout))
