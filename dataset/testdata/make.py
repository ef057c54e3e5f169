"""Writes the test files, and clean.csv again, with NumPy, SciPy, pyarrow and openpyxl.

Run it in this folder: python make.py
"""

import datetime
import decimal

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import scipy.io
import scipy.sparse

# Every cell of the matrix is exact in every dtype, float16 and uint8 included.
MATRIX = np.array([[1, 0, 3], [0, 0, 120], [4, 5, 0], [0, 7, 2]])
SIGNED = np.array([[0, -1.5, 2], [1.5, 0, -0.25], [-2, 0.25, 0]])


def arrays() -> None:
    for dtype in ["<f8", ">f8", "<f4", "<f2", "<i8", ">i4", "<i2", "i1", "<u8", "<u4", ">u2", "u1"]:
        name = dtype.replace("<", "").replace(">", "big-")
        np.save(f"matrix-{name}.npy", MATRIX.astype(dtype))
    np.save("matrix-fortran.npy", np.asfortranarray(MATRIX, dtype=float))
    with open("matrix-version3.npy", "wb") as file:
        np.lib.format.write_array(file, MATRIX, version=(3, 0))
    np.savez_compressed("matrix-dense.npz", MATRIX)
    for layout in ["csr", "csc", "coo"]:
        scipy.sparse.save_npz(
            f"matrix-{layout}.npz", scipy.sparse.coo_array(MATRIX).asformat(layout)
        )
    scipy.io.mmwrite("matrix-array.mtx", MATRIX)
    scipy.io.mmwrite("matrix-coordinate.mtx", scipy.sparse.coo_array(MATRIX))
    np.save("signed-f2.npy", SIGNED.astype("f2"))
    scipy.io.mmwrite("signed-array.mtx", SIGNED, symmetry="skew-symmetric")
    scipy.io.mmwrite(
        "signed-coordinate.mtx", scipy.sparse.coo_array(SIGNED), symmetry="skew-symmetric"
    )
    np.save("response.npy", np.array([0.5, -1, 2, 3]))
    np.save("labels.npy", np.array(["dög", "cat", "cat", "dög"]))
    np.save("flags.npy", np.array([True, False, False, True]))
    np.save("complex.npy", MATRIX.astype(complex))


def parquet(clean: pd.DataFrame) -> None:
    clean.set_axis([f"r{i}" for i in range(len(clean))]).to_parquet("clean-pandas.parquet")
    rows = len(clean)
    typed = {
        "age": pa.array(clean.age, pa.uint8()),
        "price": pa.array([decimal.Decimal(str(v)) for v in clean.price], pa.decimal128(12, 2)),
        "share": pa.array(clean.share, pa.float32()),
        "town": pa.array(clean.town).dictionary_encode(),
        "day": pa.array([datetime.date(2024, 1, 1 + i) for i in range(rows)]),
        "time": pa.array([1_700_000_000_000 + i for i in range(rows)], pa.timestamp("ms")),
        "list": pa.array([[1, 2]] * rows),
        "none": pa.array([None] * rows, pa.float64()),
        "member": pa.array(clean.member),
        "y": pa.array(clean.y),
    }
    pq.write_table(pa.table(typed), "clean-typed.parquet", row_group_size=4, compression="zstd")


def workbook(clean: pd.DataFrame) -> None:
    book = openpyxl.Workbook()
    notes = book.worksheets[0]
    notes.append(["Notes"])
    notes.append(["The data is on the next sheet."])
    sheet = book.create_sheet("Data")
    sheet.append(["Survey, second wave"])
    sheet.append([])
    sheet.append([*clean.columns, "day"])
    for i, row in enumerate(clean.astype(object).itertuples(index=False)):
        sheet.append([*row, datetime.date(2024, 1, 1 + i)])
        sheet.cell(4 + i, 2).number_format = "#,##0"
        sheet.cell(4 + i, 3).number_format = "0%"
    book.save("clean.xlsx")


if __name__ == "__main__":
    table = pd.read_csv("clean.csv")
    arrays()
    parquet(table)
    workbook(table)
