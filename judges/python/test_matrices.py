"""NumPy, SciPy and galois read the matrices that we write, and we read theirs."""

import galois
import numpy as np
import pytest
import scipy.io
import scipy.sparse

READERS = {
    "csv": lambda path: np.loadtxt(path, delimiter=",", dtype=np.int64),
    "mtx": lambda path: scipy.io.mmread(path).toarray(),
    "npy": np.load,
}


@pytest.mark.parametrize("extension", READERS)
@pytest.mark.parametrize("prime", [2, 251, 65537])
def test_the_parity_check_annihilates_the_generator(prime, extension, lincirc, tmp_path):
    lincirc(f"code --length 40 --dimension 16 --field {prime} --key seeded --edition 3 -o g.lnc --syndrome h.lnc")
    for name in "gh":
        lincirc(f"convert {name}.lnc -o {name}.{extension}")
    generator, check = (galois.GF(prime)(READERS[extension](tmp_path / f"{name}.{extension}")) for name in "gh")
    assert [np.linalg.matrix_rank(matrix) for matrix in (generator, check)] == [16, 24]
    assert not (check @ generator).any()


def test_their_files_become_circuits_for_the_same_matrix(lincirc, tmp_path):
    matrix = np.random.default_rng(1).integers(7, size=(5, 9))
    np.save(tmp_path / "rows.npy", matrix)
    np.save(tmp_path / "columns.npy", np.asfortranarray(matrix.astype(np.uint8)))
    scipy.io.mmwrite(tmp_path / "dense.mtx", matrix)
    scipy.io.mmwrite(tmp_path / "sparse.mtx", scipy.sparse.coo_matrix(matrix))
    for name in ["rows.npy", "columns.npy", "dense.mtx", "sparse.mtx"]:
        lincirc(f"matrix {name} --field 7 -o m.lnc")
        lincirc("convert m.lnc -o back.npy")
        assert np.array_equal(np.load(tmp_path / "back.npy"), matrix), name
